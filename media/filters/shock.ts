/** The host's part of the shock filter: it points the kernels along rows and along columns, and repeats the iteration. */
import type { Machine } from '../../contexts/index.js';
import { canRun, defineFilter, pipe } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { putInMemory, takeFromMemory } from '../hosts/planes.js';
import type { Picture } from '../hosts/signals.js';
import { type Grid, streamedGrid } from './shock-streamed.js';

/** The rows or the columns of a picture at address 0. Distances are in bytes. */
type Lines = Readonly<Record<'along' | 'across' | 'length' | 'lines', number>>;

/** `y` is the picture with its grid in white. `rows` and `columns` are the sharpened profiles: log2 in 4,096ths. */
export const shock = defineFilter({
  inputs: { x: { kind: 'picture', bits: 16 } },
  params: { iterations: { lowest: 0, highest: 10_000, fallback: 50 } },
  outputs: ['y', 'rows', 'columns'],
  fractions: () => ({ rows: 12, columns: 12 }),
  apply(machine, { x }, { iterations }) {
    const findGrid = canRun(machine, 'resident_log_sums', x.pixels.byteLength) ? residentGrid : streamedGrid;
    const { y, profiles } = findGrid(machine, x, iterations);
    return { y, rows: { channels: [profiles[0]] }, columns: { channels: [profiles[1]] } };
  },
});

function residentGrid(machine: Machine, x: Picture, iterations: number): Grid {
  const { width, height, pixels } = x;
  const bytes = pixels.BYTES_PER_ELEMENT;
  const ways: Lines[] = [
    { along: bytes, across: bytes * width, length: width, lines: height },
    { along: bytes * width, across: bytes, length: height, lines: width },
  ];
  putInMemory(machine, 0, pixels);
  machine.describeMemory([{ address: 0, shape: [height, bytes * width] }]);
  const profiles = ways.map((way) => sharpen(machine, profileOf(machine, way, bytes), iterations));
  ways.forEach((way, index) => draw(machine, way, valleysOf(machine, profiles[index]), x));
  const drawn = takeFromMemory(machine, 0, pixels.byteLength);
  return { y: { ...x, pixels: bytes === 1 ? new Uint8Array(drawn) : new Uint16Array(drawn) }, profiles };
}

function profileOf(machine: Machine, way: Lines, bytes: number): Uint16Array {
  const sums = new Uint32Array(pipe(machine.kernel('resident_log_sums'), {}, { ...way, wide: bytes - 1 }));
  return new Uint16Array(pipe(machine.kernel('means'), { sums }, { length: way.length, lines: way.lines }));
}

function sharpen(machine: Machine, start: Uint16Array, iterations: number): Uint16Array {
  let profile = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    profile = new Uint16Array(pipe(machine.kernel('sharpen_whole'), { profile }, { count: profile.length }));
  }
  return profile;
}

function valleysOf(machine: Machine, profile: Uint16Array): Uint16Array {
  const count = profile.length;
  const total = launch(machine.kernel('add_up'), { profile }, { count }).result('total');
  return new Uint16Array(pipe(machine.kernel('valleys'), { profile }, { total, count }));
}

/** A launch stores one byte of white. */
function draw(
  machine: Machine,
  { along, across, length }: Lines,
  lines: Uint16Array,
  { pixels, maxValue }: Picture,
): void {
  for (const to of range(pixels.BYTES_PER_ELEMENT)) {
    const level = (maxValue >> (8 * to)) & 0xff;
    launch(machine.kernel('draw'), { lines }, { to, along, across, length, level, count: lines.length });
  }
}
