/** A tree of adds, subtractions and products with constants, as one sum. */
import type { NodeId } from '../../frontend/graph.js';
import type { Survey } from './survey.js';

export interface LinearForm {
  /** The coefficient of each node, never 0. */
  readonly terms: Map<NodeId, bigint>;
  constant: bigint;
  /** The nodes that were taken apart. */
  readonly inner: Set<NodeId>;
}

/** The arguments of a node that is linear in them, each with its factor. A `wrap` is, in a sum of no more `bits`. */
export function linearArguments(survey: Survey, id: NodeId, bits = Infinity): [NodeId, bigint][] | undefined {
  const node = survey.nodes[id];
  const [left, right] = node.args;
  const constant = survey.constant(right);
  const isJoin = node.op === 'or' && (liesAbove(survey, left, right) || liesAbove(survey, right, left));
  if (node.op === 'add' || node.op === 'sub' || isJoin)
    return [
      [left, 1n],
      [right, node.op === 'sub' ? -1n : 1n],
    ];
  if (node.op === 'wrap') return node.bits >= bits ? [[left, 1n]] : undefined;
  if (constant === undefined || (node.op !== 'mul' && node.op !== 'shl')) return undefined;
  return [[left, node.op === 'mul' ? constant : 1n << constant]];
}

/** Whether all the bits of `low` lie where `high` ends in zeros. */
function liesAbove(survey: Survey, high: NodeId, low: NodeId): boolean {
  const { op, args } = survey.nodes[high];
  const amount = survey.constant(args[1]) ?? 0n;
  const unit = survey.constant(high) ?? (op === 'shl' ? 1n << amount : op === 'mul' && amount ? amount : 1n);
  return survey.nodes[low].range.lo >= 0n && BigInt.asUintN(survey.width(low), unit) === 0n;
}

/** Equal to the node in its low `bits` bits. Only the nodes that `opens` admits are taken apart. */
export function linearForm(survey: Survey, root: NodeId, bits: number, opens: (id: NodeId) => boolean): LinearForm {
  const form: LinearForm = { terms: new Map(), constant: 0n, inner: new Set() };
  const pending = new Map([[root, 1n]]);
  const reduced = (value: bigint): bigint => (bits === Infinity ? value : BigInt.asIntN(bits, value));
  // From the latest node back, so that each is met once, with all its factors added up.
  while (pending.size > 0) {
    const id = Math.max(...pending.keys());
    const factor = reduced(pending.get(id)!);
    pending.delete(id);
    const constant = survey.constant(id);
    const args = id === root || opens(id) ? linearArguments(survey, id, bits) : undefined;
    if (constant !== undefined) form.constant = reduced(form.constant + factor * constant);
    else if (args) form.inner.add(id);
    else if (factor !== 0n) form.terms.set(id, factor);
    for (const [arg, scale] of args ?? []) pending.set(arg, (pending.get(arg) ?? 0n) + factor * scale);
  }
  return form;
}
