/** The host's part of the shock filter: it feeds rows and then columns, repeats the iteration, and draws the grid. */
import type { Machine } from '../../contexts/index.js';
import { defineFilter, pipe, processed } from '../hosts/host.js';
import type { Picture, Plane } from '../hosts/signals.js';

/** `y` is the picture with its grid in white. `rows` and `columns` are the sharpened profiles: log2 in 4,096ths. */
export const shock = defineFilter({
  inputs: { x: { kind: 'picture', bits: 16 } },
  params: { iterations: { lowest: 0, highest: 10_000, fallback: 50 } },
  outputs: ['y', 'rows', 'columns'],
  fractions: () => ({ rows: 12, columns: 12 }),
  apply(machine, { x }, { iterations }) {
    const [rows, columns] = [x, transpose(machine, x)].map((plane) =>
      sharpen(machine, profileOf(machine, plane), iterations),
    );
    const pixels = withGrid(machine, x, gridLines(machine, rows), gridLines(machine, columns));
    return { y: { ...x, pixels }, rows: { channels: [rows] }, columns: { channels: [columns] } };
  },
});

function withGrid(machine: Machine, x: Picture, rows: number[], columns: number[]): Plane['pixels'] {
  const pixels = x.pixels.slice();
  for (const row of rows) pixels.fill(x.maxValue, row * x.width, (row + 1) * x.width);
  for (const column of columns) {
    for (let row = 0; row < x.height; row++) pixels[row * x.width + column] = x.maxValue;
  }
  machine.charge('copy', pixels.byteLength);
  machine.charge('process', (rows.length * x.width + columns.length * x.height) * pixels.BYTES_PER_ELEMENT);
  return pixels;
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
