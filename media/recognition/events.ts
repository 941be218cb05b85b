/** Event-camera samples, and their histograms of averaged time surfaces (Sironi and others, 2018). */
import { InputError } from '../../contexts/index.js';
import type { Samples } from '../hosts/signals.js';

export interface SensorEvent {
  readonly x: number;
  readonly y: number;
  /** In milliseconds. */
  readonly time: number;
  /** 0 for darker and 1 for brighter. */
  readonly polarity: number;
}

export interface Sample {
  readonly sample: number;
  /** Below 0 where it is not known. */
  readonly label: number;
  readonly events: SensorEvent[];
}

export const EVENT_COLUMNS = ['sample', 'label', 'x', 'y', 'time', 'polarity'] as const;

const CELL_SIDE = 5;
const CELLS_A_SIDE = 7;
const SENSOR_SIDE = CELL_SIDE * CELLS_A_SIDE;
const REACH = 2;
const PER_CELL = (2 * REACH + 1) ** 2;
const HIGHEST_LEVEL = 7;

export const FEATURES = 2 * CELLS_A_SIDE ** 2 * PER_CELL;

/** A table has a row for each event. `name` is the input's. */
export function samplesOf({ channels }: Samples, name: string): Sample[] {
  const samples = new Map<number, Sample>();
  channels[0].forEach((sample, row) => {
    const [, label, x, y, time, polarity] = channels.map((channel) => channel[row]);
    const fail = (cause: string): never => {
      throw new InputError(`row ${row + 1} of \`${name}\`: ${cause}`);
    };
    if (Math.min(x, y) < 0 || Math.max(x, y) >= SENSOR_SIDE) fail(`x and y must be from 0 to ${SENSOR_SIDE - 1}`);
    if (Math.abs(polarity) > 1) fail(`the polarity must be 1, or else 0 or -1, not ${polarity}`);
    if (!samples.has(sample)) samples.set(sample, { sample, label, events: [] });
    const own = samples.get(sample)!;
    if (own.label !== label) fail(`sample ${sample} has the labels ${own.label} and ${label}`);
    own.events.push({ x, y, time, polarity: Math.max(polarity, 0) });
  });
  return [...samples.values()];
}

/**
 * Each event adds, to its cell's histogram, the earlier events of its polarity at each offset, faded by
 * exp(-age / decay). A histogram is divided by its number of events, and counted in halves up to 7.
 */
export function featuresOf(events: readonly SensorEvent[], decay: number): Uint8Array {
  const side = SENSOR_SIDE + 2 * REACH;
  const [traces, times] = [new Float64Array(2 * side * side), new Float64Array(2 * side * side)];
  const faded = (pixel: number, now: number): number =>
    traces[pixel] && traces[pixel] * Math.exp((times[pixel] - now) / decay);
  const [sums, counts] = [new Float64Array(FEATURES), new Float64Array(FEATURES / PER_CELL)];
  for (const { x, y, time, polarity } of events.toSorted((a, b) => a.time - b.time)) {
    const cell = (polarity * CELLS_A_SIDE + Math.floor(y / CELL_SIDE)) * CELLS_A_SIDE + Math.floor(x / CELL_SIDE);
    const corner = (polarity * side + y) * side + x;
    for (let place = 0; place < PER_CELL; place++) {
      sums[cell * PER_CELL + place] += faded(corner + Math.floor(place / CELL_SIDE) * side + (place % CELL_SIDE), time);
    }
    counts[cell]++;
    const own = corner + REACH * side + REACH;
    [traces[own], times[own]] = [faded(own, time) + 1, time];
  }
  const levelOf = (sum: number, at: number): number => sum && Math.ceil((2 * sum) / counts[Math.floor(at / PER_CELL)]);
  return Uint8Array.from(sums, (sum, at) => Math.min(HIGHEST_LEVEL, levelOf(sum, at)));
}

/** The bytes that `featuresOf` reads and writes: an event and its neighbours, and then the features. */
export function featureWork(events: readonly SensorEvent[]): number {
  return events.length * (2 * EVENT_COLUMNS.length + PER_CELL) + FEATURES;
}
