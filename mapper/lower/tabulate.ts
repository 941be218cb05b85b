/**
 * Keeps functions of one small value as truth tables, so that any number of operations on it cost one register cell.
 *
 *     phase == 2 || phase > 5   →   one column of a table that `phase` addresses
 */
import { fixedValue, type Wire } from '../circuit/circuit.js';
import { leastCommonMultiple } from '../numbers.js';
import { bitOf, domainKey, flagOperand, isVarying, numberOf, trimmed, widthOf, wordOperand } from './bits.js';
import type { Bit, Domain, Value, Wanted } from './bits.js';
import type { Builder } from './builder.js';

/** The most entries of a truth table. An array whose register cells have fewer has a smaller `Library.tableSize`. */
export const TABLE_SIZE = 16;
export const ADDRESS_BITS = 4;

/** The truth table of each address bit. */
const ADDRESS_TRUTH = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

function domainOf(bit: Bit, size: number): Domain | undefined {
  if (!isVarying(bit)) return undefined;
  if (bit.kind === 'table') return bit.domain;
  const addresses = bit.signal.kind === 'word' && 2 ** bit.index < size;
  return addresses ? { kind: 'address', size, address: bit.signal } : undefined;
}

export function isFreeRing(domain: Domain): boolean {
  return domain.kind === 'ring' && fixedValue(domain.enable) === 1;
}

/** A domain of which all these bits are functions, if there is one and any of them varies. */
export function commonDomain({ library: { tableSize } }: Builder, bits: readonly Bit[]): Domain | undefined {
  let common: Domain | undefined;
  for (const bit of bits) {
    if (typeof bit === 'number') continue;
    const domain = domainOf(bit, tableSize);
    if (!domain) return undefined;
    if (common && isFreeRing(common) && isFreeRing(domain)) {
      common = { ...domain, size: leastCommonMultiple(common.size, domain.size) };
      if (common.size > tableSize) return undefined;
    } else if (common && domainKey(common) !== domainKey(domain)) return undefined;
    else common = domain;
  }
  return common;
}

/** The same, if the array has cells for tables. */
export function tableDomain(builder: Builder, bits: readonly Bit[]): Domain | undefined {
  return builder.has('register') ? commonDomain(builder, bits) : undefined;
}

/** A bit of a common domain, where that domain is at `position`. */
export function bitWhere(bit: Bit, position: number): 0 | 1 {
  if (!isVarying(bit)) return bit as 0 | 1;
  const set = bit.kind === 'table' ? bit.truth >> (position % bit.domain.size) : (position >> bit.index) ^ +bit.invert;
  return (set & 1) as 0 | 1;
}

function tableBit(domain: Domain, truth: number): Bit {
  const all = 2 ** domain.size - 1;
  if (truth === 0 || truth === all) return truth ? 1 : 0;
  const index = ADDRESS_TRUTH.findIndex((column) => (column & all) === truth || (~column & all) === truth);
  if (domain.kind === 'ring' || index < 0) return { kind: 'table', domain, truth };
  return { kind: 'signal', signal: domain.address, index, invert: truth !== (ADDRESS_TRUTH[index] & all) };
}

/** The value that `entry` gives at each position of a domain. */
export function tabulate(domain: Domain, entry: (position: number) => bigint): Value {
  const entries = Array.from({ length: domain.size }, (_, position) => entry(position));
  const length = 1 + Math.max(...entries.map((value) => widthOf({ lo: value, hi: value })));
  const column = (bit: number): number =>
    entries.reduce((truth, value, position) => truth | (Number((value >> BigInt(bit)) & 1n) << position), 0);
  return trimmed(Array.from({ length }, (_, bit) => tableBit(domain, column(bit))));
}

/** Applies a function to values of a common domain. */
export function tabulateCall(domain: Domain, args: readonly Value[], call: (args: bigint[]) => bigint): Value {
  return tabulate(domain, (position) => call(args.map((arg) => numberOf(arg.map((bit) => bitWhere(bit, position)))!)));
}

/** Spends a register cell on up to eight bits of a domain. A table, but no ring, gives 0 unless `enable` is 1. */
export function tableWord(builder: Builder, domain: Domain, wanted: Wanted, enable: Bit = 1): Wire {
  const entries = Array.from({ length: domain.kind === 'ring' ? domain.size : TABLE_SIZE }, (_, position) =>
    BigInt(wanted.reduce<number>((byte, bit, index) => byte | (bitWhere(bit ?? 0, position) << index), 0)),
  );
  const [first] =
    domain.kind === 'ring'
      ? builder.use('control_signal', [flagOperand(bitOf(domain.enable))], [entries])
      : builder.use('small_table', [wordOperand(domain.address), flagOperand(enable)], [entries]);
  if (!isVarying(first) || first.kind !== 'signal') throw new Error('a table macrocell must give its cell’s output');
  return { signal: first.signal, invert: false };
}

/** Spends part of a register cell on one flag. Flags that are needed in the same cycle share a cell in the end. */
export function tableFlag(builder: Builder, domain: Domain, bit: Bit, enable: Bit = 1): Wire {
  return builder.flag(tableWord(builder, domain, [bit], enable).signal.unit, 'q0');
}
