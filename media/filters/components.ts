/** The planes of a picture, each at the resolution of any other. */
import type { Machine } from '../../contexts/index.js';
import { canRun, processed } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { putInMemory } from '../hosts/planes.js';
import { type Picture, type Plane, planesOf } from '../hosts/signals.js';

/** Stands for the chroma of a grey picture. */
const NEUTRAL: Plane = { width: 1, height: 1, pixels: Uint8Array.of(128) };
const WIDEST = 0xffff;

/** A plane is taken as it lies where it can be, and is otherwise made once for each size. */
export function componentsOf(machine: Machine, picture: Picture): (index: number, like: Plane) => Uint8Array {
  const made = new Map<string, Uint8Array>();
  return (index, like) => {
    const source = planesOf(picture).at(index) ?? NEUTRAL;
    const key = [Math.min(index, planesOf(picture).length), like.width, like.height].join();
    if (!made.has(key)) made.set(key, resampled(machine, source, like));
    return made.get(key)!;
  };
}

/** By repeating or skipping samples. */
function resampled(machine: Machine, source: Plane, { width, height }: Plane): Uint8Array {
  const pixels = source.pixels instanceof Uint8Array ? source.pixels : Uint8Array.from(source.pixels);
  if (source.width === width && source.height === height) return pixels;
  const rows = range(height).map((row) => nearest(row, height, source.height) * source.width);

  if (Math.max(width, source.width) <= WIDEST && canRun(machine, 'resample', pixels.length)) {
    putInMemory(machine, 0, pixels);
    machine.charge('job', height);
    const steps = { repeats: Math.ceil(width / source.width), stride: Math.ceil(source.width / width) };
    return launch(
      machine.kernel('resample'),
      { rows },
      { ...steps, width, last: source.width - 1, count: height },
    ).bytes('y');
  }
  const columns = range(width).map((column) => nearest(column, width, source.width));
  const made = new Uint8Array(width * height).map((_, i) => pixels[rows[Math.floor(i / width)] + columns[i % width]]);
  return processed(machine, made);
}

/** Resolutions differ by whole factors, and the lower one is rounded up. */
function nearest(position: number, size: number, sourceSize: number): number {
  if (sourceSize < size) return Math.floor(position / Math.ceil(size / sourceSize));
  return Math.min(position * Math.ceil(sourceSize / size), sourceSize - 1);
}
