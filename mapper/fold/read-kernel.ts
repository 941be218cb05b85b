/** From a kernel's graph to the folder's operations. */
import { BOOLEAN, exactly, rangeOfBits } from '../../frontend/dataflow/ranges.js';
import type { Effect, GraphNode, Kernel, NodeId } from '../../frontend/graph.js';
import type { AddedTile } from '../added/finder.js';
import { targetName } from '../effects.js';
import { isFixedAtLaunch } from '../lower/patterns.js';
import type { Abilities } from './costs.js';
import { liveOps, OpList, type Action, type Op, type Use } from './operations.js';
import { emitInParts, takeInParts } from './streams.js';

const LOADED = rangeOfBits(32, false);
/** A wider bitwise tile is left in its parts, which can be cut into bytes. */
const MOST_WHOLE_BITS = 16;

/** Streams pass their items in up to so many `parts`, one a cycle. */
export function operationsOf(kernel: Kernel, parts: number, { addedTiles }: Abilities): Op[] {
  return new KernelReader(kernel, parts, addedTiles?.(kernel)).run();
}

class KernelReader {
  private readonly list = new OpList();
  /** The arguments of an operation may lie later in the graph, so they are filled in once all nodes are read. */
  private readonly pending: (() => void)[] = [];
  private readonly values = new Map<NodeId, Use>();
  private readonly fields: (readonly Use[])[];

  constructor(
    private readonly kernel: Kernel,
    private readonly parts: number,
    private readonly tiles?: ReadonlyMap<NodeId, AddedTile>,
  ) {
    this.fields = kernel.inputs.map((_, stream) => this.take(stream));
  }

  run(): Op[] {
    const { kernel, list } = this;
    kernel.nodes.forEach((node, id) => this.node(node, id));
    for (const work of this.pending) work();
    for (const effect of kernel.effects) this.effect(effect);
    const last = [kernel.done, ...kernel.results.map(({ value }) => value)].map((id) => this.use(id));
    list.add({ op: 'end' }, last, BOOLEAN, { name: 'done', span: kernel.nodes[kernel.done].span });
    return liveOps(list.ops);
  }

  private take(stream: number): Use[] {
    const { kernel } = this;
    const { enable } = kernel.effects.find((effect) => effect.op === 'take' && effect.stream === stream)!;
    const connect = (op: Op, position: number): unknown =>
      this.pending.push(() => (op.args[position] = this.use(enable)));
    const always = kernel.nodes[enable].range.lo === 1n;
    return takeInParts(this.list, kernel, stream, this.parts, always ? undefined : connect);
  }

  private node(node: GraphNode, id: NodeId): void {
    const { list } = this;
    if (node.op === 'macro' || this.isPlainDelay(node)) return;
    const tile = this.tiles?.get(id);
    if (node.op === 'input') this.values.set(id, { ...this.fields[node.stream][node.field], range: node.range });
    else if (node.op !== 'const' && isFixedAtLaunch(this.kernel.nodes, node)) this.values.set(id, this.parameter(node));
    else if (tile && (tile.use.kind === 'bytes' || tile.use.bits <= MOST_WHOLE_BITS)) {
      const use = list.add({ op: 'added', tile }, [], node.range, node);
      this.values.set(id, use);
      this.pending.push(() => (use.op.args = tile.leaves.map((leaf) => this.use(leaf.node))));
    } else {
      const noWrite = node.op === 'read' ? [list.constant(0n, node)] : [];
      const use = list.add(actionOf(node), [], node.op === 'load' ? LOADED : node.range, node);
      this.values.set(id, node.op === 'load' ? this.loaded(use, node) : use);
      this.pending.push(() => (use.op.args = [...noWrite, ...enableFirst(node).map((arg) => this.use(arg))]));
    }
  }

  private parameter(node: GraphNode): Use {
    const [base = node, offset] = node.args.map((arg) => this.kernel.nodes[arg]);
    const addend = offset ? offset.range.lo * (node.op === 'sub' ? -1n : 1n) : 0n;
    return this.list.add({ op: 'param', index: 'index' in base ? base.index : 0, addend }, [], node.range, node);
  }

  /** Loads share a port, which is as wide as the widest. */
  private loaded(data: Use, node: GraphNode & { op: 'load' }): Use {
    return this.list.add({ op: 'field', offset: 0, bits: 8 * node.bytes, signed: false }, [data], node.range, node);
  }

  private use(id: NodeId): Use {
    const { nodes } = this.kernel;
    const seen = new Set<NodeId>();
    let [at, steps] = [id, 0];
    for (; !this.values.has(at); at = nodes[at].args[0]) {
      if (seen.has(at)) return this.list.constant(0n, nodes[id]);
      seen.add(at);
      const node = nodes[at];
      if (node.op === 'delay') steps += node.steps;
    }
    const found = this.values.get(at)!;
    return { op: found.op, steps: found.steps + steps, range: nodes[id].range };
  }

  /** One that always moves and starts at 0. A constant has no earlier steps to look back at. */
  private isPlainDelay({ op, args }: GraphNode): boolean {
    if (op !== 'delay') return false;
    const { nodes } = this.kernel;
    let value = nodes[args[0]];
    while (value.op === 'macro') value = nodes[value.args[0]];
    const startsAtZero = nodes[args[2]].op === 'const' && nodes[args[2]].range.lo === 0n;
    return nodes[args[1]].range.lo === 1n && startsAtZero && !isFixedAtLaunch(nodes, value);
  }

  private effect(effect: Effect): void {
    const { list, kernel } = this;
    const source = { name: targetName(kernel, effect), span: effect.span };
    const enable = this.use(effect.enable);
    if (effect.op === 'take' || enable.range.hi === 0n) return;
    if (effect.op === 'emit') {
      const values = effect.fields.map((field) => this.use(field));
      emitInParts(list, kernel, effect, [enable, ...values], this.parts);
    } else if (effect.op === 'write') {
      const args = [enable, this.use(effect.index), this.use(effect.value)];
      list.add({ op: 'write', buffer: effect.buffer }, args, exactly(0n), source);
    } else this.store(effect, enable);
  }

  /** The write port has one width, so stores are cut into pieces of a size that divides them all. */
  private store(effect: Extract<Effect, { op: 'store' }>, enable: Use): void {
    const { list } = this;
    const source = { name: 'store', span: effect.span };
    const widths = this.kernel.effects.flatMap((other) => (other.op === 'store' ? [other.bytes] : []));
    const bytes = [4, 3, 2, 1].find((size) => widths.every((width) => width % size === 0))!;
    const [address, value] = [this.use(effect.address), this.use(effect.value)];
    for (let offset = 0; offset < effect.bytes; offset += bytes) {
      const place = offset > 0 ? list.binary('add', address, list.constant(BigInt(offset), source), source) : address;
      const piece = { op: 'field', offset: 8 * offset, bits: 8 * bytes, signed: false } as const;
      const data = list.add(piece, [value], rangeOfBits(piece.bits, false), source);
      list.add({ op: 'store', bytes, groups: effect.groups }, [enable, place, data], exactly(0n), source);
    }
  }
}

function actionOf(node: GraphNode): Action {
  const about = ['args', 'range', 'name', 'span'];
  return Object.fromEntries(Object.entries(node).filter(([key]) => !about.includes(key))) as Action;
}

function enableFirst({ op, args }: GraphNode): readonly NodeId[] {
  return op === 'delay' || op === 'load' ? [args[1], args[0], ...args.slice(2)] : args;
}
