/** What outlives a launch: external memory and the memory cells. */
import { ADDRESS_BYTES, MEMORY_CELL_BYTES } from './architecture.js';
import type { Device } from './device.js';
import { FabricError } from './errors.js';

export const EXTERNAL_BYTES = 2 ** (8 * ADDRESS_BYTES);
/** Room for whichever generated context is running: its tables, registers and stream windows. */
export const WORKSPACE_BYTES = 2 ** 22;
/** Where each part lies in `Storage.bytes`. */
export const WORKSPACE_BASE = 0;
export const EXTERNAL_BASE = WORKSPACE_BASE + WORKSPACE_BYTES;
export const MEMORY_CELLS_BASE = EXTERNAL_BASE + EXTERNAL_BYTES;

const PAGE_BYTES = 2 ** 16;

/** All parts lie in one WebAssembly memory, which never grows, so views of it stay valid. It starts as zeros. */
export class Storage {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  /** The 16 MB of external memory. */
  readonly external: Uint8Array;
  private readonly cells: ReadonlyMap<number, Uint8Array>;

  constructor(readonly device: Device) {
    const memoryCells = device.cellsOfKind.memory;
    const pages = Math.ceil(memoryCellBase(memoryCells.length) / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.memory.buffer);
    this.external = this.bytes.subarray(EXTERNAL_BASE, EXTERNAL_BASE + EXTERNAL_BYTES);
    this.cells = new Map(
      memoryCells.map(({ id, index }) => [id, this.bytes.subarray(memoryCellBase(index), memoryCellBase(index + 1))]),
    );
  }

  /** A view of the 256 bytes of a memory cell, given by its id on the device. */
  memoryCell(cell: number): Uint8Array {
    const contents = this.cells.get(cell);
    if (!contents) throw new FabricError(`cell ${cell} of ${this.device.architecture.name} is not a memory cell`);
    return contents;
  }
}

/** Where a memory cell lies in `Storage.bytes`, by its number among the memory cells. */
export function memoryCellBase(index: number): number {
  return MEMORY_CELLS_BASE + index * MEMORY_CELL_BYTES;
}
