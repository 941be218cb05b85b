/** The delays through one cell. Static timing and the pipeliner both read them here. */
import type { Architecture } from '../../fabric/architecture.js';
import {
  PINS,
  type BasicFunction,
  type CellFunction,
  type FlagInPin,
  type FlagOutPin,
  type MemoryFunction,
  type MultiplierFunction,
  type OutputRegister,
  type RegisterFunction,
  type WordInPin,
  type WordOutPin,
} from '../../fabric/cells.js';
import { isArithmetic } from '../../fabric/semantics.js';

export type Delays = Architecture['delays'];

/** `state` is what the cell holds at the start of a cycle. `lower` and `upper` are those neighbours' `link`. */
export type ArcStart = WordInPin | FlagInPin | 'lower' | 'upper' | 'state';
/** `link` is the ALU's carry and result, as linked neighbours see them. `register` is an output's own register. */
export type ArcEnd = WordOutPin | FlagOutPin | 'link' | 'register';

export interface Arc {
  readonly from: ArcStart;
  readonly to: ArcEnd;
  readonly ns: number;
}

type Cause = Omit<Arc, 'to'>;

/**
 * The combinational arcs of a cell. An input that starts no arc ends its paths, and an output that ends none starts
 * them at time 0. Every path also pays `delays.register` once.
 */
export function cellArcs(fn: CellFunction, delays: Delays): Arc[] {
  switch (fn.kind) {
    case 'basic':
      return basicArcs(fn, delays);
    case 'multiplier':
      return multiplierArcs(fn, delays);
    case 'register':
      return registerArcs(fn, delays);
    case 'memory':
      return memoryArcs(fn, delays);
  }
}

function causes(ns: number, used: Partial<Record<ArcStart, boolean>>): Cause[] {
  return (Object.keys(used) as ArcStart[]).filter((from) => used[from]).map((from) => ({ from, ns }));
}

function reach(inputs: readonly Cause[], output: ArcEnd, register?: OutputRegister): Arc[] {
  return inputs.map((cause) => ({ ...cause, to: register?.registered ? 'register' : output }));
}

function operands({ a, b }: BasicFunction | MultiplierFunction): Partial<Record<ArcStart, boolean>> {
  return { state: true, a: a.mode === 'bypass', b: b.mode === 'bypass' };
}

function basicArcs(fn: BasicFunction, delays: Delays): Arc[] {
  const carryIn = isArithmetic(fn) ? fn.carryIn : 'zero';
  const select = fn.clearA || fn.op === 'addsub' || fn.op === 'mux' || carryIn === 'select';
  const alu = [
    ...causes(fn.added?.delay ?? delays.basic, { ...operands(fn), select, carryIn: carryIn === 'flag' }),
    ...causes(delays.link, { lower: carryIn === 'link' }),
  ];
  const [left, right] = fn.shift === 'b' ? [true, true] : [fn.shift > 0, fn.shift < 0];
  const shiftedIn = [
    ...causes(delays.basic, { select: fn.fill === 'select' && (left || right) }),
    ...causes(delays.link, { lower: fn.fill === 'link' && left, upper: fn.fill === 'link' && right }),
  ];
  return [
    ...reach(alu, 'link'),
    ...PINS.basic.flagOut.flatMap((flag) => reach(alu, flag, fn[flag])),
    ...reach([...alu, ...shiftedIn], 'y', fn.y),
  ];
}

function multiplierArcs(fn: MultiplierFunction, delays: Delays): Arc[] {
  const product = causes(delays.multiplier, operands(fn));
  return PINS.multiplier.wordOut.flatMap((byte) => reach(product, byte, fn[byte]));
}

function registerArcs({ read, readAtCounter }: RegisterFunction, delays: Delays): Arc[] {
  if (read.mode === 'never') return [];
  const readAddress = !readAtCounter || read.mode === 'match';
  const data = causes(delays.registerRead, { state: true, readAddress, readEnable: read.mode === 'flag' });
  return [...PINS.register.wordOut, ...PINS.register.flagOut].flatMap((output) => reach(data, output));
}

function memoryArcs({ read, isDeep }: MemoryFunction, delays: Delays): Arc[] {
  if (read.mode === 'never') return [];
  const used = { state: true, address: true, page: read.mode === 'match' || isDeep, readEnable: read.mode === 'flag' };
  return reach(causes(delays.memoryRead, used), 'q');
}
