/** Constant tables: in register cells while two suffice, and in memory cells beyond. */
import { rangeOfValues } from '../../frontend/dataflow/ranges.js';
import { inputKey, TRUE, type Unit } from '../circuit/circuit.js';
import {
  bytesFor,
  constantValue,
  numberOf,
  operandOf,
  sizeOf,
  slice,
  trimmed,
  wantedByte,
  widthOf,
  wrapped,
  type Bit,
  type Value,
} from './bits.js';
import type { Builder } from './builder.js';
import { isAtHand, wordOf } from './bytes.js';
import { memoryTable } from './cells.js';
import { selectAmong } from './logic.js';
import { tableDomain, tabulate, tabulateCall } from './tabulate.js';

/** Two register cells and a multiplexer are smaller than a memory cell, and the host need not load them. */
const MAX_PAGES = 2;
const MAX_REGISTER_CELLS = 8;

export interface Column {
  readonly entries: readonly bigint[];
  readonly name: string;
}

export function lookUp(builder: Builder, index: Value, entries: readonly bigint[], name: string): Value {
  return lookUpAll(builder, index, [{ entries, name }])[0];
}

/** Looks one index up in several tables, whose entries share bytes where they are narrow. */
export function lookUpAll(builder: Builder, index: Value, columns: readonly Column[]): Value[] {
  const length = Math.max(...columns.map(({ entries }) => entries.length));
  const bits = slice(index, 0, Math.min(sizeOf(index), widthOf({ lo: 0n, hi: BigInt(length - 1) })));
  const address = wrapped(bits.length ? bits : [0], bits.length, false);
  const fixed = numberOf(address);
  if (fixed !== undefined) return columns.map(({ entries }) => constantValue(entries[Number(fixed)] ?? 0n));
  const domain = tableDomain(builder, address);
  if (domain) return columns.map(({ entries }) => tabulateCall(domain, [address], ([at]) => entries[Number(at)] ?? 0n));
  if (bits.length <= (builder.has('register') ? Math.log2(builder.library.tableSize) : 2))
    return columns.map(({ entries }) => inRegisters(builder, bits, entries));
  return lookUpPacked(builder, bits, columns, length);
}

/** Packs the columns into rows of bytes, reads each byte from cells of its own, and unpacks the row. */
function lookUpPacked(builder: Builder, bits: readonly Bit[], columns: readonly Column[], length: number): Value[] {
  const fields = pack(columns);
  const bytes = Math.max(0, ...fields.map(({ offset, width }) => bytesFor(offset + width)));
  const rows = Array.from({ length }, (_, row) =>
    fields.reduce(
      (all, { entries, offset, width }) => all | (BigInt.asUintN(width, entries[row] ?? 0n) << BigInt(offset)),
      0n,
    ),
  );
  const pages = Math.ceil(length / builder.library.depths.register);
  const fitsRegisters = builder.has('register') && pages <= MAX_PAGES && bytes * pages <= MAX_REGISTER_CELLS;
  const small = fitsRegisters || !builder.has('memory');
  const read = Array.from({ length: bytes }, (_, byte) => {
    const contents = rows.map((row) => (row >> BigInt(8 * byte)) & 255n);
    const { name } = fields.find(({ offset, width }) => offset + width > 8 * byte && offset < 8 * byte + 8)!;
    const value = small
      ? inRegisters(builder, bits, contents)
      : builder.at({ ...builder.origin, name }, () => inMemory(builder, bits, contents));
    const used = contents.reduce((all, entry) => all | entry, 0n);
    return slice(builder.known.narrow(value, { lo: 0n, hi: used }), 0, 8);
  }).flat();
  return fields.map(({ offset, width, signed }) => wrapped([...read.slice(offset), 0], width, signed));
}

interface Field extends Column {
  readonly offset: number;
  readonly width: number;
  readonly signed: boolean;
}

