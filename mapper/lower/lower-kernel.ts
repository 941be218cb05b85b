/** Lowers a kernel to a circuit of one step: its graph, then its ports and effects. */
import type { Architecture } from '../../fabric/index.js';
import { fail } from '../../frontend/diagnostics.js';
import type { Effect, GraphNode, Kernel, Stream } from '../../frontend/graph.js';
import { Circuit, TRUE, type Input, type Unit } from '../circuit/circuit.js';
import { targetName } from '../effects.js';
import { sum } from './arithmetic.js';
import { bitsOf, constantValue, not, operandOf, shiftedRight, slice, wrapped, ZERO } from './bits.js';
import type { Bit, Value } from './bits.js';
import { Builder } from './builder.js';
import { wordsOf } from './bytes.js';
import { coverGraph, EXTERNAL_ADDRESS_BITS, type Root } from './cover.js';
import { EntryRegisters } from './entry-registers.js';
import { groupExclusive } from './exclusive.js';
import { and, flagOf, or } from './flags.js';
import { GraphLowering, parameterValue } from './graph-lowering.js';
import type { Library } from './library.js';
import { select } from './logic.js';
import { originsOf } from './origins.js';
import { probesOf } from './probes.js';
import { BufferCells } from './storage.js';

export interface LowerOptions {
  readonly architecture: Architecture;
  readonly library: Library;
  /** Whether a buffer's write shares the cycle of a read of the same index. */
  readonly pairsAccesses: boolean;
  /** How many products are built from adds, to spare multiplier cells. */
  readonly spared: number;
}

/** Steps. A load that needs a store from fewer back cannot wait for the end of a deep pipeline. */
const NEAR = 32;
/** A buffer of more cells than this fits no array. */
const MAX_BUFFER_CELLS = 4096;

export function lowerKernel(kernel: Kernel, options: LowerOptions): Circuit {
  return new KernelLowering(kernel, options).run();
}

/** Numbers a list of inputs as pins: `byte0`, `byte1` and so on. */
function pins(prefix: string, inputs: readonly Input[]): Record<string, Input> {
  return Object.fromEntries(inputs.map((input, index) => [`${prefix}${index}`, input]));
}

/** The values that an effect uses besides its enable, and how many bits of each. */
function operandsOf(kernel: Kernel, effect: Effect): Root[] {
  switch (effect.op) {
    case 'take':
      return [];
    case 'emit':
      return effect.fields.map((node, field) => ({
        node,
        demand: kernel.outputs[effect.stream].fields[field].type.bits,
      }));
    case 'write':
      return [effect.index, effect.value].map((node) => ({ node, demand: Infinity }));
    case 'store':
      return [
        { node: effect.address, demand: EXTERNAL_ADDRESS_BITS },
        { node: effect.value, demand: 8 * effect.bytes },
      ];
  }
}

/** The nodes that the world sees. */
export function rootsOf(kernel: Kernel): Root[] {
  return [
    ...kernel.effects.flatMap((effect) => [{ node: effect.enable, demand: 1 }, ...operandsOf(kernel, effect)]),
    ...kernel.results.map(({ value, type }) => ({ node: value, demand: type.bits })),
    { node: kernel.done, demand: 1, ends: true },
  ];
}

