/** The host's part of the shock filter: it feeds rows and then columns, repeats the iteration, and draws the grid. */
import type { Machine } from '../../contexts/index.js';
import { defineFilter, pipe } from './filter.js';
import type { Plane } from './signals.js';

/** `y` is the picture with its grid in white. `rows` and `columns` are the sharpened profiles: log2 in 4,096ths. */
export const shock = defineFilter({
  inputs: { x: { kind: 'picture', bits: 16 } },
  params: { iterations: { lowest: 0, highest: 10_000, fallback: 50 } },
  outputs: ['y', 'rows', 'columns'],
  apply(machine, { x }, { iterations }) {
    const [rows, columns] = [x, transpose(x)].map((plane) => sharpen(machine, profileOf(machine, plane), iterations));
    const pixels = x.pixels.slice();
    for (const row of gridLines(rows)) pixels.fill(x.maxValue, row * x.width, (row + 1) * x.width);
    for (const column of gridLines(columns)) {
      for (let row = 0; row < x.height; row++) pixels[row * x.width + column] = x.maxValue;
    }
    return { y: { ...x, pixels }, rows: { channels: [rows] }, columns: { channels: [columns] } };
  },
});

function transpose({ width, height, pixels }: Plane): Plane {
  const turned = pixels.map((_, i) => pixels[(i % height) * width + Math.floor(i / height)]);
  return { width: height, height: width, pixels: turned };
}

function profileOf(machine: Machine, { width, height, pixels }: Plane): Uint16Array {
  const params = { length: width, lines: height };
  const sums = new Uint32Array(pipe(machine.kernel('log_sums'), { x: Uint16Array.from(pixels) }, params));
  return new Uint16Array(pipe(machine.kernel('means'), { sums }, params));
}

function sharpen(machine: Machine, start: Uint16Array, iterations: number): Uint16Array {
  let values = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const profile = Uint16Array.of(values[0], ...values, values[values.length - 1]);
    values = new Uint16Array(pipe(machine.kernel('sharpen'), { profile }, { count: profile.length }));
  }
  return values;
}

/** The middle of each low plateau: a run of values below the profile's mean. */
function gridLines(profile: Uint16Array): number[] {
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
