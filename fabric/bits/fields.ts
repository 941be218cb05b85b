/** Fields of configuration bits. Bit `n` is bit `n % 8` of byte `n / 8`, and a field's low bit comes first. */
import { FabricError } from '../errors.js';

/** What a code stands for. `undefined` is "none", and a number in a pin's field is a line of the device. */
export type Meaning = string | number | boolean | undefined;

export interface Field {
  /** The path of its value in the object that the record stores, such as `fn.a.mode`. */
  readonly name: string;
  /** From the start of its record. */
  readonly offset: number;
  readonly width: number;
  /** What each code means, from 0. Higher codes are reserved. */
  readonly codes: readonly Meaning[];
}

/** The fields of one cell, flag multiplexer or port. All zeros leave it idle. */
export interface BitRecord {
  /** What messages call it. */
  readonly name: string;
  readonly offset: number;
  readonly width: number;
  readonly fields: readonly Field[];
}

/** A field before it has a place. `room` is the number of codes that its width allows for, if more than it has here. */
export type FieldSpec = readonly [name: string, codes: readonly Meaning[], room?: number];

export function packFields(name: string, offset: number, specs: readonly FieldSpec[]): BitRecord {
  let width = 0;
  const fields = specs.map(([path, codes, room = codes.length]) => {
    const field = { name: path, offset: width, width: 32 - Math.clz32(room - 1), codes };
    width += field.width;
    return field;
  });
  return { name, offset, width, fields };
}

export function readBits(bits: Uint8Array, offset: number, width: number): number {
  let value = 0;
  for (let bit = offset + width - 1; bit >= offset; bit--) value = (value << 1) | ((bits[bit >> 3] >> (bit & 7)) & 1);
  return value;
}

export function writeBits(bits: Uint8Array, offset: number, width: number, value: number): void {
  for (let bit = offset; bit < offset + width; bit++, value >>= 1) {
    bits[bit >> 3] = (bits[bit >> 3] & ~(1 << (bit & 7))) | ((value & 1) << (bit & 7));
  }
}

/** The places of the bits that are 1, from `offset`. */
export function findOnes(bits: Uint8Array, offset: number, width: number): number[] {
  const ones: number[] = [];
  for (let bit = offset; bit < offset + width; bit++) {
    const rest = bits[bit >> 3] >> (bit & 7);
    if (rest === 0) bit |= 7;
    else if (rest & 1) ones.push(bit - offset);
  }
  return ones;
}

export function isIdle(bits: Uint8Array, { offset, width }: BitRecord): boolean {
  for (let bit = offset; bit < offset + width; bit++) if ((bits[bit >> 3] >> (bit & 7)) & 1) return false;
  return true;
}

type Tree = { [key: string]: Tree | Meaning };

/** Stores each field's value, found in `source` by its path. What `source` lacks takes code 0. */
export function writeRecord(bits: Uint8Array, record: BitRecord, source: object): void {
  for (const { name, offset, width, codes } of record.fields) {
    const value = pathOf(name).reduce<Tree | Meaning>((node, key) => (node as Tree)?.[key], source as Tree);
    const code = value === undefined ? 0 : codes.indexOf(value as Meaning);
    if (code < 0) throw new FabricError(`${record.name}: \`${name}\` cannot be ${value}`);
    writeBits(bits, record.offset + offset, width, code);
  }
}

/** The object whose paths are the record's fields, without those that are "none". Numeric keys make arrays. */
export function readRecord<T>(bits: Uint8Array, record: BitRecord): T {
  const root: Tree = {};
  for (const { name, offset, width, codes } of record.fields) {
    const code = readBits(bits, record.offset + offset, width);
    if (code >= codes.length) {
      throw new FabricError(
        `${record.name}: \`${name}\` has the reserved code ${code} (bit ${record.offset + offset})`,
      );
    }
    const path = pathOf(name);
    let node = root;
    for (let depth = 1; depth < path.length; depth++) {
      node = (node[path[depth - 1]] ??= (/^\d/.test(path[depth]) ? [] : {}) as Tree) as Tree;
    }
    if (codes[code] !== undefined) node[path[path.length - 1]] = codes[code];
  }
  return root as T;
}

const paths = new Map<string, readonly string[]>();

function pathOf(name: string): readonly string[] {
  if (!paths.has(name)) paths.set(name, name.split('.'));
  return paths.get(name)!;
}
