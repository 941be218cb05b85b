/** The cells of a circuit as graph nodes, byte by byte. Later passes fold and fuse them. */
import { depthsOf } from '../../architecture.js';
import {
  PINS,
  type BasicFunction,
  type Enable,
  type MemoryFunction,
  type MultiplierFunction,
  type OutputRegister,
  type ParameterField,
  type RegisterFunction,
} from '../../cells.js';
import type { Circuit, CircuitCell, FlagRead, Signal } from '../../circuit.js';
import type { Slot } from '../../configuration.js';
import { range } from '../../device.js';
import { behaviourOf } from '../../operations/added.js';
import { isArithmetic, nextCounter } from '../../semantics.js';
import { addBehaviour } from './from-behaviour.js';
import { constantWord, HIGH, LOW, not, repeated, wordOf, type Bit, type Graph, type Node, type Word } from './graph.js';

const ZERO_BYTE = constantWord(0, 8);

/** What a basic cell's links and Y register carry. */
interface BasicWires {
  readonly result: Word;
  readonly carry: Bit;
  readonly y: Word;
}

/**
 * Stands for words that are read before they are built. A placeholder is a node that is wholly forwarded once its
 * word is known, so cells can be added in any order.
 */
export class Wires {
  private readonly signals: Node[];

  constructor(
    readonly graph: Graph,
    signalCount: number,
  ) {
    this.signals = range(signalCount).map(() => this.placeholder(8));
    this.drive(0, ZERO_BYTE);
  }

  placeholder(width: number): Node {
    return this.graph.add('constant', width, []);
  }

  drive(signal: Signal, word: Word): void {
    this.graph.forwardWord(this.signals[signal], word);
  }

  word(signal: Signal): Word {
    return wordOf(this.signals[signal]);
  }

  flag({ signal, invert }: FlagRead): Bit {
    return this.word(signal)[0] ^ invert;
  }

  select(condition: Bit, ifSet: Word, ifClear: Word): Word {
    return this.graph.word('select', ifSet.length, [ifSet, ifClear, [condition]]);
  }

  /** `initial` has one word for each stage; by default there is one, which starts at 0. */
  delay(data: Word, enable: Bit, initial: readonly Word[] = [constantWord(0, data.length)]): Word {
    return this.graph.word('delay', data.length, [data, [enable]], { initial: initial.map((word) => [...word]) });
  }
}

/** Adds every cell, and returns each basic cell's Y register by id. */
export function addCells(wires: Wires, circuit: Circuit, slots: readonly Slot[]): Map<number, Word> {
  const builder = new CellBuilder(wires, circuit, slots);
  const yRegisters = new Map<number, Word>();
  for (const cell of circuit.cells.values()) {
    if (cell.fn.kind === 'basic') yRegisters.set(cell.id, builder.basic(cell as CircuitCell<BasicFunction>));
    else if (cell.fn.kind === 'multiplier') builder.multiplier(cell as CircuitCell<MultiplierFunction>);
    else if (cell.fn.kind === 'register') builder.register(cell as CircuitCell<RegisterFunction>);
    else builder.memory(cell as CircuitCell<MemoryFunction>);
  }
  return yRegisters;
}

type OperandCell = CircuitCell<BasicFunction | MultiplierFunction>;

class CellBuilder {
  private readonly graph: Graph;
  /** For each basic cell: its ALU's result, its carry and its Y register, in one placeholder. */
  private readonly basics = new Map<number, Node>();
  /** How many bits of an address pick a register cell's byte. */
  private readonly indexBits: number;
  private readonly counters = new Map<string, Word>();

  constructor(
    private readonly wires: Wires,
    private readonly circuit: Circuit,
    private readonly slots: readonly Slot[],
  ) {
    this.graph = wires.graph;
    this.indexBits = Math.log2(depthsOf(circuit.device.architecture).register);
    for (const { id, fn } of circuit.cells.values()) {
      if (fn.kind === 'basic') this.basics.set(id, wires.placeholder(17));
    }
  }