class KernelLowering {
  private readonly builder: Builder;
  private readonly graph: GraphLowering;
  private readonly streams: readonly Unit[];
  private readonly buffers: readonly (BufferCells | EntryRegisters)[];
  private loads = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly options: LowerOptions,
  ) {
    const circuit = new Circuit(
      options.library.depths,
      kernel.params.map(({ type }) => type.range),
    );
    const builder = new Builder(circuit, options.library, kernel);
    const cover = coverGraph(kernel.nodes, rootsOf(kernel), options.library, options.spared);
    this.builder = builder;
    this.graph = new GraphLowering(builder, kernel.nodes, cover, (node) => this.outside(node), originsOf(kernel));
    this.streams = kernel.inputs.map(({ name }, stream) =>
      builder.at({ name, span: kernel.span }, () => builder.add({ kind: 'take', stream }, { enable: TRUE })),
    );
    this.buffers = kernel.buffers.map((buffer) => {
      const hasCells = buffer.shared || builder.has('register');
      const cells = hasCells
        ? new BufferCells(builder, buffer, options.pairsAccesses)
        : new EntryRegisters(builder, buffer);
      if (cells.count <= MAX_BUFFER_CELLS) return cells;
      return fail(buffer.span, `\`${buffer.name}\` needs ${cells.count} cells, which no array has`);
    });
  }

  run(): Circuit {
    const { builder, graph, kernel } = this;
    graph.lowerAll();
    for (const group of groupExclusive(kernel.nodes, kernel.effects)) {
      builder.at({ name: targetName(kernel, group[0]), span: group[0].span }, () => this.lowerEffects(group));
    }
    kernel.results.forEach(({ name, value, type }, result) =>
      builder.at({ name, span: kernel.nodes[value].span }, () =>
        builder.add({ kind: 'result', result }, pins('byte', wordsOf(builder, graph.value(value), type.bits))),
      ),
    );
    this.atDone(() => builder.add({ kind: 'done' }, { enable: flagOf(builder, graph.bit(kernel.done)) }));
    builder.circuit.probes.push(...probesOf(graph));
    return builder.circuit;
  }

  private atDone<T>(make: () => T): T {
    return this.builder.at({ name: 'done', span: this.kernel.nodes[this.kernel.done].span }, make);
  }

  private outside(node: GraphNode): Value {
    switch (node.op) {
      case 'param':
        return parameterValue(node.index, 0, node.range);
      case 'input': {
        const { fields, bytes } = this.kernel.inputs[node.stream];
        const { offset, type } = fields[node.field];
        return wrapped(shiftedRight(this.bytesOf(this.streams[node.stream], bytes), offset), type.bits, type.signed);
      }
      case 'read':
        return this.buffers[node.buffer].read(this.graph.value(node.args[0]));
      case 'load':
        return this.load(node);
      default:
        throw new Error(`a kernel holds no ${node.op} node`);
    }
  }

  private bytesOf(unit: Unit, count: number): Value {
    return operandOf(Array.from({ length: count }, (_, index) => this.builder.word(unit, `byte${index}`))).value;
  }

  private load({ span, bytes, args: [address, enable], ordered }: Extract<GraphNode, { op: 'load' }>): Value {
    const { builder, graph } = this;
    const { ports, name } = this.options.architecture;
    if (ports.read === 0) fail(span, `\`${name}\` has no port that reads external memory`);
    const inputs = { ...this.addressPins(graph.value(address)), enable: flagOf(builder, graph.bit(enable)) };
    return this.bytesOf(builder.add({ kind: 'load', port: this.loads++ % ports.read, bytes, ordered }, inputs), bytes);
  }

  private addressPins(address: Value): Record<string, Input> {
    return pins('address', wordsOf(this.builder, address, EXTERNAL_ADDRESS_BITS));
  }

  /** Lowers effects of which at most one happens, as one. */
  private lowerEffects(group: readonly Effect[]): void {
    const { builder, graph } = this;
    const [effect] = group;
    const enable = group.map(({ enable }) => graph.bit(enable)).reduce((any, one) => or(builder, any, one));
    const values = operandsOf(this.kernel, effect).map(({ demand }, position) => this.chosen(group, position, demand));
    if (effect.op === 'take') this.streams[effect.stream].inputs.enable = flagOf(builder, enable);
    else if (enable === 0) return;
    else if (effect.op === 'emit') this.emit(effect.stream, this.kernel.outputs[effect.stream], values, enable);
    else if (effect.op === 'store') this.store(effect, values[0], values[1], enable);
    else this.write(effect.buffer, values[0], values[1], enable);
  }

  /** The operand at `position` of whichever effect of a group happens. */
  private chosen(group: readonly Effect[], position: number, demand: number): Value {
    const { builder, graph, kernel } = this;
    const values = group.map((effect) => graph.value(operandsOf(kernel, effect)[position].node));
    return values.reduceRight((rest, value, at) => select(builder, graph.bit(group[at].enable), value, rest, demand));
  }

  private emit(stream: number, { fields, bytes }: Stream, values: readonly Value[], enable: Bit): void {
    const { builder } = this;
    const item = slice(ZERO, 0, 8 * bytes + 1);
    fields.forEach(({ offset, type }, field) => item.splice(offset, type.bits, ...slice(values[field], 0, type.bits)));
    const data = pins('byte', wordsOf(builder, item, 8 * bytes));
    builder.add({ kind: 'emit', stream }, { ...data, enable: flagOf(builder, enable) });
  }

  /** The write port has one width, so a kernel's stores are cut into pieces of a size that divides them all. */
  private store(effect: Extract<Effect, { op: 'store' }>, address: Value, value: Value, enable: Bit): void {
    const { builder } = this;
    const { ports, name } = this.options.architecture;
    if (ports.write === 0) fail(effect.span, `\`${name}\` has no port that writes external memory`);
    const widths = this.kernel.effects.flatMap((other) => (other.op === 'store' ? [other.bytes] : []));
    const bytes = [4, 3, 2, 1].find((size) => widths.every((width) => width % size === 0))!;
    const range = { lo: 0n, hi: 1n << BigInt(EXTERNAL_ADDRESS_BITS) };
    const isEarly = this.kernel.nodes.some(
      (node) => node.op === 'load' && node.ordered && node.ordered.distance < NEAR,
    );
    const flag = flagOf(builder, isEarly ? and(builder, enable, this.unfinished()) : enable);
    for (let offset = 0; offset < effect.bytes; offset += bytes) {
      const terms = { left: address, right: constantValue(BigInt(offset)), subtract: false, carry: 0 } as const;
      const place = this.addressPins(sum(builder, { ...terms, range, demand: EXTERNAL_ADDRESS_BITS }));
      const data = pins('byte', wordsOf(builder, shiftedRight(value, 8 * offset), 8 * bytes));
      builder.add({ kind: 'store', bytes, groups: effect.groups, isEarly }, { ...place, ...data, enable: flag });
    }
  }

  /** A buffer that is also read is written early in the pipeline, where steps past the last one can reach it. */
  private write(buffer: number, index: Value, value: Value, enable: Bit): void {
    const cells = this.buffers[buffer];
    const isEarly = cells.isRead && this.kernel.buffers[buffer].shared;
    cells.write(index, value, isEarly ? and(this.builder, enable, this.unfinished()) : enable);
  }

  private unfinished(): Bit {
    const { builder } = this;
    const [finished] = builder.once('finished', () =>
      this.atDone(() => {
        const { unit, q } = builder.delay('flag', 1);
        Object.assign(unit.inputs, { data: TRUE, enable: flagOf(builder, this.graph.bit(this.kernel.done)) });
        unit.pinned = true;
        return bitsOf(q);
      }),
    );
    return not(finished);
  }
}
