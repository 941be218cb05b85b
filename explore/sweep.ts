/** Measures the points of a sweep that are not done yet, on worker threads. */
import { isUserFacing, loadGraphs } from '../contexts/index.js';
import { MEGABYTE, readBytes } from '../contexts/node/files.js';
import { settingsOf } from '../contexts/options.js';
import { platform } from '../contexts/platform/index.js';
import { OptionError } from '../data/options.js';
import { inputPaths } from '../data/run/options.js';
import { formatCount } from '../frontend/diagnostics.js';
import type { CostPair } from './costs.js';
import { Journal } from './journal.js';
import { measure, type Outcome, type Task } from './measure.js';
import type { PointOptions, SweepOptions } from './options.js';
import { pointsOf, type Point } from './points.js';
import type { Sheet } from './sheet.js';
import { programOf } from './work.js';

const MAX_INPUT_BYTES = 1024 * MEGABYTE;

/** A sweep of motion searches has no `file`. */
export async function sweep(file: string | undefined, options: SweepOptions): Promise<Sheet> {
  const { vary, axes, shard: { index, count } = { index: 1, count: 1 }, onProgress, onWarning } = options;
  if (options.engine === 'dataflow') throw new OptionError('the dataflow engine has no area or time to explore');
  if (!(index >= 1 && index <= count)) throw new OptionError(`there is no shard ${index} of ${count}`);
  const all = pointsOf(file, vary, plainData(options), onWarning);
  checkWork(file, all, axes);
  const points = all.filter(({ number }) => (number - index) % count === 0);
  const id = await identify(file, all, options);
  const journal = new Journal(options.journal, id);
  const left = points.filter(({ number }) => !journal.done.has(number));
  if (left.length < points.length) {
    onWarning?.(`resuming: ${formatCount(points.length - left.length, 'point is', 'points are')} done already`);
  }

  const threads = platform.threads() > 1 ? Math.min(options.jobs ?? platform.threads(), left.length) : 1;
  const pool = threads > 1 ? await platform.startWorkers<Task, Outcome>('explore/measure', 'measure', threads) : null;
  const queue = inTurn(left).values();
  const [firsts, warned] = [new Map<string, Promise<Outcome>>(), new Set<string>()];
  const work = async (): Promise<void> => {
    for (const { point, program } of queue) {
      onProgress?.(journal.done.size, points.length);
      const first = firsts.get(program);
      const measured = Promise.resolve(first).then(() => (pool ? pool.run({ file, point }) : measure({ file, point })));
      if (!first && point.options.compile?.cache !== false) firsts.set(program, measured);
      const outcome = await measured;
      if ('wrongOption' in outcome) throw new OptionError(outcome.wrongOption);
      for (const warning of outcome.warnings) if (warned.size < warned.add(warning).size) onWarning?.(warning);
      journal.add(point.number, outcome.figures);
    }
  };
  await Promise.all(Array.from({ length: pool ? threads : 1 }, work)).finally(() => pool?.close());
  const rows = points.map(({ number, values }) => ({ number, values, ...journal.done.get(number)! }));
  return { sweep: id, points: all.length, keys: vary.map(({ key }) => key), rows, axes };
}

function checkWork(file: string | undefined, points: readonly Point[], axes?: CostPair): void {
  const { run, video, motion, energy } = points[0].options;
  if ((file === undefined) !== (motion !== undefined)) {
    throw new OptionError(
      motion ? 'a search chooses its own program, so --clip takes no FILE' : 'a sweep needs a FILE',
    );
  }
  if (run && (video ?? motion)) throw new OptionError('a decode or a search takes no inputs, parameters or kernels');
  if (video && motion) throw new OptionError('give either --stream or --clip');
  const hasSystem = points.some(({ system }) => system.name !== 'ideal');
  const needsWork = (energy && 'energy') || (hasSystem && 'a system') || axes?.find((name) => name === 'traffic');
  if (needsWork && !(run ?? video ?? motion)) {
    throw new OptionError(`${needsWork} shows only in real work; give --in, --param, --kernel, --stream or --clip`);
  }
}

/**
 * Points that differ only in their system or their work run one image. The first of them compiles it, and the others
 * come last and wait for that, to find it in the cache.
 */
function inTurn(points: readonly Point[]): { point: Point; program: string }[] {
  const seen = new Set<string>();
  const turns = points.map((point) => {
    const { compile = {}, motion } = point.options;
    const program = digestOf([point.architecture, settingsOf(compile), motion?.search]);
    return { point, program, isFirst: seen.size < seen.add(program).size };
  });
  return turns.sort((a, b) => +b.isFirst - +a.isFirst);
}

/** Callbacks cannot go to another thread. */
function plainData({ compile, engine, system, energy, silicon, axes, run, video, motion }: SweepOptions): PointOptions {
  const withoutCallbacks = <T extends object>(options?: T): T | undefined =>
    options && (Object.fromEntries(Object.entries(options).filter(([, value]) => typeof value !== 'function')) as T);
  const machine = { engine, system, silicon, energy: energy || axes?.includes('energy') || undefined };
  return { ...machine, compile: withoutCallbacks(compile), run: withoutCallbacks(run), video, motion };
}

/** A digest of all that decides the results, and of nothing that differs between machines or shards. */
async function identify(
  file: string | undefined,
  points: readonly Point[],
  { vary, silicon, run, video, motion }: SweepOptions,
): Promise<string> {
  const settings = points.map(({ architecture, system, options }) =>
    digestOf([architecture, system, settingsOf(options.compile ?? {})]),
  );
  const clip = video ?? motion;
  const paths = [...inputPaths(run ?? {}), ...(clip ? [clip.path] : [])];
  const data = paths.map((path) => platform.sha256(readBytes(path, MAX_INPUT_BYTES)));
  const work = run && {
    ...run,
    cache: undefined,
    inputs: Object.keys(run.inputs ?? {}),
    load: run.load?.map(({ address }) => address),
  };
  const timed = [work, { ...clip, path: undefined }, points[0].options.energy, data];
  return `s${digestOf([await sourcesOf(file, points), vary, settings, silicon, timed]).slice(0, 12)}`;
}

function digestOf(parts: readonly unknown[]): string {
  return platform.sha256(
    JSON.stringify(parts, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
  );
}

/** From the first point at which the program elaborates. If it does at none, the first one's fault ends the sweep. */
async function sourcesOf(file: string | undefined, points: readonly Point[]): Promise<unknown> {
  let fault: unknown;
  for (const point of points.filter(({ fault }) => fault === undefined)) {
    try {
      const program = programOf(file, point);
      return (await loadGraphs(program.file, program.compile)).sources;
    } catch (error) {
      if (!isUserFacing(error)) throw error;
      fault ??= error;
    }
  }
  throw fault ?? new OptionError(points[0].fault);
}
