/**
 * What the memory cells hold. A program may have more pages than the array has cells, so the host keeps a copy of
 * each page, loads it when a context needs it, and first saves the page that it displaces if that may have changed.
 */
import { depthsOf } from '../../fabric/architecture.js';
import type { Storage } from '../../fabric/storage.js';
import type { MemoryContents } from '../../mapper/netlist.js';
import type { BufferStore } from './backend.js';
import { byteAt, byteCount, readField, type Value } from '../image/integers.js';
import type { BufferDeclaration } from '../image/program.js';

/** One memory cell's worth of a table or buffer. */
export class Page {
  /** Where its bytes are now: `copy`, or a memory cell. */
  bytes: Uint8Array;
  cell?: number;
  /** The cell may differ from `copy`. */
  changed = false;

  constructor(readonly copy: Uint8Array) {
    this.bytes = copy;
  }
}

function isLoaded(page: Page): boolean {
  return page.cell !== undefined;
}

/** A page that a context needs in a certain cell. */
export interface Need {
  readonly page: Page;
  readonly cell: number;
  readonly writes: boolean;
}

export class Residency {
  /** Counts loads and evictions. Needs that were provided stay so until it changes. */
  moves = 0;
  /** The bytes of a memory cell. */
  readonly depth: number;
  /** The bytes of the pages that were loaded and saved. */
  movedBytes = 0;
  /** By cell. */
  private readonly occupants: (Page | undefined)[];

  constructor(private readonly storage: Storage) {
    this.depth = depthsOf(storage.device.architecture).memory;
    this.occupants = storage.device.cells.map(() => undefined);
  }

  /** The price of moving bytes between the host and the array. */
  transferCycles(bytes: number): number {
    return Math.ceil(bytes / this.storage.device.architecture.costs.hostBytesPerCycle);
  }

  /** Gives the cycles that it took. */
  provide(needs: readonly Need[]): number {
    let cycles = 0;
    for (let index = 0; index < needs.length; index++) {
      const { page, cell, writes } = needs[index];
      if (page.cell !== cell) cycles += this.evict(page) + this.evict(this.occupants[cell]) + this.load(page, cell);
      page.changed ||= writes;
    }
    return cycles;
  }

  evictAll(): void {
    for (const { id } of this.storage.device.cellsOfKind.memory) this.evict(this.occupants[id]);
  }

  private load(page: Page, cell: number): number {
    this.moves++;
    this.occupants[cell] = page;
    page.cell = cell;
    const contents = this.storage.memoryCell(cell);
    page.bytes = page.copy.length === contents.length ? contents : contents.subarray(0, page.copy.length);
    page.bytes.set(page.copy);
    this.movedBytes += page.copy.length;
    return this.transferCycles(page.copy.length);
  }

  private evict(page: Page | undefined): number {
    if (page?.cell === undefined) return 0;
    this.moves++;
    const saved = page.changed ? page.copy.length : 0;
    if (page.changed) page.copy.set(page.bytes);
    this.occupants[page.cell] = undefined;
    page.cell = undefined;
    page.bytes = page.copy;
    page.changed = false;
    this.movedBytes += saved;
    return this.transferCycles(saved);
  }
}

/** A shared buffer, spread over pages by bank, by address and by byte. */
export class PagedBuffer implements BufferStore {
  /** By bank, then by page of the bank, then by byte of an entry. */
  private readonly pages: Page[][][];

  constructor(
    readonly declaration: BufferDeclaration,
    private readonly residency: Residency,
  ) {
    const { length, banks, type, initial } = declaration;
    const { depth } = residency;
    this.pages = Array.from({ length: banks }, (_, bank) => {
      const entries = Math.ceil((length - bank) / banks);
      return Array.from({ length: Math.ceil(entries / depth) }, (_, page) => {
        const size = Math.min(depth, entries - page * depth);
        return Array.from({ length: byteCount(type) }, () => new Page(new Uint8Array(size)));
      });
    });
    this.write(0, initial);
  }

  page({ bank, page, byte }: MemoryContents & { kind: 'buffer' }): Page | undefined {
    return this.pages[bank]?.[page]?.[byte];
  }

  write(start: number, values: readonly Value[]): number {
    return this.transfer(start, values.length, (pages, address, index) => {
      for (let byte = 0; byte < pages.length; byte++) {
        const page = pages[byte];
        page.bytes[address] = byteAt(values[index], 8 * byte);
        page.changed = isLoaded(page);
      }
    });
  }

  read(start: number, values: Value[]): number {
    const field = { type: this.declaration.type, offset: 0 };
    const entry = new Uint8Array(byteCount(field.type));
    return this.transfer(start, values.length, (pages, address, index) => {
      pages.forEach((page, byte) => (entry[byte] = page.bytes[address]));
      values[index] = readField(entry, 0, field);
    });
  }

  /** Visits entries, and prices the bytes of each memory cell. A page that is not loaded is paid for when it is. */
  private transfer(start: number, count: number, visit: (pages: Page[], address: number, i: number) => void): number {
    const { banks } = this.declaration;
    const { depth } = this.residency;
    const visits = new Map<Page[], number>();
    for (let index = 0; index < count; index++) {
      const row = Math.floor((start + index) / banks);
      const pages = this.pages[(start + index) % banks][Math.floor(row / depth)];
      visit(pages, row % depth, index);
      if (pages.some(isLoaded)) visits.set(pages, (visits.get(pages) ?? 0) + 1);
    }
    let cycles = 0;
    for (const [pages, bytes] of visits) {
      cycles += pages.filter(isLoaded).length * this.residency.transferCycles(bytes);
    }
    return cycles;
  }
}
