/**
 * Groups effects that want one port and never happen in the same step, so that they need only one cycle of it.
 *
 *     if c { emit y = a } else { emit y = b }   →   emit y = c ? a : b
 */
import { BOOLEAN, contains } from '../../frontend/dataflow/ranges.js';
import type { Effect, GraphNode, NodeId } from '../../frontend/graph.js';
import { targetKey } from '../effects.js';

/** A node that is known to equal, or to differ from, a constant. */
interface Fact {
  readonly node: NodeId;
  readonly value: bigint;
  readonly equal: boolean;
}

/** Groups keep the order of their port's effects. */
export function groupExclusive(nodes: readonly GraphNode[], effects: readonly Effect[]): Effect[][] {
  const groups: Effect[][] = [];
  const latest = new Map<string, Effect[]>();
  for (const effect of effects) {
    const canShare = (other: Effect): boolean =>
      sameWidth(other, effect) && exclude(nodes, other.enable, effect.enable);
    let group = latest.get(targetKey(effect));
    if (!group?.every(canShare)) {
      group = [];
      groups.push(group);
      latest.set(targetKey(effect), group);
    }
    group.push(effect);
  }
  return groups;
}

function sameWidth(a: Effect, b: Effect): boolean {
  return a.op !== 'store' || (b.op === 'store' && a.bytes === b.bytes && a.groups?.join() === b.groups?.join());
}

function exclude(nodes: readonly GraphNode[], first: NodeId, second: NodeId): boolean {
  const others = factsOf(nodes, second, true);
  const contradict = (a: Fact, b: Fact): boolean =>
    a.node === b.node && (a.value === b.value ? a.equal !== b.equal : a.equal && b.equal);
  return factsOf(nodes, first, true).some((fact) => others.some((other) => contradict(fact, other)));
}

/** What follows from a condition being true, or false. Only the nearest few levels are followed. */
function factsOf(nodes: readonly GraphNode[], id: NodeId, holds: boolean, depth = 8): Fact[] {
  const { op, args } = nodes[id];
  const facts: Fact[] = [{ node: id, value: 1n, equal: holds }];
  const right = nodes[args[1]];
  if (op === 'eq' && right.op === 'const') facts.push({ node: args[0], value: right.value, equal: holds });
  if (depth === 0 || !args.every((arg) => contains(BOOLEAN, nodes[arg].range))) return facts;
  if (op === 'xor' && right.range.lo === 1n) facts.push(...factsOf(nodes, args[0], !holds, depth - 1));
  if (op === (holds ? 'and' : 'or')) facts.push(...args.flatMap((arg) => factsOf(nodes, arg, holds, depth - 1)));
  return facts;
}
