/** What several hosts do to pictures. They pay for it by the byte. */
import { InputError, type Machine } from '../../contexts/index.js';
import { bytesOf } from './launch.js';
import type { Picture, Plane } from './signals.js';

export interface BytePlane extends Plane {
  readonly pixels: Uint8Array;
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** A plane of the given size, whose edges repeat those of `plane`, which starts `margin` pixels down and to the right. */
export function padded(machine: Machine, plane: Plane, width: number, height: number, margin = 0): BytePlane {
  if (width === plane.width && height === plane.height) return { width, height, pixels: plane.pixels as Uint8Array };
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const from = Math.min(Math.max(y - margin, 0), plane.height - 1) * plane.width;
    const row = pixels.subarray(y * width, (y + 1) * width);
    row.set(plane.pixels.subarray(from, from + plane.width), margin);
    row.fill(row[margin], 0, margin).fill(row[margin + plane.width - 1], margin + plane.width);
    machine.charge('copy', plane.width);
    machine.charge('process', width - plane.width);
  }
  return { width, height, pixels };
}

/** Fetches a picture from rows of external memory that start `stride` bytes apart. Closing the gaps is a copy. */
export function fetched(machine: Machine, address: number, stride: number, { width, height }: Plane): BytePlane {
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    pixels.set(machine.memory.subarray(address + y * stride, address + y * stride + width), y * width);
    if (stride !== width) machine.charge('copy', width);
  }
  return { width, height, pixels };
}

/** Puts an input in external memory, as it lies. */
export function putInMemory(machine: Machine, address: number, values: ArrayBufferView): void {
  machine.memory.set(bytesOf(values), address);
  machine.invalidateCache();
}

/** Takes an output from external memory, as it lies. */
export function takeFromMemory(machine: Machine, address: number, bytes: number): ArrayBuffer {
  return new Uint8Array(machine.memory.subarray(address, address + bytes)).buffer;
}

/** A copy of a picture with some points in white. Those outside it are left out. */
export function drawnOn(machine: Machine, picture: Picture, points: Iterable<readonly [number, number]>): Picture {
  const { width, height, maxValue } = picture;
  // Not `slice`, which gives a view where the pixels are a Buffer.
  const pixels = picture.pixels.map((level) => level);
  machine.charge('copy', pixels.byteLength);
  for (const [x, y] of points) {
    if (x < 0 || y < 0 || x >= width || y >= height) continue;
    pixels[y * width + x] = maxValue;
    machine.charge('process', pixels.BYTES_PER_ELEMENT);
  }
  return { ...picture, pixels };
}

export function checkSameSize(pictures: Readonly<Record<string, Plane | undefined>>): void {
  const sizes = Object.entries(pictures).flatMap(([name, plane]) =>
    plane ? { name, size: `${plane.width} × ${plane.height}` } : [],
  );
  const [first, other] = [sizes[0], sizes.find(({ size }) => size !== sizes[0].size)];
  if (!other) return;
  throw new InputError(`\`${first.name}\` is ${first.size} and \`${other.name}\` is ${other.size}; they must be alike`);
}

/** Gives out external memory from its start, in whole words. */
export class Arena {
  private next = 0;

  /** `what` says in an error what was too large. */
  constructor(
    private readonly machine: Machine,
    private readonly what: string,
  ) {}

  take(bytes: number): number {
    const address = this.next;
    this.next += roundUp(bytes, 4);
    if (this.next > this.machine.memory.length) throw new InputError(`${this.what} needs more than the array's 16 MiB`);
    return address;
  }

  /** Loads some input, as it lies. */
  load(bytes: Uint8Array): number {
    const address = this.take(bytes.length);
    putInMemory(this.machine, address, bytes);
    return address;
  }
}

export function arenaFor(machine: Machine, { width, height }: Plane): Arena {
  return new Arena(machine, `a picture of ${width} × ${height}`);
}
