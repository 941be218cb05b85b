import { areaOf, type CellCounts } from '../fabric/cell-counts.js';
import { MAX_STREAMS } from '../fabric/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Kernel } from '../frontend/graph.js';
import { MAX_LOWERED_NODES } from './estimate.js';
import type { MapOptions } from './options.js';
import { cellsOf } from './prices.js';

/** The first thing of which a kernel needs more than it may have, in words. */
export function shortageOf(
  { name, inputs, outputs, nodes }: Kernel,
  used: CellCounts,
  options: MapOptions,
): string | undefined {
  const { architecture, maxArea = Infinity } = options;
  const available = cellsOf(architecture);
  if (nodes.length > MAX_LOWERED_NODES && used.basic === nodes.length) {
    return `\`${name}\` has ${formatInteger(nodes.length)} operations, too many for one context of \`${architecture.name}\``;
  }
  const needs = [
    ...(['multiplier', 'memory', 'basic', 'register'] as const).map(
      (kind) => [`${kind} cells`, used[kind], available[kind]] as const,
    ),
    ['input streams', inputs.length, MAX_STREAMS] as const,
    ['output streams', outputs.length, MAX_STREAMS] as const,
  ];
  const [what, needed, limit] = needs.find(([, count, most]) => count > most && most > 0) ?? [];
  if (what) return `\`${name}\` needs ${needed} ${what}, but \`${architecture.name}\` has ${limit}`;
  return areaOf(used) > maxArea ? `\`${name}\` needs an area of ${areaOf(used)}, but may have ${maxArea}` : undefined;
}
