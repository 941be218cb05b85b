/** Where the samples of an MP4's track lie, when they are shown, and which of them its edit list keeps. */
import { findTable } from './mp4-boxes.js';
import type { Stamp } from './stamps.js';
import type { Warn } from './track.js';

/** Each edit looks at every sample. A list that would take more looks than this is not followed. */
const MAX_LOOKS = 1e8;

export interface Sample {
  readonly position: number;
  readonly length: number;
  /** Which of the track's sample entries describes it, from 0. */
  readonly entry: number;
  readonly stamp: Stamp;
}

/** Shows the track from tick `from` up to `to`, starting at tick `start` of the movie. */
export interface Edit {
  readonly start: number;
  readonly from: number;
  readonly to: number;
}

/** Gives each sample the value of the run that it lies in, or else `rest`. */
function expandRuns(count: number, lengths: readonly number[], values: readonly number[], rest: number): Float64Array {
  const expanded = new Float64Array(count).fill(rest);
  for (let run = 0, at = 0; run < values.length && at < count; at += lengths[run++]) {
    expanded.fill(values[run], at, at + lengths[run]);
  }
  return expanded;
}

/** The tables of an `stbl` box, by sample. */
export class SampleTable {
  private count = 0;
  private readonly positions: Float64Array;
  private readonly lengths: Uint32Array;
  private readonly entries: Uint16Array;
  /** In ticks. */
  private readonly times: Float64Array;
  private readonly durations: Float64Array;
  /** The samples at which decoding may start, from 1. Without a list, it may at any. */
  private readonly keys?: readonly number[];
  private readonly isReordered: boolean;

  constructor(
    tables: Uint8Array | undefined,
    private readonly timescale: number,
    warn: Warn,
  ) {
    const sizes = (findTable(tables, 'stsz') ?? findTable(tables, 'stz2'))?.sample_sizes ?? [];
    this.positions = new Float64Array(sizes.length);
    this.lengths = new Uint32Array(sizes.length);
    this.entries = new Uint16Array(sizes.length);
    this.place(tables, sizes, warn);
    const { sample_counts: counts = [], sample_deltas: deltas = [] } = findTable(tables, 'stts') ?? {};
    const { sample_counts: runs = [], sample_offsets: offsets = [] } = findTable(tables, 'ctts') ?? {};
    this.durations = expandRuns(this.count, counts, deltas, deltas.at(-1) ?? 0);
    this.times = expandRuns(this.count, runs, offsets, 0);
    for (let at = 0, tick = 0; at < this.count; tick += this.durations[at++]) this.times[at] += tick;
    this.keys = findTable(tables, 'stss')?.sample_numbers;
    this.isReordered = offsets.length > 0;
  }

  /** The tick at which a fragment would go on. */
  get end(): number {
    return this.durations.reduce((sum, duration) => sum + duration, 0);
  }

  /** The samples to decode for each edit, or for the whole track if no edit shows any. */
  passes(edits: readonly Edit[], warn: Warn): Iterable<Sample>[] {
    const isTooLong = edits.length * this.count > MAX_LOOKS;
    const passes = isTooLong ? [] : edits.flatMap((edit) => this.passOf(edit) ?? []);
    if (passes.length > 0) return passes;
    if (edits.length > 0 && this.count > 0) {
      warn(`the edit list ${isTooLong ? 'is too long to follow' : 'shows nothing'}, so every frame is given`);
    }
    return [this.samples(0, this.count - 1, { start: 0, from: -Infinity, to: Infinity })];
  }

  private passOf(edit: Edit): Iterable<Sample>[] | undefined {
    const { times, keys } = this;
    const isShown = (time: number): boolean => time >= edit.from && time < edit.to;
    const first = times.findIndex(isShown);
    if (first < 0) return undefined;
    const earliest = times.reduce((least, time) => (isShown(time) ? Math.min(least, time) : least), Infinity);
    const key = keys
      ? (keys.findLast((number) => number <= first + 1 && times[number - 1] <= earliest) ?? 1) - 1
      : first;
    return [this.samples(key, times.findLastIndex(isShown), edit)];
  }

  private *samples(first: number, last: number, { start, from, to }: Edit): Generator<Sample> {
    const { times, durations, timescale } = this;
    const shift = Number.isFinite(from) ? start - from : 0;
    for (let at = first; at <= last; at++) {
      const [time, duration] = [(times[at] + shift) / timescale, durations[at] / timescale];
      const stamp = { time, duration, hidden: times[at] < from || times[at] >= to, coded: !this.isReordered };
      yield { position: this.positions[at], length: this.lengths[at], entry: this.entries[at], stamp };
    }
  }

  /** A chunk is samples that lie back to back. */
  private place(tables: Uint8Array | undefined, sizes: readonly number[], warn: Warn): void {
    const starts = (findTable(tables, 'stco') ?? findTable(tables, 'co64'))?.chunk_offsets ?? [];
    const runs = findTable(tables, 'stsc');
    let [run, placed] = [0, 0];
    for (const [chunk, start] of starts.entries()) {
      while (runs && runs.first_chunk[run + 1] <= chunk + 1) run++;
      const end = starts[chunk + 1] > start ? starts[chunk + 1] : Infinity;
      let position = start;
      placed += runs?.samples_per_chunk[run] ?? 1;
      for (; this.count < Math.min(placed, sizes.length); position += sizes[this.count++]) {
        this.positions[this.count] = Math.min(position, end);
        this.lengths[this.count] = Math.max(0, Math.min(sizes[this.count], end - position));
        this.entries[this.count] = (runs?.sample_description_index[run] ?? 1) - 1;
      }
      if (position > end) warn(`the samples at byte ${start} overlap the next, and are cut short`);
    }
    if (placed !== sizes.length) warn(`the index gives places for ${placed} samples, but sizes for ${sizes.length}`);
  }
}
