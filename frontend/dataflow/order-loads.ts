/**
 * Makes a load wait for the stores before it, where its address shows that it will meet one of them. Any other load
 * runs ahead, and a launch in which it does meet one is refused.
 *
 *     store(base + 4 * i, load(base + 4 * i - 4))   →   the load is `ordered`, at a distance of one step
 */
import type { Effect, GraphNode, Kernel, NodeId } from '../graph.js';

/** A sum of nodes, each times a factor, and of a constant. */
interface Linear {
  readonly factors: ReadonlyMap<NodeId, bigint>;
  readonly constant: bigint;
}

type Store = Extract<Effect, { op: 'store' }>;

const ADDRESS_BITS = 24;
/** A load this many iterations behind a store is taken to be of another part of memory. */
const FURTHEST = 64n;
/** How far below an address its sum is followed. */
const DEPTH = 12;

export function orderLoads(kernel: Kernel): Kernel {
  const stores = kernel.effects.filter((effect) => effect.op === 'store');
  if (stores.length === 0) return kernel;
  const nodes = kernel.nodes.map((node): GraphNode => {
    const waits = node.op === 'load' && !node.after && stores.some((store) => follows(kernel.nodes, node, store));
    return waits ? { ...node, ordered: { group: 0, distance: 1 } } : node;
  });
  if (nodes.every((node, id) => node === kernel.nodes[id])) return kernel;
  return {
    ...kernel,
    nodes,
    effects: kernel.effects.map((effect) => (effect.op === 'store' ? { ...effect, groups: [0] } : effect)),
  };
}

/** Whether a few iterations of some loop bring the load to the bytes of the store. */
function follows(nodes: readonly GraphNode[], load: GraphNode & { op: 'load' }, store: Store): boolean {
  const loaded = linearOf(nodes, load.args[0], DEPTH);
  const lead = combine(linearOf(nodes, store.address, DEPTH), loaded, -1n);
  const isRegular = [...loaded.factors.keys()].every((id) => nodes[id].op === 'param' || nodes[id].op === 'counter');
  if (lead.factors.size > 0 || !isRegular) return false;
  const areCertain = [load.args[1], store.enable].every((enable) => nodes[enable].range.lo === 1n);
  return nodes.some(({ op, range }, id) => {
    const stride = loaded.factors.get(id) ?? 0n;
    if (op !== 'counter' || (stride === 0n && !areCertain)) return false;
    for (let iterations = 1n; iterations <= range.hi && iterations <= FURTHEST; iterations++) {
      const gap = iterations * stride - lead.constant;
      if (gap > -load.bytes && gap < store.bytes) return true;
    }
    return false;
  });
}

function linearOf(nodes: readonly GraphNode[], id: NodeId, depth: number): Linear {
  const node = nodes[id];
  const nothing = { factors: new Map<NodeId, bigint>(), constant: 0n };
  if (node.op === 'const') return { ...nothing, constant: node.value };
  const operand = (at: number): Linear => linearOf(nodes, node.args[at], depth - 1);
  const right = nodes[node.args[1]];
  if (depth > 0) {
    if (node.op === 'add' || node.op === 'sub') return combine(operand(0), operand(1), node.op === 'add' ? 1n : -1n);
    if (node.op === 'wrap' && node.bits >= ADDRESS_BITS) return operand(0);
    if (node.op === 'mul' && right.op === 'const') return combine(nothing, operand(0), right.value);
    if (node.op === 'shl' && right.op === 'const') return combine(nothing, operand(0), 1n << right.value);
  }
  return { ...nothing, factors: new Map([[id, 1n]]) };
}

/** `a + times * b` */
function combine(a: Linear, b: Linear, times: bigint): Linear {
  const factors = new Map(a.factors);
  for (const [id, factor] of b.factors) factors.set(id, (factors.get(id) ?? 0n) + times * factor);
  return {
    factors: new Map([...factors].filter(([, factor]) => factor !== 0n)),
    constant: a.constant + times * b.constant,
  };
}
