/** What a kernel's effects read, and what they act on. */
import type { Effect, Kernel, NodeId } from '../frontend/graph.js';

/** The enable first. */
export function nodesReadBy(effect: Effect): NodeId[] {
  if (effect.op === 'take') return [effect.enable];
  if (effect.op === 'emit') return [effect.enable, ...effect.fields];
  return [effect.enable, effect.op === 'write' ? effect.index : effect.address, effect.value];
}

/** Equal for effects on one stream, on one buffer, or on external memory. */
export function targetKey(effect: Effect): string {
  if (effect.op === 'store') return effect.op;
  return `${effect.op} ${effect.op === 'write' ? effect.buffer : effect.stream}`;
}

/** What the source calls an effect's stream or buffer. */
export function targetName({ inputs, outputs, buffers }: Kernel, effect: Effect): string {
  if (effect.op === 'store') return 'store';
  if (effect.op === 'write') return buffers[effect.buffer].name;
  return (effect.op === 'take' ? inputs : outputs)[effect.stream].name;
}
