/**
 * Makes a kernel of some of another's pieces. It makes all the steps of a launch, takes the values that earlier parts
 * left for it, and leaves those that later parts need.
 *
 *     p = a * b; emit y = p + c   →   p = a * b; cut[step] = p   and   emit y = cut[step] + c
 */
import { exactly, hull, typeOfRange } from '../../../frontend/dataflow/ranges.js';
import type { Buffer, Effect, GraphNode, IntType, Kernel, NodeId, Stream } from '../../../frontend/graph.js';
import { argumentsOf, nodesReadBy } from '../../../mapper/index.js';
import { byteCount } from '../../image/integers.js';
import { takeEnableOf, type Piece } from './pieces.js';

/** A value that crosses a cut, once a step. */
export interface Handover {
  readonly node: NodeId;
  /** Of its buffer or stream; no source can write such a name. */
  readonly name: string;
  readonly type: IntType;
  /** Without one, it is a stream that the host keeps. */
  readonly buffer?: Buffer;
}

export interface PartPlan {
  readonly name: string;
  readonly pieces: readonly Piece[];
  /** What earlier parts leave, by node. */
  readonly given: ReadonlyMap<NodeId, Handover>;
  readonly leaves: readonly Handover[];
}

export function handoverOf(kernel: Kernel, node: NodeId): Handover {
  const { name = 'value', range } = kernel.nodes[node];
  return { node, name: `${kernel.name}: ${name} #${node}`, type: typeOfRange(hull(range, exactly(0n))) };
}

export function partKernel(whole: Kernel, plan: PartPlan): Kernel {
  return new PartBuilder(whole, plan).build();
}

/** Its place in a list, to which it is added if it is new. */
function indexIn<T>(list: T[], item: T): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

/** The nodes that every part begins with. */
const [ZERO, ONE, STEP] = [0, 1, 2];

class PartBuilder {
  private readonly ids = new Map<NodeId, NodeId>();
  private readonly inputs: Stream[] = [];
  private readonly outputs: Stream[] = [];
  private readonly buffers: Buffer[] = [];

  constructor(
    private readonly whole: Kernel,
    private readonly plan: PartPlan,
  ) {}

  build(): Kernel {
    const { whole, plan } = this;
    const { span } = whole;
    const effects = plan.pieces
      .flatMap((piece) => piece.effects)
      .sort((a, b) => a - b)
      .map((index) => whole.effects[index]);
    const results = plan.pieces.flatMap((piece) => piece.results).map((index) => whole.results[index]);
    const roots = [
      whole.done,
      ...effects.flatMap(nodesReadBy),
      ...results.map(({ value }) => value),
      ...plan.leaves.map(({ node }) => node),
    ];
    const needed = this.coneOf(roots);
    needed.forEach((id, index) => this.ids.set(id, STEP + 1 + index));

    const copies = needed.map((id) => this.copy(id));
    const takes = this.inputs.map((stream, index): Effect => {
      const own = whole.inputs.indexOf(stream);
      return { op: 'take', stream: index, enable: own < 0 ? ONE : this.id(takeEnableOf(whole, own)), span };
    });
    const acts = [
      ...effects.flatMap((effect) => this.copyEffect(effect) ?? []),
      ...plan.leaves.map((handover) => this.leave(handover)),
    ];
    return {
      name: plan.name,
      span,
      nodes: [...this.firstNodes(), ...copies],
      effects: [...takes, ...acts],
      done: this.id(whole.done),
      inputs: this.inputs,
      outputs: this.outputs,
      params: whole.params,
      results: results.map((result) => ({ ...result, value: this.id(result.value) })),
      buffers: this.buffers,
    };
  }

  private id(node: NodeId): NodeId {
    return this.ids.get(node) ?? ZERO;
  }

  /** The nodes `ZERO`, `ONE` and `STEP`. The last addresses the buffers that hand values over. */
  private firstNodes(): GraphNode[] {
    const { span } = this.whole;
    const { given, leaves } = this.plan;
    const constant = (value: bigint): GraphNode => ({ op: 'const', value, args: [], range: exactly(value), span });
    const depth = Math.max(1, ...[...given.values(), ...leaves].map(({ buffer }) => buffer?.length ?? 1));
    const range = { lo: 0n, hi: BigInt(depth - 1) };
    const step: GraphNode = { op: 'counter', args: [ONE, ZERO], range, name: 'step', span };
    return [constant(0n), constant(1n), depth > 1 ? step : constant(0n)];
  }

  private coneOf(roots: readonly NodeId[]): NodeId[] {
    const cone = new Set(roots);
    for (const id of cone) {
      const node = this.whole.nodes[id];
      if (this.plan.given.has(id)) continue;
      for (const arg of node.op === 'input' ? [takeEnableOf(this.whole, node.stream)] : argumentsOf(node)) {
        cone.add(arg);
      }
    }
    return [...cone].sort((a, b) => a - b);
  }

  /** Only the mapper reads a part, so a macrocell's inlined behaviour is left behind. */
  private copy(id: NodeId): GraphNode {
    const node = this.whole.nodes[id];
    const given = this.plan.given.get(id);
    const about = { range: node.range, name: node.name, span: node.span };
    if (given?.buffer) return { op: 'read', buffer: indexIn(this.buffers, given.buffer), args: [STEP], ...about };
    if (given) return { op: 'input', stream: indexIn(this.inputs, streamOf(given)), field: 0, args: [], ...about };
    const args = node.args.map((arg, position) => (node.op === 'macro' && position === 0 ? ZERO : this.id(arg)));
    if (node.op === 'input') return { ...node, stream: indexIn(this.inputs, this.whole.inputs[node.stream]) };
    return node.op === 'read'
      ? { ...node, args, buffer: indexIn(this.buffers, this.whole.buffers[node.buffer]) }
      : { ...node, args };
  }

  private copyEffect(effect: Effect): Effect | undefined {
    const enable = this.id(effect.enable);
    switch (effect.op) {
      case 'take':
        return undefined;
      case 'emit':
        return {
          ...effect,
          enable,
          stream: indexIn(this.outputs, this.whole.outputs[effect.stream]),
          fields: effect.fields.map((field) => this.id(field)),
        };
      case 'write':
        return {
          ...effect,
          enable,
          buffer: indexIn(this.buffers, this.whole.buffers[effect.buffer]),
          index: this.id(effect.index),
          value: this.id(effect.value),
        };
      case 'store':
        return { ...effect, enable, address: this.id(effect.address), value: this.id(effect.value) };
    }
  }

  private leave(handover: Handover): Effect {
    const value = this.id(handover.node);
    const { span } = this.whole.nodes[handover.node];
    return handover.buffer
      ? { op: 'write', buffer: indexIn(this.buffers, handover.buffer), index: STEP, value, enable: ONE, span }
      : { op: 'emit', stream: indexIn(this.outputs, streamOf(handover)), fields: [value], enable: ONE, span };
  }
}

function streamOf({ name, type }: Handover): Stream {
  return { name, fields: [{ name: 'value', type, offset: 0 }], bytes: byteCount(type) };
}
