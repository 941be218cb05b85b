/**
 * Two frames in external memory, and the parts in which they are searched.
 *
 *     0         4 MiB     8 MiB               16 MiB
 *     │ a frame │ a frame │ what the array makes │
 */
import type { Item, Machine } from '../../contexts/index.js';
import { clamp } from '../arithmetic.js';
import { type Block, blocksOf, grown, type Luma } from './picture.js';

const SLOT_BYTES = 4 << 20;
export const WORKSPACE = { address: 2 * SLOT_BYTES, bytes: 8 << 20 };
/** The kernels' coordinates reach this far. */
const LONGEST_SIDE = 8192;

/** A rectangle of a picture in external memory. Its rows start `pitch` bytes apart. */
export interface Surface extends Block {
  readonly address: number;
  readonly pitch: number;
}

/** Blocks that are searched together, and both frames as far as a search of them can read. */
export interface Part {
  readonly area: Block;
  /** In raster order. They follow those of the part before. */
  readonly blocks: readonly Block[];
  readonly current: Surface;
  readonly reference: Surface;
}

/** A search reads up to `margin` pixels round a part, and makes `bytesPerPixel` of all that in the workspace. */
export interface Needs {
  readonly margin: number;
  readonly bytesPerPixel: number;
}

/** The place of a picture's pixel, as a kernel's `surface` that starts there. */
export function cornerAt(surface: Surface, { x, y }: Pick<Block, 'x' | 'y'>): { corner: number; pitch: number } {
  return { corner: surface.address + (y - surface.y) * surface.pitch + (x - surface.x), pitch: surface.pitch };
}

/** How a kernel that repeats a frame's edges is told of it. */
export function frameParams(frame: Surface): Record<string, Item> {
  return { frame: cornerAt(frame, frame), last_x: frame.width - 1, last_y: frame.height - 1 };
}

/**
 * Tells a system's cache of the surfaces that are about to be searched. A kernel that copies a frame is best left
 * without any: a window would slide over the whole frame for each row.
 */
export function describe(machine: Machine, surfaces: readonly Surface[]): void {
  machine.describeMemory(surfaces.map(({ address, height, pitch }) => ({ address, shape: [height, pitch] })));
}

/** Bands of whole rows of blocks, as high as fit. Where not even one row does, pieces of each row. */
function areasOf({ width, height }: Luma, side: number, { margin, bytesPerPixel }: Needs): Block[] {
  const room = Math.min(WORKSPACE.bytes / bytesPerPixel, SLOT_BYTES);
  const longest = (across: number): number =>
    side * Math.floor((Math.min(room / (across + 2 * margin), LONGEST_SIDE) - 2 * margin) / side);
  const isNarrow = width <= longest(side);
  const [columns, rows] = isNarrow ? [width, Math.max(longest(width), side)] : [longest(side), side];
  return blocksOf({ x: 0, y: 0, width, height }, columns, rows);
}

function isResident({ width, height }: Luma): boolean {
  return width * height <= SLOT_BYTES && Math.max(width, height) <= LONGEST_SIDE;
}

export class FrameStore {
  private readonly frames: Luma[] = [];
  private newest = 1;

  constructor(private readonly machine: Machine) {}

  /** Loads a frame as it lies, in place of the one before last. */
  add(picture: Luma): void {
    this.newest = 1 - this.newest;
    this.frames[this.newest] = picture;
    if (isResident(picture)) this.machine.memory.set(picture.pixels, this.newest * SLOT_BYTES);
  }

  /** The parts of the newest frame. Each holds until the next is asked for. */
  *parts(side: number, needs: Needs): Generator<Part> {
    for (const area of areasOf(this.frames[this.newest], side, needs)) {
      const [current, reference] = [this.newest, 1 - this.newest].map((slot) =>
        this.surfaceOf(slot, grown(area, needs.margin)),
      );
      this.machine.invalidateCache();
      yield { area, blocks: blocksOf(area, side), current, reference };
    }
  }

  /** Of a frame that is too large to lie in memory, the host copies what is `wanted`, and pays for that. */
  private surfaceOf(slot: number, wanted: Block): Surface {
    const [picture, address] = [this.frames[slot], slot * SLOT_BYTES];
    const { width, height, pixels } = picture;
    if (isResident(picture)) return { x: 0, y: 0, width, height, address, pitch: width };

    const [x, y] = [Math.max(wanted.x, 0), Math.max(wanted.y, 0)];
    const [pitch, rows] = [
      clamp(wanted.x + wanted.width, 0, width) - x,
      clamp(wanted.y + wanted.height, 0, height) - y,
    ];
    for (let row = 0; row < rows; row++) {
      const start = (y + row) * width + x;
      this.machine.memory.set(pixels.subarray(start, start + pitch), address + row * pitch);
      this.machine.charge('copy', pitch);
    }
    return { x, y, width: pitch, height: rows, address, pitch };
  }
}
