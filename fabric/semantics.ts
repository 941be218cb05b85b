/** What each cell computes within a cycle, as pure functions. Words are 0 to 255, and flags 0 or 1. */
import type { BasicFunction, Enable, MultiplierFunction, Operand, RegisterFunction } from './cells.js';
import { behaviourOf } from './operations/added.js';
import { pairIndex } from './operations/behaviour.js';

/** What a basic cell's ALU sees. `a` and `b` are the operands' values: a line, a register or a constant. */
export interface AluInputs {
  readonly a: number;
  readonly b: number;
  readonly select: number;
  readonly carryFlag: number;
  /** The lower neighbour's carry; 0 without one. */
  readonly linkCarry: number;
}

/** Before the flags' registers. */
export interface AluOutputs {
  /** The unshifted byte, which links carry. */
  readonly result: number;
  readonly carry: number;
  readonly sign: number;
  readonly shiftOut: number;
}

/** The linked neighbours' ALU results; 0 without one. */
export interface LinkedResults {
  readonly lowerResult: number;
  readonly upperResult: number;
}

export function isArithmetic({ op }: BasicFunction): boolean {
  return op === 'add' || op === 'sub' || op === 'addsub';
}

/** The byte that an operand gives, from its line, its own register (which holds a constant too) and the Y register. */
export function operandValue(operand: Operand, line: number, register: number, y: number): number {
  switch (operand.mode) {
    case 'bypass':
      return line;
    case 'register':
    case 'constant':
      return register;
    case 'self':
      return y;
  }
}

/** A register's value after the clock edge. */
export function clocked(register: { readonly enabled: boolean }, enable: number, held: number, input: number): number {
  return register.enabled && !enable ? held : input;
}

function extend(byte: number, { signed }: Operand): number {
  return signed ? (byte << 24) >> 24 : byte;
}

function carryIn(fn: BasicFunction, inputs: AluInputs): number {
  switch (fn.carryIn) {
    case 'zero':
      return 0;
    case 'one':
      return 1;
    case 'select':
      return inputs.select;
    case 'flag':
      return inputs.carryFlag;
    case 'link':
      return inputs.linkCarry;
  }
}

export function evaluateAlu(fn: BasicFunction, inputs: AluInputs): AluOutputs {
  const a = fn.clearA && inputs.select ? 0 : extend(inputs.a, fn.a);
  const b = extend(inputs.b, fn.b);
  let wide: number;
  let carry = 0;
  if (isArithmetic(fn)) {
    const addend = fn.op === 'sub' || (fn.op === 'addsub' && inputs.select) ? ~b : b;
    wide = a + addend + carryIn(fn, inputs);
    carry = ((a & 0xff) + (addend & 0xff) + carryIn(fn, inputs)) >> 8;
  } else if (fn.added) {
    wide = behaviourOf(fn.added).results[pairIndex(a, b)];
  } else if (fn.op === 'mux') {
    wide = inputs.select ? b : a;
  } else {
    wide = fn.op === 'and' ? a & b : a | b;
  }
  return { result: wide & 0xff, carry, sign: (wide >> 8) & 1, shiftOut: (wide >> fn.shiftOutBit) & 1 };
}

/** The shifter's output: Y before its register. */
export function evaluateShifter(
  fn: BasicFunction,
  alu: AluOutputs,
  inputs: Pick<AluInputs, 'b' | 'select'> & LinkedResults,
): number {
  const amount = fn.shift === 'b' ? (inputs.b << 29) >> 29 : fn.shift;
  let fill = 0;
  if (fn.fill === 'link') fill = amount < 0 ? inputs.upperResult : inputs.lowerResult;
  else if ((fn.fill === 'sign' && alu.sign) || (fn.fill === 'select' && inputs.select)) fill = 0xff;
  return (((fill << 16) | (alu.result << 8) | fill) >> (8 - amount)) & 0xff;
}

/** The ALU and the shifter together: every output before its register. */
export function evaluateBasic(fn: BasicFunction, inputs: AluInputs & LinkedResults): AluOutputs & { y: number } {
  const alu = evaluateAlu(fn, inputs);
  return { ...alu, y: evaluateShifter(fn, alu, inputs) };
}

/** The 16-bit product, of which `lo` and `hi` are the bytes. */
export function evaluateMultiplier(fn: MultiplierFunction, a: number, b: number): number {
  return (extend(a, fn.a) * extend(b, fn.b)) & 0xffff;
}

/** `compared` is the address's bits above those that pick a byte. */
export function isEnabled({ mode, value }: Enable, flag: number, compared: number): boolean {
  return mode === 'always' || (mode === 'flag' && flag === 1) || (mode === 'match' && compared === value);
}

/** A register cell's counter after a write. */
export function nextCounter({ length }: RegisterFunction, counter: number): number {
  return counter + 1 === length ? 0 : counter + 1;
}
