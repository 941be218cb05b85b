/** The reads whose order nothing fixes, with their addresses as sums. */
import { bitLength } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { NodeId } from '../../frontend/graph.js';
import { EXTERNAL_ADDRESS_BITS } from '../lower/cover.js';
import { linearForm, type LinearForm } from './linear-form.js';
import type { Rebuilder } from './rebuild.js';
import type { Survey } from './survey.js';

export interface Access extends LinearForm {
  readonly id: NodeId;
  /** The buffer that it reads, or none for external memory. */
  readonly buffer?: number;
  /** A buffer's entry counts as one. */
  readonly bytes: number;
  readonly enable?: NodeId;
  /** Of the address. */
  readonly bits: number;
}

export function addressForm(survey: Survey, id: NodeId, bits = EXTERNAL_ADDRESS_BITS): LinearForm {
  return linearForm(survey, id, bits, () => true);
}

/** Loads that meet no store of the launch, and reads of buffers that the kernel does not write. */
export function freeAccesses(survey: Survey): Access[] {
  const { effects, buffers } = survey.kernel;
  return survey.live.flatMap((id): Access[] => {
    const node = survey.nodes[id];
    const [address, enable] = node.args;
    if (node.op === 'load' && !node.ordered) {
      return [{ id, bytes: node.bytes, enable, bits: EXTERNAL_ADDRESS_BITS, ...addressForm(survey, address) }];
    }
    if (node.op !== 'read' || effects.some((effect) => effect.op === 'write' && effect.buffer === node.buffer))
      return [];
    const bits = Math.max(1, bitLength(BigInt(buffers[node.buffer].length - 1)));
    return [{ id, buffer: node.buffer, bytes: 1, bits, ...addressForm(survey, address, bits) }];
  });
}

/** Equal for addresses that differ by a constant. */
export function termsKey({ terms }: LinearForm): string {
  return String([...terms].sort(([a], [b]) => a - b));
}

export function sumOf(to: Rebuilder, terms: Iterable<readonly [NodeId, bigint]>, start: Term): Term {
  const products = [...terms].map(([id, factor]) => to.graph.binary('mul', to.term(id), factor));
  return products.reduce((a, b) => to.graph.binary('add', a, b), start);
}
