/** Measures the points of a sweep that are not done yet, on worker threads. */
import { isUserFacing, loadGraphs } from '../contexts/index.js';
import { MEGABYTE, readBytes } from '../contexts/node/files.js';
import { settingsOf } from '../contexts/options.js';
import { platform } from '../contexts/platform/index.js';
import { OptionError } from '../data/options.js';
import { inputPaths } from '../data/run/options.js';
import { formatCount } from '../frontend/diagnostics.js';
import { Journal } from './journal.js';
import { measure, type Outcome, type Task } from './measure.js';
import type { PointOptions, SweepOptions } from './options.js';
import { pointsOf, type Point } from './points.js';
import type { Sheet } from './sheet.js';

const MAX_INPUT_BYTES = 1024 * MEGABYTE;

export async function sweep(file: string, options: SweepOptions): Promise<Sheet> {
  const { vary, shard: { index, count } = { index: 1, count: 1 }, onProgress, onWarning } = options;
  if (options.engine === 'dataflow') throw new OptionError('the dataflow engine has no area or time to explore');
  if (!(index >= 1 && index <= count)) throw new OptionError(`there is no shard ${index} of ${count}`);
  const all = pointsOf(vary, plainData(options));
  const points = all.filter(({ number }) => (number - index) % count === 0);
  const id = await identify(file, all, options);
  const journal = new Journal(options.journal, id);
  const left = points.filter(({ number }) => !journal.done.has(number));
  if (left.length < points.length) {
    onWarning?.(`resuming: ${formatCount(points.length - left.length, 'point is', 'points are')} done already`);
  }

  const threads = platform.threads() > 1 ? Math.min(options.jobs ?? platform.threads(), left.length) : 1;
  const pool = threads > 1 ? await platform.startWorkers<Task, Outcome>('explore/measure', 'measure', threads) : null;
  const queue = left.values();
  const warned = new Set<string>();
  const work = async (): Promise<void> => {
    for (const point of queue) {
      onProgress?.(journal.done.size, points.length);
      const outcome = await (pool ? pool.run({ file, point }) : measure({ file, point }));
      if ('wrongOption' in outcome) throw new OptionError(outcome.wrongOption);
      for (const warning of outcome.warnings) if (warned.size < warned.add(warning).size) onWarning?.(warning);
      journal.add(point.number, outcome.figures);
    }
  };
  await Promise.all(Array.from({ length: pool ? threads : 1 }, work)).finally(() => pool?.close());
  const rows = points.map(({ number, values }) => ({ number, values, ...journal.done.get(number)! }));
  return { sweep: id, points: all.length, keys: vary.map(({ key }) => key), rows };
}

/** Callbacks cannot go to another thread. */
function plainData({ compile, engine, run, video }: PointOptions): PointOptions {
  const withoutCallbacks = <T extends object>(options?: T): T | undefined =>
    options && (Object.fromEntries(Object.entries(options).filter(([, value]) => typeof value !== 'function')) as T);
  return { compile: withoutCallbacks(compile), engine, run: withoutCallbacks(run), video };
}

/** A digest of all that decides the results, and of nothing that differs between machines or shards. */
async function identify(file: string, points: readonly Point[], { vary, run, video }: SweepOptions): Promise<string> {
  const settings = points.map(({ architecture, options }) => [architecture, settingsOf(options.compile ?? {})]);
  const paths = [...inputPaths(run ?? {}), ...(video ? [video.path] : [])];
  const data = paths.map((path) => platform.sha256(readBytes(path, MAX_INPUT_BYTES)));
  const work = run && {
    ...run,
    cache: undefined,
    inputs: Object.keys(run.inputs ?? {}),
    load: run.load?.map(({ address }) => address),
  };
  const all = [await sourcesOf(file, points), vary, settings, work, video?.frames, data];
  const text = JSON.stringify(all, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return `s${platform.sha256(text).slice(0, 12)}`;
}

/** From the first point at which the program elaborates. If it does at none, the first one's fault ends the sweep. */
async function sourcesOf(file: string, points: readonly Point[]): Promise<unknown> {
  let fault: unknown;
  for (const { architecture, options } of points.filter(({ fault }) => fault === undefined)) {
    try {
      return (await loadGraphs(file, { ...options.compile, arch: architecture })).sources;
    } catch (error) {
      if (!isUserFacing(error)) throw error;
      fault ??= error;
    }
  }
  throw fault ?? new OptionError(points[0].fault);
}
