/** What commands print: results on standard output; warnings and progress on standard error. */
import { createRequire } from 'node:module';
import type * as progress from 'cli-progress';
import { isStandardOutput, writeOutputs } from './output.js';

/** Prints a result. It goes to standard error if one of the command's `outputs` has taken standard output. */
export async function print(text: string, outputs: readonly (string | undefined)[] = []): Promise<void> {
  stopProgress();
  if (outputs.some(isStandardOutput)) process.stderr.write(`${text}\n`);
  else await writeOutputs([['-', `${text}\n`]]);
}

/** Integers too large for a JSON number are written as strings. */
export function formatJson(value: unknown): string {
  const plain = (big: bigint): number | string => (Number.isSafeInteger(Number(big)) ? Number(big) : String(big));
  return JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? plain(inner) : inner), 2);
}

export function warn(message: string): void {
  stopProgress();
  process.stderr.write(`warning: ${message}\n`);
}

let bar: progress.SingleBar | undefined;
let barShows = '';

/** Shows one line on a terminal, and nothing elsewhere. Without a `total` it is a count alone. */
export function showProgress(activity: string, done: number, total: number | undefined, unit: string): void {
  if (!process.stderr.isTTY) return;
  if (barShows !== `${activity} ${total} ${unit}`) stopProgress();
  if (!bar) {
    barShows = `${activity} ${total} ${unit}`;
    const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof progress;
    const format = `${activity} ${total === undefined ? '{value}' : '[{bar}] {value}/{total}'} ${unit}`;
    bar = new SingleBar({ format, barsize: 24, clearOnComplete: true, linewrap: true });
    bar.start(total ?? Infinity, done);
  }
  bar.update(done);
}

export function stopProgress(): void {
  bar?.stop();
  bar = undefined;
}
