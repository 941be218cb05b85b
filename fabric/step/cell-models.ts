/** The four cells as the step engine runs them: their registers, and the three moments of a cycle. */
import type { BasicFunction, MemoryFunction, MultiplierFunction, ParameterField, RegisterFunction } from '../cells.js';
import { PINS } from '../cells.js';
import type { CircuitCell, FlagRead } from '../circuit.js';
import type { Part } from '../ordering.js';
import {
  clocked,
  evaluateAlu,
  evaluateMultiplier,
  evaluateShifter,
  isEnabled,
  nextCounter,
  operandValue,
  type AluOutputs,
} from '../semantics.js';

/** The value of every signal in this cycle. */
export type Signals = Uint8Array;

/** A launch's values for one cell's slots. */
export type Overrides = Partial<Record<ParameterField, number>>;

export interface CellModel {
  /** At the start of a cycle: drives the outputs that show registers. */
  show?(signals: Signals): void;
  /** Once that part's inputs have settled: drives the other outputs. */
  evaluate(signals: Signals, part: Part): void;
  /** At the clock edge. It changes no signal, so the order of cells does not matter. */
  clock(signals: Signals): void;
}

export function readFlag(signals: Signals, { signal, invert }: FlagRead): number {
  return signals[signal] ^ invert;
}

const IDLE_ALU: AluOutputs = { result: 0, carry: 0, sign: 0, shiftOut: 0 };

/** The A and B inputs of a basic or multiplier cell. A constant is a register that never loads. */
class Operands {
  private heldA: number;
  private heldB: number;

  constructor(
    private readonly cell: CircuitCell<BasicFunction | MultiplierFunction>,
    overrides: Overrides,
  ) {
    this.heldA = overrides.a ?? cell.fn.a.value;
    this.heldB = overrides.b ?? cell.fn.b.value;
  }

  a(signals: Signals, y = 0): number {
    return operandValue(this.cell.fn.a, signals[this.cell.wordIn.a], this.heldA, y);
  }

  b(signals: Signals, y = 0): number {
    return operandValue(this.cell.fn.b, signals[this.cell.wordIn.b], this.heldB, y);
  }

  clock(signals: Signals, enable: number): void {
    const { fn, wordIn } = this.cell;
    if (fn.a.mode === 'register') this.heldA = clocked(fn.a, enable, this.heldA, signals[wordIn.a]);
    if (fn.b.mode === 'register') this.heldB = clocked(fn.b, enable, this.heldB, signals[wordIn.b]);
  }
}

export class BasicModel implements CellModel {
  /** The Y register. */
  y: number;
  lower: BasicModel | undefined;
  upper: BasicModel | undefined;
  private carry = 0;
  private sign = 0;
  private shiftOut = 0;
  private alu = IDLE_ALU;
  private shifted = 0;
  private readonly operands: Operands;
  private readonly select: FlagRead;
  private readonly carryIn: FlagRead;

  constructor(
    readonly cell: CircuitCell<BasicFunction>,
    overrides: Overrides,
  ) {
    const level = ({ signal, invert }: FlagRead, value: number = invert): FlagRead => ({
      signal,
      invert: value & 1 ? 1 : 0,
    });
    this.y = overrides.y ?? cell.fn.y.value;
    this.operands = new Operands(cell, overrides);
    this.select = level(cell.flagIn.select, overrides.select);
    this.carryIn = level(cell.flagIn.carryIn, overrides.carryIn);
  }

  show(signals: Signals): void {
    const { fn, outputs } = this.cell;
    if (fn.y.registered) signals[outputs.y] = this.y;
    if (fn.carry.registered) signals[outputs.carry] = this.carry;
    if (fn.sign.registered) signals[outputs.sign] = this.sign;
    if (fn.shiftOut.registered) signals[outputs.shiftOut] = this.shiftOut;
  }

  evaluate(signals: Signals, part: Part): void {
    const { fn, outputs } = this.cell;
    const b = this.operands.b(signals, this.y);
    const select = readFlag(signals, this.select);
    const lower = this.lower?.alu ?? IDLE_ALU;
    if (part === 'core') {
      const a = this.operands.a(signals, this.y);
      const carryFlag = readFlag(signals, this.carryIn);
      this.alu = evaluateAlu(fn, { a, b, select, carryFlag, linkCarry: lower.carry });
      if (!fn.carry.registered) signals[outputs.carry] = this.alu.carry;
      if (!fn.sign.registered) signals[outputs.sign] = this.alu.sign;
      if (!fn.shiftOut.registered) signals[outputs.shiftOut] = this.alu.shiftOut;
    } else {
      const upper = this.upper?.alu ?? IDLE_ALU;
      this.shifted = evaluateShifter(fn, this.alu, { b, select, lowerResult: lower.result, upperResult: upper.result });
      if (!fn.y.registered) signals[outputs.y] = this.shifted;
    }
  }