  basic(cell: CircuitCell<BasicFunction>): Word {
    const { fn, id, outputs } = cell;
    const select = this.flagInput(cell, 'select');
    const [a, b] = [this.operand(cell, 'a', 9), this.operand(cell, 'b', 9)];
    const { wide, carry } = this.alu(cell, fn.clearA ? this.wires.select(select, repeated(LOW, 9), a) : a, b, select);
    const shifted = this.shifter(cell, wide, b, select);
    const y = this.wires.delay(shifted, this.enable(cell, fn.y), [this.value(id, 'y', fn.y.value)]);
    this.graph.forwardWord(this.basics.get(id)!, [...wide.slice(0, 8), carry, ...y]);
    this.wires.drive(outputs.y, fn.y.registered ? y : shifted);
    this.output(cell, outputs.carry, fn.carry, [carry]);
    this.output(cell, outputs.sign, fn.sign, [wide[8]]);
    this.output(cell, outputs.shiftOut, fn.shiftOut, [wide[fn.shiftOutBit]]);
    return y;
  }

  multiplier(cell: CircuitCell<MultiplierFunction>): void {
    const product = this.graph.word('multiply', 16, [this.operand(cell, 'a', 16), this.operand(cell, 'b', 16)]);
    this.output(cell, cell.outputs.lo, cell.fn.lo, product.slice(0, 8));
    this.output(cell, cell.outputs.hi, cell.fn.hi, product.slice(8));
  }

  register(cell: CircuitCell<RegisterFunction>): void {
    const { fn, wordIn, flagIn, outputs } = cell;
    const readEnable = this.portEnable(
      fn.read,
      flagIn.readEnable,
      this.wires.word(wordIn.readAddress).slice(this.indexBits),
    );
    const q = this.wires.select(readEnable, this.registerContents(cell), ZERO_BYTE);
    this.wires.drive(outputs.q, q);
    PINS.register.flagOut.forEach((pin, bit) => this.wires.drive(outputs[pin], [q[bit]]));
  }

  memory({ id, fn, wordIn, flagIn, outputs }: CircuitCell<MemoryFunction>): void {
    const { wires, graph } = this;
    const { index } = this.circuit.device.cells[id];
    const depth = depthsOf(this.circuit.device.architecture).memory;
    const whole = [...wires.word(wordIn.address), ...wires.word(wordIn.page)];
    const [address, page] = [whole.slice(0, Math.log2(depth)), whole.slice(Math.log2(depth))];
    const place = { index, offset: index * depth };
    const stored = graph.word('memory', 8, [address], place);
    wires.drive(outputs.q, wires.select(this.portEnable(fn.read, flagIn.readEnable, page), stored, ZERO_BYTE));
    if (fn.write.mode === 'never') return;
    const writeEnable = this.portEnable(fn.write, flagIn.writeEnable, page);
    graph.effect('storeMemory', [wires.word(wordIn.data), address, [writeEnable]], place);
  }

  private basicWires(id: number): BasicWires {
    const node = this.basics.get(id);
    const bits = node ? wordOf(node) : repeated(LOW, 17);
    return { result: bits.slice(0, 8), carry: bits[8], y: bits.slice(9) };
  }

  private slot(cell: number, field: ParameterField): Word | undefined {
    const index = this.slots.findIndex((slot) => slot.cell === cell && slot.field === field);
    return index < 0 ? undefined : this.graph.word('parameter', 8, [], { index });
  }

  private value(cell: number, field: ParameterField, configured: number): Word {
    return this.slot(cell, field) ?? constantWord(configured, 8);
  }

  private flagInput(cell: CircuitCell, pin: 'select' | 'carryIn'): Bit {
    return this.slot(cell.id, pin)?.[0] ?? this.wires.flag(cell.flagIn[pin]);
  }

  private enable(cell: CircuitCell, register: { readonly enabled: boolean }): Bit {
    return register.enabled ? this.wires.flag(cell.flagIn.enable) : HIGH;
  }

  private output(cell: CircuitCell, signal: Signal, register: OutputRegister, word: Word): void {
    this.wires.drive(signal, register.registered ? this.wires.delay(word, this.enable(cell, register)) : word);
  }

  private operand(cell: OperandCell, pin: 'a' | 'b', width: number): Word {
    const operand = cell.fn[pin];
    let byte = operand.mode === 'self' ? this.basicWires(cell.id).y : this.wires.word(cell.wordIn[pin]);
    if (operand.mode === 'constant' || operand.mode === 'register') {
      const value = this.value(cell.id, pin, operand.value);
      byte = operand.mode === 'constant' ? value : this.wires.delay(byte, this.enable(cell, operand), [value]);
    }
    return [...byte, ...repeated(operand.signed ? byte[7] : LOW, width - 8)];
  }