/** First fit, widest first. In a shared byte the narrowest lie lowest, where they can address a register cell. */
function pack(columns: readonly Column[]): Field[] {
  const fields = columns.map((column) => {
    const range = rangeOfValues(column.entries);
    return { ...column, width: widthOf(range), signed: range.lo < 0n, offset: 0 };
  });
  const bins: (typeof fields)[] = [];
  const used = (bin: typeof fields): number => bin.reduce((total, { width }) => total + width, 0);
  for (const field of fields.toSorted((a, b) => b.width - a.width)) {
    const bin = bins.find((other) => used(other) + field.width <= 8 * bytesFor(used(other)));
    if (!bin) bins.push([field]);
    else if (bin[0].width > 8) bin.push(field);
    else bin.unshift(field);
  }
  let offset = 0;
  for (const bin of bins) {
    for (const field of bin) {
      field.offset = offset;
      offset += field.width;
    }
    offset = 8 * bytesFor(offset);
  }
  return fields;
}

/** Reads each page of `size` entries with `read`, and picks one by the index's high bits. */
function paged(
  builder: Builder,
  index: readonly Bit[],
  entries: readonly bigint[],
  size: number,
  read: (page: readonly bigint[]) => Value,
): Value {
  const page = (number: number): Value | undefined => {
    const contents = entries.slice(number * size, (number + 1) * size);
    if (contents.length === 0) return undefined;
    return contents.every((entry) => entry === contents[0]) ? constantValue(contents[0]) : read(contents);
  };
  return selectAmong(builder, index.slice(Math.log2(size)), page, Infinity) ?? [0];
}

/** Without register cells, a tree of multiplexers picks among the entries. */
function inRegisters(builder: Builder, index: readonly Bit[], entries: readonly bigint[]): Value {
  const { tableSize, depths } = builder.library;
  const bits = Math.min(index.length, Math.log2(depths.register));
  if (bits === 1 || !builder.has('register')) {
    return selectAmong(
      builder,
      index,
      (at) => (at < entries.length ? constantValue(entries[at]) : undefined),
      Infinity,
    )!;
  }
  const address = builder.driven(wordOf(builder, wantedByte(index, 0, bits)));
  if (2 ** bits > tableSize) {
    return paged(builder, index, entries, depths.register, (page) => {
      const contents = Array.from({ length: depths.register }, (_, at) => Number(page[at % 2 ** bits] ?? 0n));
      return builder.once(`table ${address.signal.id} ${contents}`, () =>
        byteFrom(builder, builder.add({ kind: 'table', contents }, { address, enable: TRUE })),
      );
    });
  }
  const domain = { kind: 'address', size: tableSize, address: address.signal } as const;
  return paged(builder, index, entries, tableSize, (page) => tabulate(domain, (at) => page[at % 2 ** bits] ?? 0n));
}

/** The host loads every byte of the contents. They repeat through the cell only where that spares the address a mask. */
function inMemory(builder: Builder, index: readonly Bit[], entries: readonly bigint[]): Value {
  const depth = builder.library.depths.memory;
  const bits = Math.min(index.length, Math.log2(depth));
  const words = Array.from({ length: bytesFor(bits) }, (_, byte) => byte);
  const indexBits = Math.min(Math.log2(depth), 8 * words.length);
  const isClean = words.every((byte) => isAtHand(builder, wantedByte([...index, 0], byte, indexBits)));
  const [address, high] = words.map((byte) =>
    wordOf(builder, wantedByte([...index, 0], byte, isClean ? indexBits : bits)),
  );
  return paged(builder, index, entries, depth, (page) => {
    const contents = Array.from(
      { length: isClean ? page.length : 2 ** indexBits },
      (_, at) => page[at % 2 ** bits] ?? 0n,
    );
    if (!high) return trimmed(builder.use('address_translation', [operandOf([address])], [contents]));
    return builder.once(`table ${inputKey(address)} ${inputKey(high)} ${contents}`, () =>
      byteFrom(builder, memoryTable(builder, contents.map(Number), { address, page: high })),
    );
  });
}

function byteFrom(builder: Builder, table: Unit): Value {
  return operandOf([builder.word(table, 'q')]).value;
}
