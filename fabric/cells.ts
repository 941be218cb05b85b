/** What a cell is configured to do, apart from where it sits and which lines it uses. */

export type CellKind = 'basic' | 'multiplier' | 'register' | 'memory';

/** A word input of a basic or multiplier cell. */
export interface Operand {
  /** `self` reads the cell's own Y register, and exists in basic cells only. */
  readonly mode: 'bypass' | 'register' | 'constant' | 'self';
  /** The register loads only while the enable flag is 1. */
  readonly enabled: boolean;
  readonly signed: boolean;
  /** The constant, or the register's initial value: 0 to 255. */
  readonly value: number;
}

/** An output's register. It is clocked whether or not the output shows it. */
export interface OutputRegister {
  /** The output shows the register rather than the value about to be stored in it. */
  readonly registered: boolean;
  readonly enabled: boolean;
}

export const STANDARD_OPS = ['add', 'sub', 'addsub', 'and', 'or', 'mux'] as const;

/** An operation that an architecture adds to the basic cell. */
export interface AddedOperation {
  readonly name: string;
  /** An expression on `a` and `b`. */
  readonly behaviour: string;
  /** Through a cell that does it, from a pin to any output, in nanoseconds. */
  readonly delay: number;
}

/**
 * Operands are extended to 9 bits, and `sign` is bit 8 of the ALU's result. `carry` leaves bit 7 of an add or
 * subtract, and is 0 for other operations. At most two of `a.value`, `b.value` and `y.value` may differ from 0.
 */
export interface BasicFunction {
  readonly kind: 'basic';
  /** `sub` is A + ~B + carry-in. `addsub` subtracts while select is 1. `mux` gives B while select is 1. */
  readonly op: (typeof STANDARD_OPS)[number] | 'added';
  /** Which one, where `op` is `added`. */
  readonly added?: AddedOperation;
  /** Select forces A to 0. Not with `addsub` or `mux`, which use select themselves. */
  readonly clearA: boolean;
  readonly a: Operand;
  readonly b: Operand;
  /** `link` is the lower neighbour's carry, never registered. */
  readonly carryIn: 'zero' | 'one' | 'select' | 'flag' | 'link';
  /** From -4 (right) to 3 (left), or `b` for B's low three bits as a signed number. */
  readonly shift: number | 'b';
  /** `link` takes the upper neighbour's ALU result on right shifts and the lower's on left ones; 0 without one. */
  readonly fill: 'zero' | 'sign' | 'select' | 'link';
  /** The bit of the ALU's result, 0 to 7, that the shift-out flag shows. */
  readonly shiftOutBit: number;
  readonly y: OutputRegister & { readonly value: number };
  /** Flag registers start at 0. */
  readonly carry: OutputRegister;
  readonly sign: OutputRegister;
  readonly shiftOut: OutputRegister;
}

/** The output registers start at 0. */
export interface MultiplierFunction {
  readonly kind: 'multiplier';
  readonly a: Operand;
  readonly b: Operand;
  readonly lo: OutputRegister;
  readonly hi: OutputRegister;
}

/** `match` compares with `value`: the bits of the address above those that pick a byte. */
export interface Enable {
  readonly mode: 'always' | 'never' | 'flag' | 'match';
  readonly value: number;
}

export interface RegisterFunction {
  readonly kind: 'register';
  readonly read: Enable;
  readonly write: Enable;
  /** Whether each port takes the cell's counter as its address, instead of a word input. */
  readonly readAtCounter: boolean;
  readonly writeAtCounter: boolean;
  /** From 1 to the cell's depth. The counter starts at 0, steps on each write, and wraps here. */
  readonly length: number;
  /** As many bytes as the cell's depth. */
  readonly contents: readonly number[];
}

/** Its address has 16 bits, of which `page` gives the high eight. */
export interface MemoryFunction {
  readonly kind: 'memory';
  /** It has over 256 bytes, so that `page` helps to pick one. */
  readonly isDeep?: boolean;
  readonly read: Enable;
  readonly write: Enable;
}

export type CellFunction = BasicFunction | MultiplierFunction | RegisterFunction | MemoryFunction;

/** The pins of each kind of cell. A word input that is not connected reads 0. */
export const PINS = {
  basic: {
    wordIn: ['a', 'b'],
    flagIn: ['select', 'carryIn', 'enable'],
    wordOut: ['y'],
    flagOut: ['carry', 'sign', 'shiftOut'],
  },
  multiplier: { wordIn: ['a', 'b'], flagIn: ['enable'], wordOut: ['lo', 'hi'], flagOut: [] },
  register: {
    wordIn: ['readAddress', 'writeAddress', 'data'],
    flagIn: ['readEnable', 'writeEnable'],
    wordOut: ['q'],
    flagOut: ['q0', 'q1', 'q2', 'q3', 'q4', 'q5', 'q6', 'q7'],
  },
  memory: { wordIn: ['address', 'data', 'page'], flagIn: ['readEnable', 'writeEnable'], wordOut: ['q'], flagOut: [] },
} as const;

export type WordInPin = (typeof PINS)[CellKind]['wordIn'][number];
export type FlagInPin = (typeof PINS)[CellKind]['flagIn'][number];
export type WordOutPin = (typeof PINS)[CellKind]['wordOut'][number];
export type FlagOutPin = (typeof PINS)[CellKind]['flagOut'][number];

/** A constant or initial value that the host sets at each launch: a byte, or the level of a constant flag input. */
export type ParameterField = 'a' | 'b' | 'y' | 'select' | 'carryIn';