  clock(signals: Signals): void {
    const { fn, flagIn } = this.cell;
    const enable = readFlag(signals, flagIn.enable);
    this.operands.clock(signals, enable);
    this.y = clocked(fn.y, enable, this.y, this.shifted);
    this.carry = clocked(fn.carry, enable, this.carry, this.alu.carry);
    this.sign = clocked(fn.sign, enable, this.sign, this.alu.sign);
    this.shiftOut = clocked(fn.shiftOut, enable, this.shiftOut, this.alu.shiftOut);
  }
}

export class MultiplierModel implements CellModel {
  private lo = 0;
  private hi = 0;
  private product = 0;
  private readonly operands: Operands;

  constructor(
    private readonly cell: CircuitCell<MultiplierFunction>,
    overrides: Overrides,
  ) {
    this.operands = new Operands(cell, overrides);
  }

  show(signals: Signals): void {
    const { fn, outputs } = this.cell;
    if (fn.lo.registered) signals[outputs.lo] = this.lo;
    if (fn.hi.registered) signals[outputs.hi] = this.hi;
  }

  evaluate(signals: Signals): void {
    const { fn, outputs } = this.cell;
    this.product = evaluateMultiplier(fn, this.operands.a(signals), this.operands.b(signals));
    if (!fn.lo.registered) signals[outputs.lo] = this.product & 0xff;
    if (!fn.hi.registered) signals[outputs.hi] = this.product >> 8;
  }

  clock(signals: Signals): void {
    const { fn, flagIn } = this.cell;
    const enable = readFlag(signals, flagIn.enable);
    this.operands.clock(signals, enable);
    this.lo = clocked(fn.lo, enable, this.lo, this.product & 0xff);
    this.hi = clocked(fn.hi, enable, this.hi, this.product >> 8);
  }
}

export class RegisterModel implements CellModel {
  private counter = 0;
  private readonly contents: Uint8Array;
  private readonly indexBits: number;
  private readonly flagOutputs: readonly number[];

  constructor(private readonly cell: CircuitCell<RegisterFunction>) {
    this.contents = Uint8Array.from(cell.fn.contents);
    this.indexBits = Math.log2(this.contents.length);
    this.flagOutputs = PINS.register.flagOut.map((pin) => cell.outputs[pin]);
  }

  evaluate(signals: Signals): void {
    const { fn, wordIn, flagIn, outputs } = this.cell;
    const address = signals[wordIn.readAddress];
    const enabled = isEnabled(fn.read, readFlag(signals, flagIn.readEnable), address >> this.indexBits);
    const q = enabled ? this.contents[fn.readAtCounter ? this.counter : address % this.contents.length] : 0;
    signals[outputs.q] = q;
    for (let bit = 0; bit < 8; bit++) signals[this.flagOutputs[bit]] = (q >> bit) & 1;
  }

  clock(signals: Signals): void {
    const { fn, wordIn, flagIn } = this.cell;
    const address = signals[wordIn.writeAddress];
    if (!isEnabled(fn.write, readFlag(signals, flagIn.writeEnable), address >> this.indexBits)) return;
    this.contents[fn.writeAtCounter ? this.counter : address % this.contents.length] = signals[wordIn.data];
    this.counter = nextCounter(fn, this.counter);
  }
}

export class MemoryModel implements CellModel {
  private readonly indexBits: number;

  constructor(
    private readonly cell: CircuitCell<MemoryFunction>,
    private readonly contents: Uint8Array,
  ) {
    this.indexBits = Math.log2(contents.length);
  }

  evaluate(signals: Signals): void {
    const { fn, flagIn, outputs } = this.cell;
    const address = this.address(signals);
    const enabled = isEnabled(fn.read, readFlag(signals, flagIn.readEnable), address >> this.indexBits);
    signals[outputs.q] = enabled ? this.contents[address % this.contents.length] : 0;
  }

  clock(signals: Signals): void {
    const { fn, wordIn, flagIn } = this.cell;
    const address = this.address(signals);
    if (isEnabled(fn.write, readFlag(signals, flagIn.writeEnable), address >> this.indexBits)) {
      this.contents[address % this.contents.length] = signals[wordIn.data];
    }
  }

  private address(signals: Signals): number {
    const { wordIn } = this.cell;
    return (signals[wordIn.page] << 8) | signals[wordIn.address];
  }
}
