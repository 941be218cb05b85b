/** What outlives a launch: external memory and the memory cells. */
import { ADDRESS_BYTES, depthsOf } from './architecture.js';
import { range, type Device } from './device.js';
import { FabricError } from './errors.js';

export const EXTERNAL_BYTES = 2 ** (8 * ADDRESS_BYTES);
/** Room for whichever generated context is running: its tables, registers and stream windows. */
export const WORKSPACE_BYTES = 2 ** 22;
/** Spare bytes on each side of external memory, for generated code's accesses that wrap round its end. */
export const MARGIN_BYTES = 64;
/** Where each part lies in `Storage.bytes`. */
export const WORKSPACE_BASE = 0;
export const EXTERNAL_BASE = WORKSPACE_BASE + WORKSPACE_BYTES;
export const MEMORY_CELLS_BASE = EXTERNAL_BASE + EXTERNAL_BYTES + MARGIN_BYTES;

const PAGE_BYTES = 2 ** 16;

/** One array's place in a memory that threads share. It can be posted to a worker. */
export interface Seat {
  readonly memory: WebAssembly.Memory;
  readonly base: number;
  readonly size: number;
}

/** Seats for arrays that have one external memory between them, and all else to themselves. */
export function seatsFor(device: Device, count: number): Seat[] {
  const size = storageBytes(device);
  const pages = (count * size) / PAGE_BYTES;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  return range(count).map((seat) => ({ memory, base: seat * size, size }));
}

function storageBytes(device: Device): number {
  return PAGE_BYTES * Math.ceil(memoryCellBase(device, device.cellsOfKind.memory.length) / PAGE_BYTES);
}

/** All parts lie in one WebAssembly memory, which never grows, so views of it stay valid. It starts as zeros. */
export class Storage {
  readonly memory: WebAssembly.Memory;
  /** This array's part of `memory`. Every seat uses the external memory of the first, and leaves its own untouched. */
  readonly bytes: Uint8Array;
  /** The 16 MB of external memory. */
  readonly external: Uint8Array;
  private readonly cells: ReadonlyMap<number, Uint8Array>;

  constructor(
    readonly device: Device,
    seat?: Seat,
  ) {
    const size = storageBytes(device);
    if (seat && seat.size < size) throw new FabricError('the seat was made for an array with fewer memory cells');
    this.memory = seat?.memory ?? new WebAssembly.Memory({ initial: size / PAGE_BYTES, maximum: size / PAGE_BYTES });
    this.bytes = new Uint8Array(this.memory.buffer, seat?.base ?? 0, size);
    this.external = new Uint8Array(this.memory.buffer, EXTERNAL_BASE, EXTERNAL_BYTES);
    this.cells = new Map(
      device.cellsOfKind.memory.map(({ id, index }) => [
        id,
        this.bytes.subarray(memoryCellBase(device, index), memoryCellBase(device, index + 1)),
      ]),
    );
  }

  /** A view of the bytes of a memory cell, given by its id on the device. */
  memoryCell(cell: number): Uint8Array {
    const contents = this.cells.get(cell);
    if (!contents) throw new FabricError(`cell ${cell} of ${this.device.architecture.name} is not a memory cell`);
    return contents;
  }
}

/** Where a memory cell lies in `Storage.bytes`, by its number among the memory cells. */
export function memoryCellBase(device: Device, index: number): number {
  return MEMORY_CELLS_BASE + index * depthsOf(device.architecture).memory;
}
