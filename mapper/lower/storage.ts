/**
 * Buffers in memory cells, and state arrays in register cells. Each bank, page and byte is one cell. Index bits that
 * are constant pick a cell at compile time, so accesses to different banks never meet.
 */
import type { Buffer } from '../../frontend/graph.js';
import { inputKey, type Input, type Store, type Unit } from '../circuit/circuit.js';
import { equal } from './arithmetic.js';
import { bytesFor, constantOperand, operandOf, shiftedRight, slice, wantedByte, widthOf, wrapped } from './bits.js';
import type { Bit, Value } from './bits.js';
import type { Builder } from './builder.js';
import { wordOf, wordsOf } from './bytes.js';
import { and, flagOf, gatedTable } from './flags.js';
import { selectAmong } from './logic.js';

/** The pins that pick a byte of a cell. Only a memory cell of over 256 bytes has use for `page`. */
type Address = { readonly address: Input; readonly page?: Input };

/** Which cells an index picks, and the address within them. */
interface Location {
  readonly address: Address;
  /** The bank's bits, then the page's. */
  readonly part: readonly Bit[];
}

export class BufferCells {
  private readonly depth: number;
  private readonly pages: number;
  private readonly bytes: number;
  /** The reads of each part and byte. */
  private readonly reads = new Map<string, Unit<{ kind: 'read'; store: Store }>[]>();
  private readonly written = new Set<string>();

  constructor(
    private readonly builder: Builder,
    private readonly buffer: Buffer,
    /** Whether a write shares the cycle of a read of the same address. */
    private readonly pairsAccesses: boolean,
  ) {
    this.depth = builder.library.depths[buffer.shared ? 'memory' : 'register'];
    this.pages = Math.ceil(buffer.length / buffer.banks / this.depth);
    this.bytes = bytesFor(buffer.type.bits);
  }

  get count(): number {
    return this.buffer.banks * this.pages * this.bytes;
  }

  get isRead(): boolean {
    return this.reads.size > 0;
  }

  read(index: Value): Value {
    const { builder, buffer } = this;
    const { address, part } = this.locate(index);
    const readPart = (number: number): Value | undefined => {
      if (number >= buffer.banks * this.pages) return undefined;
      const words = Array.from({ length: this.bytes }, (_, byte) =>
        builder.word(this.readCell(number, byte, address), 'q'),
      );
      const { signed, range } = buffer.type;
      const stored = { lo: range.lo < 0n ? range.lo : 0n, hi: range.hi > 0n ? range.hi : 0n };
      return builder.known.narrow(operandOf(words, signed).value, stored);
    };
    return selectAmong(builder, part, readPart, Infinity) ?? [0];
  }

  /** Every read must be lowered before the first write. */
  write(index: Value, value: Value, enable: Bit): void {
    const { builder } = this;
    const { address, part } = this.locate(index);
    const data = wordsOf(builder, value, 8 * this.bytes);
    const chosen = {
      value: wrapped([...part, 0], part.length, false),
      range: { lo: 0n, hi: 2n ** BigInt(part.length) - 1n },
    };
    for (let number = 0; number < this.buffer.banks * this.pages; number++) {
      const isChosen = equal(builder, chosen, constantOperand(BigInt(number)));
      const here = gatedTable(builder, isChosen, enable) ?? and(builder, isChosen, enable);
      if (here === 0) continue;
      data.forEach((word, byte) =>
        this.writeCell(number, byte, { ...address, data: word, enable: flagOf(builder, here) }),
      );
    }
  }

  private locate(index: Value): Location {
    const bankBits = Math.log2(this.buffer.banks);
    const addressBits = Math.log2(this.depth);
    const pageBits = widthOf({ lo: 0n, hi: BigInt(this.pages - 1) });
    const word = (byte: number): Input =>
      wordOf(this.builder, wantedByte(shiftedRight(index, bankBits), byte, addressBits));
    const needsPage = Math.min(this.depth, this.buffer.length / this.buffer.banks) > 2 ** 8;
    return {
      address: { address: word(0), ...(needsPage && { page: word(1) }) },
      part: [...slice(index, 0, bankBits), ...slice(index, bankBits + addressBits, pageBits)],
    };
  }

  /** A register cell has one read port, so each address that is read gets a copy of the array. */
  private readCell(part: number, byte: number, address: Address): Unit {
    const reads = this.reads.get(`${part}.${byte}`) ?? [];
    const found = reads.find((read) => addressKey(read.inputs) === addressKey(address));
    if (found) return found;
    const read = this.builder.add({ kind: 'read', store: this.store(part, byte, reads.length) }, { ...address });
    this.reads.set(`${part}.${byte}`, [...reads, read]);
    return read;
  }

  private writeCell(part: number, byte: number, inputs: Record<string, Input>): void {
    const { builder } = this;
    const cell = `${part}.${byte}`;
    const reads = this.reads.get(cell) ?? [];
    if (!this.buffer.shared) {
      for (const { store } of reads) builder.add({ kind: 'write', store }, { ...inputs });
      return;
    }
    const mayPair = this.pairsAccesses && !this.written.has(cell);
    const partner = reads.find((read) => mayPair && addressKey(read.inputs) === addressKey(inputs));
    builder.add({ kind: 'write', store: this.store(part, byte, 0), partner }, inputs);
    this.written.add(cell);
  }

  private store(part: number, byte: number, copy: number): Store {
    const { name, banks, shared, initial } = this.buffer;
    const [bank, page] = [part % banks, Math.floor(part / banks)];
    const key = `${name}/${bank}/${page}/${byte}`;
    if (shared) return { cell: 'memory', key, name, contents: { kind: 'buffer', name, bank, page, byte } };
    const contents = Array.from({ length: this.depth }, (_, address) =>
      Number(((initial[(this.depth * page + address) * banks + bank] ?? 0n) >> BigInt(8 * byte)) & 255n),
    );
    return { cell: 'register', key: `${key}/copy ${copy}`, name, contents };
  }
}

function addressKey({ address, page }: Partial<Address>): string {
  return [address, page].map((input) => input && inputKey(input)).join();
}
