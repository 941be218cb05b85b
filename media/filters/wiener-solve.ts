/** The host of `wiener-solve.ara`: it points the correlator at each pair of rows, repeats the solver, and rounds its taps. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineHost, PICTURE, type Progress } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { checkSameSize, padded } from '../hosts/planes.js';
import { tableOf, type Plane } from '../hosts/signals.js';
import { restore, WIENER_TAPS } from './neighbourhoods.js';

export interface Statistics {
  /** 49 rows of 49. */
  readonly h: number[];
  readonly m: number[];
}

const SIDE = 7;
const REACH = 3;
const WINDOW = SIDE * SIDE;
const MAX_SIDE = 8000;
const MAX_PIXELS = 8_000_000;
/** From the solver's taps, which add up to 65,536, to the filter's. */
const TAP_SCALE = 512;
/** The solver's arrays have an eighth place, where a filter has its sum. */
const PLACES = 8;
const FIRST_GUESS = [3, -7, 15, 106, 15, -7, 3, 128];
const [FILTERS_AT, STATISTICS_AT] = [256, 512];
/** Statistics are halved until they are below this, so that the solver's products fit in 64 bits. */
const LARGEST_STATISTIC = 2 ** 27;
const NAMES = ['h0', 'h1', 'h2', 'v0', 'v1', 'v2'] as const;

export const wienerSolve = defineHost({
  inputs: { x: PICTURE, target: PICTURE },
  params: { rounds: { lowest: 1, highest: 100, fallback: 16 } },
  outputs: ['y', 'taps'],
  start(machine, { rounds }, progress) {
    let latest: Record<string, number> = {};
    return {
      add({ x, target }) {
        checkSameSize({ x, target });
        const [vertical, horizontal] = solve(machine, statisticsOf(machine, x, target, progress), rounds).map(rounded);
        const taps = [...horizontal, ...vertical];
        latest = Object.fromEntries(NAMES.map((name, at) => [name, taps[at]]));
        return [{ y: restore(machine, x, latest), taps: tableOf(NAMES, [taps]) }];
      },
      results: () => latest,
    };
  },
});

/** The picture's edges repeat. H is symmetric, so a pixel is paired only with its own row of the window and later ones. */
export function statisticsOf(machine: Machine, x: Plane, target: Plane, progress: Progress = () => {}): Statistics {
  if (Math.max(x.width, x.height) > MAX_SIDE || x.pixels.length > MAX_PIXELS) {
    throw new InputError(
      `\`x\` is ${x.width} × ${x.height}; the limits are ${MAX_SIDE} a side and ${MAX_PIXELS} pixels`,
    );
  }
  const width = x.width + 2 * REACH;
  const [degraded, source] = [x, target].map(
    (plane) => padded(machine, plane, width, x.height + 2 * REACH, REACH).pixels,
  );
  const mean = launch(machine.kernel('average'), { x: x.pixels }).result('mean');
  const [h, m] = [Array<number>(WINDOW * WINDOW), Array<number>(WINDOW)];
  const correlate = (a: Uint8Array, row: number, keep: (other: number, sum: number) => void): void => {
    const { result } = launch(
      machine.kernel('correlate'),
      { a, b: degraded.subarray(row * width) },
      { mean, width, height: x.height },
    );
    for (const column of range(SIDE)) keep(SIDE * column + row, result(`sums[${column}]`));
  };

  for (const row of range(SIDE)) {
    progress(row, SIDE, 'rows of the window');
    correlate(source.subarray(REACH * width + REACH), row, (other, sum) => (m[other] = sum));
    for (const own of range(WINDOW).filter((index) => index % SIDE <= row)) {
      const start = (own % SIDE) * width + Math.floor(own / SIDE);
      correlate(
        degraded.subarray(start),
        row,
        (other, sum) => (h[own * WINDOW + other] = h[other * WINDOW + own] = sum),
      );
    }
  }
  return { h, m };
}

/** The vertical and the horizontal filter, of seven taps that add up to 65,536. */
export function solve(machine: Machine, { h, m }: Statistics, rounds: number): number[][] {
  const largest = Math.max(...h, ...m.map(Math.abs));
  const divisor = 2 ** Math.max(0, Math.floor(Math.log2(largest / LARGEST_STATISTIC)) + 1);
  const { buffer, byteOffset } = machine.memory;
  const statistics = new Int32Array(buffer, byteOffset + STATISTICS_AT, WINDOW * PLACES ** 2).fill(0);
  for (const own of range(WINDOW)) {
    const row = statistics.subarray(own * PLACES ** 2);
    for (const other of range(WINDOW)) row[other + Math.floor(other / SIDE)] = h[own * WINDOW + other] / divisor;
    row[PLACES ** 2 - 1] = m[own] / divisor;
  }
  machine.charge('process', statistics.byteLength);
  const filters = new Int32Array(buffer, byteOffset + FILTERS_AT, 2 * PLACES);
  filters.set([...FIRST_GUESS, ...FIRST_GUESS].map((tap) => TAP_SCALE * tap));

  for (const horizontal of range(2 * rounds).map((turn) => turn % 2)) {
    launch(machine.kernel('accumulate'), {}, { horizontal });
    launch(machine.kernel('constrain'));
    for (const k of [0, 1]) launch(machine.kernel('eliminate'), {}, { k });
    if (launch(machine.kernel('substitute')).result('solved')) launch(machine.kernel('adopt'), {}, { horizontal });
  }
  return [0, PLACES].map((first) => [...filters.subarray(first, first + SIDE)]);
}

/** The outer three, in AV1's ranges. */
function rounded(filter: readonly number[]): number[] {
  return WIENER_TAPS.map(
    ({ lowest, highest }, at) => Math.min(Math.max(Math.round(filter[at] / TAP_SCALE), lowest), highest) + 0,
  );
}
