/** The expressions that move one field between a value and the packed bytes `bytes[at…]`. */
import type { Field } from '../../frontend/graph.js';

/** The part of a field that lies in one byte of its item. */
export interface Slice {
  readonly byte: number;
  /** The field's bits that it holds begin here. */
  readonly from: number;
  readonly bits: number;
  /** They begin at this bit of the byte. */
  readonly shift: number;
}

const INT_BITS = 32;
const SAFE_BITS = 53;

export function valueType({ type }: Field): 'number' | 'bigint' {
  return type.bits > SAFE_BITS ? 'bigint' : 'number';
}

/** A field that crosses bytes begins on one. */
export function slicesOf({ type, offset }: Field): Slice[] {
  return Array.from({ length: Math.ceil(type.bits / 8) }, (_, index) => ({
    byte: (offset >> 3) + index,
    from: 8 * index,
    bits: Math.min(8, type.bits - 8 * index),
    shift: offset & 7,
  }));
}

export function byteAt(byte: number): string {
  return byte === 0 ? 'bytes[at]' : `bytes[at + ${byte}]`;
}

export function maskOf({ bits }: Slice): number {
  return (1 << bits) - 1;
}

/** A slice of `value`, in its place in the byte. The store itself drops what lies above the byte. */
export function sliceCode(field: Field, slice: Slice, value: string): string {
  const lowest = fromBit(field, value, slice.from);
  const masked = slice.shift + slice.bits === 8 ? lowest : `(${lowest} & ${maskOf(slice)})`;
  return shifted(masked, '<<', slice.shift);
}

function fromBit(field: Field, value: string, bit: number): string {
  if (valueType(field) === 'bigint') return `Number((${value} >> ${bit}n) & 255n)`;
  return field.type.bits > INT_BITS && bit > 0 ? `Math.floor(${value} / 2 ** ${bit})` : shifted(value, '>>', bit);
}

export function readCode(field: Field): string {
  const { bits, signed } = field.type;
  const slices = slicesOf(field);
  const parts = slices.map((slice, index) => readSlice(slice, signed && index === slices.length - 1));
  const weighted = (part: string, index: number): string => {
    if (valueType(field) === 'bigint') return `(BigInt(${part}) << ${8 * index}n)`;
    return bits >= INT_BITS && index > 0 ? `${part} * 2 ** ${8 * index}` : shifted(part, '<<', 8 * index);
  };
  return parts.map(weighted).join(bits >= INT_BITS ? ' + ' : ' | ');
}

function readSlice(slice: Slice, signed: boolean): string {
  const { byte, bits, shift } = slice;
  if (signed) return `((${byteAt(byte)} << ${INT_BITS - shift - bits}) >> ${INT_BITS - bits})`;
  const lowest = shifted(byteAt(byte), '>>', shift);
  return shift + bits === 8 ? lowest : `(${lowest} & ${maskOf(slice)})`;
}

function shifted(code: string, operator: '<<' | '>>', amount: number): string {
  return amount === 0 ? code : `(${code} ${operator} ${amount})`;
}
