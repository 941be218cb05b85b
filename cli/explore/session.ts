/** `arac explore`: measure the points that are left, or merge shards; then write the table and the plot. */
import { availableParallelism } from 'node:os';
import { sha256 } from '../../contexts/node/digest.js';
import { MEGABYTE, readBytes } from '../../contexts/node/files.js';
import { CODE_EXTENSION } from '../../contexts/node/package.js';
import { InputError, isUserFacing, loadGraphs } from '../../contexts/index.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { checkOutputs, isStandardOutput, writeOutputs } from '../output.js';
import { formatCount } from '../table.js';
import { formatJson, print, showProgress, warn } from '../terminal.js';
import type { ExploreFlags } from './flags.js';
import { Journal } from './journal.js';
import { measure, type Outcome, type Task } from './measure.js';
import { pointsOf, type Point } from './points.js';
import { describeRows, drawSheet, summarize } from './present.js';
import { formatSheet, mergeSheets, type Sheet } from './sheet.js';

const MAX_INPUT_BYTES = 1024 * MEGABYTE;
/** The flags, besides files and the architecture, that a point's figures depend on. */
const DECISIVE_FLAGS = ['define', 'param', 'seed', 'clock', 'width', 'kernel', 'frames'] as const;

export async function explore(file: string | undefined, flags: ExploreFlags): Promise<void> {
  const { output, merge, shard } = flags;
  const isFile = output !== undefined && !isStandardOutput(output) && !output.startsWith('/dev/');
  const plot = flags.plot ?? (isFile && !shard ? `${output.replace(/\.csv$/i, '')}.svg` : undefined);
  const paths = [output, plot].filter((path) => path !== undefined);
  checkFlags(file, flags);
  checkOutputs(paths, [...(merge ?? [file!]), ...inputsOf(flags)]);

  const { sheet, journal } = merge
    ? { sheet: mergeSheets(merge) }
    : await sweep(file!, flags, isFile ? output : undefined);
  const files: [string, string][] = output === undefined ? [] : [[output, formatSheet(sheet)]];
  if (plot !== undefined) files.push([plot, await drawSheet(sheet)]);
  await writeOutputs(files);
  journal?.remove();
  await print(flags.json ? formatJson(describeRows(sheet)) : summarize(sheet), paths);
  if (!shard && !sheet.rows.some(({ status }) => status === 'ok')) {
    throw new InputError(`no point of the sweep works; the first says: ${sheet.rows[0].reason}`);
  }
}

function checkFlags(file: string | undefined, { merge, vary, shard, engine, stream, frames }: ExploreFlags): void {
  if (merge && (file ?? vary ?? shard) !== undefined) throw new UsageError('--merge takes no FILE, --vary or --shard');
  if (!merge && (file === undefined || !vary)) {
    throw new UsageError('a sweep needs a FILE and at least one --vary KEY=A,B');
  }
  if (engine === 'dataflow') throw new UsageError('the dataflow engine has no area or time to explore');
  if (frames !== undefined && stream === undefined) throw new UsageError('--frames needs --stream');
}

function inputsOf({ in: files = [], load = [], stream }: ExploreFlags): string[] {
  return [...files.map(([, path]) => path), ...load.map(({ path }) => path), ...(stream === undefined ? [] : [stream])];
}

async function sweep(
  file: string,
  flags: ExploreFlags,
  output: string | undefined,
): Promise<{ sheet: Sheet; journal?: Journal }> {
  const all = pointsOf(flags);
  const { index = 1, count = 1 } = flags.shard ?? {};
  const points = all.filter(({ number }) => (number - index) % count === 0);
  const id = await identify(file, all, flags);
  const journal = new Journal(output, id);
  const left = points.filter(({ number }) => !journal.done.has(number));
  if (left.length < points.length) {
    warn(`resuming: ${formatCount(points.length - left.length, 'point is', 'points are')} done already`);
  }

  const threads = Math.min(flags.jobs ?? availableParallelism(), left.length);
  // Workers cannot load TypeScript, so a run from the sources stays on one thread.
  const pool = threads > 1 && CODE_EXTENSION === '.js' ? await openPool(threads) : undefined;
  const queue = left.values();
  const work = async (): Promise<void> => {
    for (const point of queue) {
      showProgress('exploring', journal.done.size, points.length, 'points');
      const outcome = await (pool ? pool.run({ file, point }) : measure({ file, point }));
      if ('usage' in outcome) throw new UsageError(outcome.usage);
      journal.add(point.number, outcome.figures);
    }
  };
  await Promise.all(Array.from({ length: pool ? threads : 1 }, work)).finally(() => pool?.destroy());
  const rows = points.map(({ number, values }) => ({ number, values, ...journal.done.get(number)! }));
  return { sheet: { sweep: id, points: all.length, keys: flags.vary!.map(({ key }) => key), rows }, journal };
}

async function openPool(threads: number): Promise<{ run(task: Task): Promise<Outcome>; destroy(): Promise<void> }> {
  const { Piscina } = await import('piscina');
  const filename = new URL('./measure.js', import.meta.url).href;
  return new Piscina<Task, Outcome>({ filename, name: 'measure', minThreads: threads, maxThreads: threads });
}

/** A digest of all that decides the results, and of nothing that differs between machines or shards. */
async function identify(file: string, points: readonly Point[], flags: ExploreFlags): Promise<string> {
  const settings = points.map(({ architecture, flags: own }) => [
    architecture,
    ...DECISIVE_FLAGS.map((name) => own[name]),
  ]);
  const data = inputsOf(flags).map((path) => sha256(readBytes(path, MAX_INPUT_BYTES)));
  return `s${sha256(formatJson([await sourcesOf(file, points), flags.vary, settings, data])).slice(0, 12)}`;
}

/** From the first of a few points at which the program elaborates. If it does at none, that fault ends the sweep. */
async function sourcesOf(file: string, points: readonly Point[]): Promise<unknown> {
  const tried = [points[0], points[points.length >> 1], points.at(-1)!];
  for (const [index, { architecture, flags }] of tried.entries()) {
    try {
      return (await loadGraphs(file, { ...compileOptionsOf(flags), arch: architecture })).sources;
    } catch (error) {
      if (!isUserFacing(error) || index === tried.length - 1) throw error;
    }
  }
  return undefined;
}
