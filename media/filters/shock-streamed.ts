/** The shock filter where the picture cannot be resident. The host feeds rows and then columns, and draws the grid. */
import type { Machine } from '../../contexts/index.js';
import { pipe, processed } from '../hosts/host.js';
import { drawnOn } from '../hosts/planes.js';
import type { Picture, Plane } from '../hosts/signals.js';

export interface Grid {
  /** The picture with its grid. */
  readonly y: Picture;
  /** Of the rows, and of the columns. */
  readonly profiles: readonly Uint16Array[];
}

export function streamedGrid(machine: Machine, x: Picture, iterations: number): Grid {
  const profiles = [x, transpose(machine, x)].map((plane) => sharpen(machine, profileOf(machine, plane), iterations));
  const [rows, columns] = profiles.map((profile) => gridLines(machine, profile));
  return { y: drawnOn(machine, x, gridOf(x, rows, columns)), profiles };
}

function* gridOf({ width, height }: Plane, rows: number[], columns: number[]): Generator<[number, number]> {
  for (const y of rows) for (let x = 0; x < width; x++) yield [x, y];
  for (const x of columns) for (let y = 0; y < height; y++) yield [x, y];
}

function transpose(machine: Machine, { width, height, pixels }: Plane): Plane {
  const turned = Uint16Array.from(pixels, (_, i) => pixels[(i % height) * width + Math.floor(i / height)]);
  return { width: height, height: width, pixels: processed(machine, turned) };
}

function profileOf(machine: Machine, { width, height, pixels }: Plane): Uint16Array {
  const params = { length: width, lines: height };
  const x = pixels instanceof Uint16Array ? pixels : processed(machine, Uint16Array.from(pixels));
  const sums = new Uint32Array(pipe(machine.kernel('log_sums'), { x }, params));
  return new Uint16Array(pipe(machine.kernel('means'), { sums }, params));
}

function sharpen(machine: Machine, start: Uint16Array, iterations: number): Uint16Array {
  let values = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const profile = Uint16Array.of(values[0], ...values, values[values.length - 1]);
    machine.charge('copy', values.byteLength);
    machine.charge('process', profile.byteLength - values.byteLength);
    values = new Uint16Array(pipe(machine.kernel('sharpen'), { profile }, { count: profile.length }));
  }
  return values;
}

/** The middle of each low plateau: a run of values below the profile's mean. */
function gridLines(machine: Machine, profile: Uint16Array): number[] {
  const scans = 2;
  machine.charge('process', scans * profile.byteLength);
  const mean = profile.reduce((sum, value) => sum + value, 0) / profile.length;
  const lines: number[] = [];
  let start = 0;
  for (let end = 0; end <= profile.length; end++) {
    if (end < profile.length && profile[end] < mean) continue;
    if (end > start) lines.push((start + end - 1) >> 1);
    start = end + 1;
  }
  return lines;
}
