/** Writes a timetable as a kernel that makes one of its own steps in each cycle, with a node for each unit. */
import { rangeOfBits, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { Kernel, NodeId, Operation, Stream } from '../../frontend/graph.js';
import { groupBy } from '../collections.js';
import { components } from '../components.js';
import { hullOf } from './costs.js';
import { GraphWriter, type Choice } from './graph-writer.js';
import { constantOf, type Action, type Op } from './operations.js';
import { needlessGuards } from './quiet-start.js';
import type { Wiring } from './taps.js';
import type { Timetable } from './timetable.js';
import { isRegister, type Unit } from './units.js';
import { TapWriter } from './write-taps.js';

/** Up to this many different constant shifts are each wired, and chosen among. More go through a shifter. */
const WIRED_SHIFTS = 2;
/** The one group of a folded kernel's loads and stores. */
const ALL_STORES = 0;

interface WriteOptions {
  /** Even queues that would start with zeros anyway wait for the first step. */
  readonly keepsGuards: boolean;
  /** Of a register cell. */
  readonly depth: number;
}

export function writeKernel(
  original: Kernel,
  table: Timetable,
  wiring: Wiring,
  { keepsGuards, depth }: WriteOptions,
): Kernel {
  const guarded = new KernelWriter(original, table, wiring, new Set(), depth);
  const kernel = guarded.run();
  const needless = needlessGuards(kernel.nodes, keepsGuards ? [] : guarded.taps.guards);
  return needless.size > 0 ? new KernelWriter(original, table, wiring, needless, depth).run() : kernel;
}

class KernelWriter {
  private readonly graph: GraphWriter;
  readonly taps: TapWriter;
  private readonly outputs = new Map<Unit, NodeId>();
  private readonly streams: { readonly take: Stream[]; readonly emit: Stream[] };
  private last: NodeId[] = [];

  constructor(
    private readonly original: Kernel,
    private readonly table: Timetable,
    private readonly wiring: Wiring,
    needless: ReadonlySet<string>,
    depth: number,
  ) {
    this.graph = new GraphWriter(table.interval, [...original.buffers], original);
    this.taps = new TapWriter(this.graph, table.cycles, (unit) => this.outputs.get(unit)!, needless, depth);
    this.streams = {
      take: [...original.inputs],
      emit: original.outputs.map((stream) => ({ ...stream, fields: [], bytes: 1 })),
    };
  }

  run(): Kernel {
    const { graph, original } = this;
    for (const unit of components(this.table.units.all, (reader) => this.wiredTo(reader)).flat()) {
      graph.source = unit.members[0];
      this.outputs.set(unit, this.unit(unit));
    }
    graph.finish();
    const [done, ...values] = this.last;
    const { name, span, params } = original;
    const results = original.results.map((result, at) => ({ ...result, value: values[at] }));
    const { nodes, effects, buffers } = graph;
    return {
      name,
      span,
      params,
      nodes,
      effects,
      buffers,
      done,
      results,
      inputs: this.streams.take,
      outputs: this.streams.emit,
    };
  }

  /** The units that must be written before this one. */
  private wiredTo(unit: Unit): Unit[] {
    const operands = this.wiring.get(unit)!;
    const { op } = unit.members[0].action;
    if (isRegister(unit) || op === 'take') return [];
    const needed = op === 'read' ? [operands[1]] : operands;
    return needed.flat().flatMap(({ source, queue, delay }) => (queue || delay > 0 ? [] : source));
  }

  private cyclesOf(ops: readonly Op[]): number[] {
    return ops.map(({ index }) => this.table.cycles[index]);
  }

  private operand(unit: Unit, position: number): NodeId {
    const { graph, table } = this;
    const taps = this.wiring.get(unit)![position];
    const rest = unit.members.filter(
      (op) => position < op.args.length && !taps.some(({ readers }) => readers.includes(op)),
    );
    const choices: Choice[] = taps.map((tap) => ({ node: this.taps.write(tap), cycles: this.cyclesOf(tap.readers) }));
    const constants = rest.filter(({ args }) => constantOf(args[position]) !== undefined);
    const parameters = groupBy(
      rest.filter((op) => !constants.includes(op)),
      ({ args }) => args[position].op,
    );
    for (const [op, readers] of parameters) choices.push({ node: this.parameter(op), cycles: this.cyclesOf(readers) });
    if (constants.length > 0) {
      const node = graph.table(constants.map(({ index, args }) => [table.cycles[index], constantOf(args[position])!]));
      choices.push({ node, cycles: this.cyclesOf(constants) });
    }
    return graph.inTurn(choices, constants.length > 0);
  }

  private parameter({ action, range, name }: Op): NodeId {
    const { graph } = this;
    const { index, addend } = action as Extract<Action, { op: 'param' }>;
    const whole = { lo: range.lo - addend, hi: range.hi - addend };
    const base = graph.once(`parameter ${index}`, () => graph.add({ op: 'param', index }, [], whole, name));
    return addend === 0n
      ? base
      : graph.once(`${base} + ${addend}`, () => graph.add({ op: 'add' }, [base, graph.constant(addend)], range, name));
  }

  /** The first operand, in the cycles in which the unit works on a real step. */
  private enable(unit: Unit): NodeId {
    const { graph } = this;
    const active = unit.members.filter(({ args }) => constantOf(args[0]) !== 0n);
    const valid = graph.valid(this.cyclesOf(active));
    if (active.every(({ args }) => constantOf(args[0]) === 1n)) return valid;
    return graph.both(this.operand(unit, 0), valid);
  }

  private operandsFrom(unit: Unit, first: number): NodeId[] {
    return [...this.wiring.get(unit)!.keys()].slice(first).map((position) => this.operand(unit, position));
  }

  private unit(unit: Unit): NodeId {
    const { graph } = this;
    const [{ action, name }] = unit.members;
    const range = hullOf(unit.members);
    switch (action.op) {
      case 'delay':
        return graph.register(
          action,
          range,
          () => [this.operand(unit, 1), this.enable(unit), this.operand(unit, 2)],
          name,
        );
      case 'counter':
        return graph.register(action, range, () => [this.enable(unit), this.operand(unit, 1)], name);
      case 'load':
        return this.load(unit);
      case 'take':
      case 'emit':
      case 'read':
      case 'write':
      case 'store':
      case 'end':
        return this.port(unit);
      default:
        return this.pure(unit);
    }
  }

  /**
   * Narrower loads get more bytes than they want, which the fields that read them leave out. Stores may fall behind
   * ordered loads by as many cycles as the tightest pair has to spare.
   */
  private load(unit: Unit): NodeId {
    const { cycles, interval, units } = this.table;
    const bytes = Math.max(...unit.members.map(({ action }) => ('bytes' in action ? action.bytes : 0)));
    const gaps = units.orderings.map(
      ({ load, store, distance }) => cycles[load.index] + distance * interval - cycles[store.index],
    );
    const ordered = gaps.length > 0 ? { group: ALL_STORES, distance: Math.min(...gaps) } : undefined;
    const args = [this.operand(unit, 1), this.enable(unit)];
    return this.graph.add({ op: 'load', bytes, ordered }, args, undefined, unit.members[0].name);
  }

  /** Gives the node of what a stream or a buffer shows. */
  private port(unit: Unit): NodeId {
    const { graph, streams } = this;
    const { action, span, name } = unit.members.at(-1)!;
    const act = (make: (enable: NodeId, operands: NodeId[]) => unknown): void =>
      graph.later(() => make(this.enable(unit), this.operandsFrom(unit, 1)));
    if (action.op === 'take') {
      const { stream, bytes } = action;
      const type = typeOfRange(rangeOfBits(8 * bytes, false));
      streams.take[stream] = { name: name!, bytes, fields: [{ name: 'value', type, offset: 0 }] };
      act((enable) => graph.effects.push({ op: 'take', stream, enable, span }));
      return graph.add({ op: 'input', stream, field: 0 }, [], type.range, name);
    }
    if (action.op === 'emit') {
      const { stream, bytes, fields } = action;
      streams.emit[stream] = { name: name!, bytes, fields };
      act((enable, values) => graph.effects.push({ op: 'emit', stream, fields: values, enable, span }));
    }
    if (action.op === 'store')
      act((enable, [address, value]) =>
        graph.effects.push({ ...action, groups: [ALL_STORES], address, value, enable, span }),
      );
    if (action.op === 'end') act((done, results) => (this.last = [done, ...results]));
    if (action.op === 'write')
      act((enable, [index, value]) => graph.effects.push({ ...action, index, value, enable, span }));
    const reads = unit.members.filter((op) => op.action.op === 'read');
    if (reads.length === 0) return graph.constant(0);
    return graph.add(reads[0].action as Operation, [this.operand(unit, 1)], hullOf(reads), reads[0].name);
  }

  private pure(unit: Unit): NodeId {
    const { graph } = this;
    const { members } = unit;
    const [{ action, name }] = members;
    const range = hullOf(members);
    const isWiredShift =
      (action.op === 'shl' || action.op === 'shr') && members.every(({ args }) => constantOf(args[1]) !== undefined);
    if (isWiredShift) return this.shift(unit, action.op);
    const args = this.operandsFrom(unit, 0);
    if (action.op === 'added') return this.tile(members, args);
    if (action.op === 'field') {
      const { offset, bits, signed } = action;
      const shifted = offset > 0 ? graph.binary('shr', args[0], graph.constant(offset)) : args[0];
      return graph.add({ op: 'wrap', bits, signed }, [shifted], range, name);
    }
    if (action.op === 'funnel') {
      const both = graph.binary('or', graph.binary('shl', args[0], graph.constant(8)), args[1]);
      return graph.add(
        { op: 'wrap', bits: 8, signed: false },
        [graph.binary('shr', both, graph.constant(action.offset))],
        range,
        name,
      );
    }
    if (action.op === 'carrying') {
      const op = action.subtracts ? 'sub' : 'add';
      return graph.add({ op }, [graph.add({ op }, args.slice(0, 2)), args[2]], undefined, name);
    }
    const minus = members.filter((op) => op.action.op === 'sub');
    if (minus.length === 0 || minus.length === members.length) return graph.add(action as Operation, args, range, name);
    const arms = (['sub', 'add'] as const).map((op) => graph.add({ op }, args));
    return graph.add({ op: 'select' }, [graph.during(this.cyclesOf(minus)), ...arms], range, name);
  }

  /** The nodes of tiles of one shape, each with the range of them all. */
  private tile(members: readonly Op[], args: readonly NodeId[]): NodeId {
    const fragments = members.flatMap(({ action }) => (action.op === 'added' ? [action.tile.fragment.nodes] : []));
    const ids = [...args];
    for (const node of fragments[0].slice(args.length)) {
      const range = hullOf(fragments.map((nodes) => nodes[ids.length]));
      const read = node.args.map((arg) => ids[arg]);
      ids.push(this.graph.add(node, read, range, node.name));
    }
    return ids.at(-1)!;
  }

  private shift(unit: Unit, op: 'shl' | 'shr'): NodeId {
    const { graph, table } = this;
    const { members } = unit;
    const value = this.operand(unit, 0);
    const amounts = groupBy(members, ({ args }) => constantOf(args[1])!);
    const by = (amount: bigint): NodeId => graph.binary(op, value, graph.constant(amount));
    if (amounts.size <= WIRED_SHIFTS) {
      return this.ranged(
        graph.inTurn([...amounts].map(([amount, ops]) => ({ node: by(amount), cycles: this.cyclesOf(ops) }))),
        unit,
      );
    }
    const least = [...amounts.keys()].reduce((a, b) => (a < b ? a : b));
    const rest = graph.table(members.map(({ index, args }) => [table.cycles[index], constantOf(args[1])! - least]));
    return this.ranged(graph.binary(op, by(least), rest), unit);
  }

  /** Gives a node that serves only this unit the range of its members. */
  private ranged(node: NodeId, { members }: Unit): NodeId {
    const { nodes } = this.graph;
    return nodes.push({ ...nodes[node], range: hullOf(members), name: members[0].name }) - 1;
  }
}
