/** What the sections of the benchmark share. */
import { decodeVideo, type DecodeOptions, type DecodeReport } from '../../media/decoders/common/index.js';

export interface Setting {
  /** The paths of the videos to decode. */
  readonly streams: readonly string[];
  /** The `main.js` of another arac. */
  readonly against?: string;
  /** A preset or an architecture file. */
  readonly arch?: string;
  /** A folder that is removed afterwards. */
  readonly scratch: string;
}

/** Gives its part of the report. */
export type Section = (setting: Setting) => Promise<string>;

/** The CPU seconds of one pass over some launches, and of the part of it that puts memory as each launch found it. */
export interface PassTime {
  readonly whole: number;
  readonly patching: number;
}

/** Repeats the pass for at least `duration`. */
export type Timer = (duration: number) => PassTime;

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The clock takes longer to read than a short pass does to run, so it is read after ever larger batches. */
export function secondsFor(duration: number, pass: () => void): number {
  const start = cpuSeconds();
  for (let passes = 0; ;) {
    for (const end = passes + 1 + (passes >> 2); passes < end; passes++) pass();
    const seconds = cpuSeconds() - start;
    if (seconds >= duration) return seconds / passes;
  }
}

export async function decodeAll(stream: string, options: DecodeOptions): Promise<DecodeReport> {
  const video = decodeVideo(stream, options);
  for await (const frame of video) void frame;
  return video.report();
}

export function verdict(met: boolean): string {
  return met ? 'met' : 'MISSED';
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
