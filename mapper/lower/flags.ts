/** Turns bits into flags, and builds logic on them. */
import { inverted, type Input, type Wire } from '../circuit/circuit.js';
import { canExtendSign, FLAGS_A_CELL } from '../circuit/properties.js';
import type { ParameterBit } from '../netlist.js';
import { bitsOf, flagOperand, isConstant, isVarying, keyOf, not, same, wordOperand } from './bits.js';
import type { Bit, ParamBit, SignalBit } from './bits.js';
import type { Builder } from './builder.js';
import type { Place } from './known-bits.js';
import { tableDomain, tableFlag, tabulateCall } from './tabulate.js';

export function parameterBit(bit: 0 | 1 | ParamBit): ParameterBit {
  return typeof bit === 'number' ? bit : { param: bit.param, addend: bit.addend, bit: bit.bit, invert: bit.invert };
}

/** A flag that carries the bit. It is free where the cell that makes the bit has an output to spare. */
export function flagOf(builder: Builder, bit: Bit): Input {
  if (isConstant(bit)) return { bits: [parameterBit(bit)] };
  const found = builder.known.findFlag(bit);
  if (found) return found;
  if (bit.kind === 'signal' && bit.invert) return inverted(flagOf(builder, not(bit)));
  const flag = (bit.kind === 'table' ? tableFlag(builder, bit.domain, bit) : extract(builder, bit)) as Wire;
  builder.known.learn(flag.signal, [flag.invert ? not(bit) : bit]);
  return flag;
}

function extract(builder: Builder, bit: SignalBit): Input {
  for (const place of builder.known.placesOf(bit, 'word')) {
    const flag = claimOutput(builder, place);
    if (flag) return flag;
  }
  const domain = tableDomain(builder, [bit]);
  if (domain) return tableFlag(builder, domain, bit);
  return flagOf(builder, builder.use('bit_test', [wordOperand(bit.signal)], [BigInt(bit.index)])[0]);
}

/** An idle flag output of the cell that makes a bit. */
function claimOutput(builder: Builder, { signal: { unit }, index }: Place): Wire | undefined {
  if (unit.kind === 'table' || unit.kind === 'ring') {
    return Object.keys(unit.outputs).length <= FLAGS_A_CELL ? builder.flag(unit, `q${index}`) : undefined;
  }
  if (unit.kind !== 'basic' || unit.shift === 'b') return undefined;
  const unshifted = index - unit.shift;
  if (unshifted === 7 && canExtendSign(unit)) {
    unit.signedA = unit.signedB = true;
    return builder.flag(unit, 'sign');
  }
  if (unshifted < 0 || unshifted > 7 || (unit.shiftOutBit ?? unshifted) !== unshifted) return undefined;
  unit.shiftOutBit = unshifted;
  return builder.flag(unit, 'shiftOut');
}

function tabulated(builder: Builder, a: Bit, b: Bit, gate: (a: bigint, b: bigint) => bigint): Bit | undefined {
  const domain = tableDomain(builder, [a, b]);
  const args = [a, b].map((bit) => flagOperand(bit).value);
  return domain && tabulateCall(domain, args, ([x, y]) => gate(x, y))[0];
}

function gateCell(builder: Builder, name: string, a: Bit, b: Bit): Bit {
  const ordered = keyOf(a) < keyOf(b) ? [a, b] : [b, a];
  return builder.use(name, ordered.map(flagOperand), [0n])[0];
}

/** A table's read enable is an AND gate that costs no basic cell, and that several columns can share. */
export function gatedTable(builder: Builder, bit: Bit, enable: Bit): Bit | undefined {
  const domain = tableDomain(builder, [bit]);
  if (domain?.kind !== 'address' || !isVarying(enable)) return undefined;
  return builder.once(`${keyOf(bit)} if ${keyOf(enable)}`, () => bitsOf(tableFlag(builder, domain, bit, enable)))[0];
}

function isTabled(bit: Bit): boolean {
  return isVarying(bit) && bit.kind === 'table';
}

export function and(builder: Builder, a: Bit, b: Bit): Bit {
  if (a === 0 || b === 0 || same(a, not(b))) return 0;
  if (a === 1 || same(a, b)) return b;
  if (b === 1) return a;
  return (
    tabulated(builder, a, b, (x, y) => x & y) ??
    (isTabled(a) ? gatedTable(builder, a, b) : undefined) ??
    (isTabled(b) ? gatedTable(builder, b, a) : undefined) ??
    gateCell(builder, 'flag_and', a, b)
  );
}

export function or(builder: Builder, a: Bit, b: Bit): Bit {
  return not(and(builder, not(a), not(b)));
}

export function xor(builder: Builder, a: Bit, b: Bit): Bit {
  if (typeof a === 'number') return a ? not(b) : b;
  if (typeof b === 'number') return b ? not(a) : a;
  if (same(a, b)) return 0;
  if (same(a, not(b))) return 1;
  return tabulated(builder, a, b, (x, y) => x ^ y) ?? gateCell(builder, 'flag_xor', a, b);
}

export function selectBit(builder: Builder, condition: Bit, ifTrue: Bit, ifFalse: Bit): Bit {
  if (same(ifTrue, ifFalse)) return ifTrue;
  if (ifTrue === 1 || same(ifTrue, condition)) return or(builder, condition, ifFalse);
  if (ifFalse === 1 || same(ifFalse, not(condition))) return or(builder, not(condition), ifTrue);
  if (same(ifTrue, not(ifFalse))) return xor(builder, condition, ifFalse);
  const bits = [condition, ifTrue, ifFalse];
  const needsThreeGates = bits.every((bit) => isVarying(bit) && bit.kind === 'signal' && !tableDomain(builder, [bit]));
  const areApart = !same(ifTrue, not(condition)) && !same(ifFalse, condition);
  if (needsThreeGates && areApart) return builder.use('flag_select', bits.map(flagOperand), [0n])[0];
  return or(builder, and(builder, condition, ifTrue), and(builder, not(condition), ifFalse));
}