  /** Bit 8 of a sum is a one-bit add of its own, so that the byte below it can be fused with an upper neighbour's. */
  private alu(cell: CircuitCell<BasicFunction>, a: Word, b: Word, select: Bit): { wide: Word; carry: Bit } {
    const { fn } = cell;
    if (fn.added) return { wide: addBehaviour(this.graph, behaviourOf(fn.added), a, b), carry: LOW };
    if (fn.op === 'and' || fn.op === 'or') return { wide: this.graph.word(fn.op, 9, [a, b]), carry: LOW };
    if (!isArithmetic(fn)) return { wide: this.wires.select(select, b, a), carry: LOW };
    const link = this.basicWires(cell.lower).carry;
    const carryIn = { zero: LOW, one: HIGH, select, flag: this.flagInput(cell, 'carryIn'), link }[fn.carryIn];
    const addend = fn.op === 'addsub' ? this.wires.select(select, b.map(not), b) : b;
    const [op, borrows] = fn.op === 'sub' ? (['subtract', 1] as const) : (['add', 0] as const);
    const sum = this.graph.word(op, 9, [a.slice(0, 8), addend.slice(0, 8), [carryIn ^ borrows]]);
    const [sign] = this.graph.word(op, 2, [[a[8]], [addend[8]], [sum[8]]]);
    return { wide: [...sum.slice(0, 8), sign], carry: sum[8] ^ borrows };
  }

  private shifter({ fn, lower, upper }: CircuitCell<BasicFunction>, wide: Word, b: Word, select: Bit): Word {
    const fill = (neighbour: number): Word =>
      fn.fill === 'link'
        ? this.basicWires(neighbour).result
        : repeated({ zero: LOW, sign: wide[8], select }[fn.fill], 8);
    const window = [...fill(lower).slice(5), ...wide.slice(0, 8), ...fill(upper).slice(0, 4)];
    if (fn.shift !== 'b') return window.slice(3 - fn.shift, 11 - fn.shift);
    const threeMinusB = [not(b[0]), not(b[1]), b[2]];
    return this.graph.word('shift', 8, [window, threeMinusB]);
  }

  private portEnable({ mode, value }: Enable, flag: FlagRead, compared: Word): Bit {
    if (mode !== 'match') return { always: HIGH, never: LOW, flag: this.wires.flag(flag) }[mode];
    if (compared.length === 0) return value === 0 ? HIGH : LOW;
    return this.graph.word('zero', 1, [compared.map((bit, at) => bit ^ ((value >> at) & 1))])[0];
  }

  /** The byte at the read port: of a table, a delay line, or else an array. */
  private registerContents({ fn, wordIn, flagIn }: CircuitCell<RegisterFunction>): Word {
    const { wires, graph } = this;
    const [readAddress, writeAddress, data] = PINS.register.wordIn.map((pin) => wires.word(wordIn[pin]));
    const table = fn.contents;
    if (fn.write.mode === 'never') {
      return fn.readAtCounter
        ? constantWord(table[0], 8)
        : graph.word('lookup', 8, [readAddress.slice(0, this.indexBits)], { table });
    }
    const enable = this.portEnable(fn.write, flagIn.writeEnable, writeAddress.slice(this.indexBits));
    if (fn.readAtCounter && fn.writeAtCounter) {
      const stages = table.slice(0, fn.length).map((byte) => constantWord(byte, 8));
      return wires.delay(data, enable, stages);
    }
    const index = (atCounter: boolean, address: Word): Word =>
      atCounter ? this.counter(fn, enable) : address.slice(0, this.indexBits);
    const args = [data, index(fn.readAtCounter, readAddress), index(fn.writeAtCounter, writeAddress), [enable]];
    return graph.word('array', 8, args, { table });
  }

  /** Cells that count alike share one counter. */
  private counter(fn: RegisterFunction, enable: Bit): Word {
    const key = `${fn.length} ${enable}`;
    if (!this.counters.has(key)) {
      const count = this.wires.placeholder(this.indexBits);
      const table = fn.contents.map((_, value) => (value < fn.length ? nextCounter(fn, value) : 0));
      this.graph.forwardWord(
        count,
        this.wires.delay(this.graph.word('lookup', this.indexBits, [wordOf(count)], { table }), enable),
      );
      this.counters.set(key, wordOf(count));
    }
    return this.counters.get(key)!;
  }
}
