/** Reads and writes of arrays, in terms of where each lies. */
import type { Builder } from '../../dataflow/builder.js';
import { bitLength, contains, rangeOfBits } from '../../dataflow/ranges.js';
import { rangeOfTerm, splitOffset, type Term } from '../../dataflow/terms.js';
import type { Buffer, Ordering } from '../../graph.js';
import { FAR, stepsBetween } from '../analyses/dependence.js';
import { entryBytes } from '../operations.js';
import { PAGE_BYTES, type Given } from '../plan.js';
import type { ArrayId } from '../procedure.js';
import type { Placement } from '../regions/placement.js';
import { isAccess, RAW, valuesIn, type Access } from '../ssa/graph.js';
import type { Condition } from './logic.js';
import { cut } from './operations.js';
import { indexBits, type Ports } from './ports.js';
import type { Region } from './region.js';

const WORD_BYTES = 4;

export class Storage {
  /** The arrays that this context keeps in its register cells. */
  readonly inRegisters = new Map<ArrayId, Buffer>();
  private readonly accesses: readonly Access[];

  constructor(
    private readonly graph: Builder,
    private readonly region: Region,
    private readonly placement: Placement,
    private readonly ports: Ports,
    private readonly given: (given: Given, bits: number) => Term,
  ) {
    this.accesses = valuesIn(region.blocks).filter(isAccess);
    for (const [array, { buffer, users }] of placement.small) {
      const isOwn = !region.isRelaunched && users.every((block) => region.has(block));
      if (isOwn) this.inRegisters.set(array, buffer);
    }
  }

  read(access: Access, index: Term, when: Condition): Term {
    const { graph, ports } = this;
    const { operation, span, name } = access;
    const buffer = this.bufferOf(operation.array);
    if (buffer) return ports.read({ target: buffer, where: this.indexIn(buffer, index), bytes: 0, when, span, name });
    const ordered = this.orderingOf(access);
    const words = this.wordsOf(access, index).map(({ where, bytes }) =>
      ports.read({ target: 'external', where, bytes, when, span, name, ordered }),
    );
    const pattern = words.reduceRight((high, low) => graph.or(graph.binary('shl', high, 32n), low));
    return operation.array === RAW
      ? pattern
      : graph.wrap(pattern, this.region.graph.procedure.arrays[operation.array].type);
  }

  write(access: Access, index: Term, value: Term, when: Condition): void {
    const { graph, ports } = this;
    const { operation, span } = access;
    const buffer = this.bufferOf(operation.array);
    if (buffer) {
      const where = this.indexIn(buffer, index);
      return ports.write({
        target: buffer,
        where,
        value: cut(graph, value, buffer.type),
        bytes: 0,
        when,
        span,
        groups: [],
      });
    }
    const entry = operation.array === RAW ? value : this.extended(value, operation.array);
    this.wordsOf(access, index).forEach(({ where, bytes }, word) => {
      const part = cut(graph, graph.binary('shr', entry, BigInt(32 * word)), { bits: 8 * bytes, signed: false });
      ports.write({ target: 'external', where, value: part, bytes, when, span, groups: [groupOf(operation.array)] });
    });
  }

  private extended(value: Term, array: ArrayId): Term {
    const { type } = this.region.graph.procedure.arrays[array];
    return type.bits === 8 * entryBytes(type) ? value : this.graph.wrap(value, type);
  }

  private bufferOf(array: ArrayId): Buffer | undefined {
    return this.inRegisters.get(array) ?? this.placement.buffers.get(array);
  }

  private indexIn(buffer: Buffer, index: Term): Term {
    return cut(this.graph, index, { bits: indexBits(buffer), signed: false });
  }

  private orderingOf(read: Access): Ordering | undefined {
    const { array } = read.operation;
    const writes = this.accesses.filter(({ operation }) => operation.op === 'write' && operation.array === array);
    const distances = writes.map((write) => stepsBetween(write, read, (block) => this.region.has(block)));
    return writes.length > 0 ? { group: groupOf(array), distance: Math.min(FAR, ...distances) } : undefined;
  }

  private wordsOf({ operation: { array, bytes } }: Access, index: Term): { where: Term; bytes: number }[] {
    const { graph } = this;
    const inMemory = (address: Term): Term => graph.wrap(address, { bits: 24, signed: false });
    if (array === RAW) return [{ where: inMemory(index), bytes: bytes! }];
    const size = entryBytes(this.region.graph.procedure.arrays[array].type);
    return Array.from({ length: Math.ceil(size / WORD_BYTES) }, (_, word) => ({
      where: inMemory(this.addressOf(array, index, BigInt(size), BigInt(WORD_BYTES * word))),
      bytes: Math.min(size, WORD_BYTES),
    }));
  }

  /** A fixed address has zeros where the offset goes, so that the two are only wired together. */
  private addressOf(array: ArrayId, index: Term, size: bigint, within: bigint): Term {
    const { graph } = this;
    const { scope, length = 0 } = this.region.graph.procedure.arrays[array];
    const offsetOf = (entry: Term): Term => graph.or(graph.binary('mul', entry, size), within);
    if (scope === 'placed') {
      const { base, offset } = splitOffset(index);
      return graph.binary(
        'add',
        graph.binary('add', this.given({ from: 'address', array }, 24), offset * size),
        offsetOf(base),
      );
    }
    const address = this.placement.addresses.get(array);
    const page = (): Term => graph.binary('mul', this.given({ from: 'page', array }, 8), BigInt(PAGE_BYTES));
    const room = rangeOfBits(address === undefined ? 16 : bitLength(BigInt(length) * size - 1n), false);
    const offset = offsetOf(index);
    return graph.binary(
      contains(room, rangeOfTerm(offset)) ? 'or' : 'add',
      offset,
      address === undefined ? page() : BigInt(address),
    );
  }
}

function groupOf(array: ArrayId): number {
  return array - RAW;
}
