/** The work that a point is timed on: a run on files, a decode or a motion search. */
import { unknownName } from '../contexts/errors.js';
import { InputError, openMachine } from '../contexts/index.js';
import type { CompileOptions, Image, MachineOptions, RunReport } from '../contexts/index.js';
import { withClip } from '../data/clips.js';
import { findMisreads, OptionError, planRun, type RunOptions } from '../data/index.js';
import { openMotionEstimator, PATTERNS, type MotionOptions } from '../media/motion/index.js';
import { SEARCH_NAMES, SEARCHES, settingsOf } from '../media/motion/settings.js';
import type { MotionWork, VideoWork } from './options.js';
import type { Point } from './points.js';

export interface Program {
  readonly file: string;
  readonly compile: CompileOptions;
}

export type WorkReport = RunReport & { readonly psnr?: number };

type Options = CompileOptions & MachineOptions & { readonly onWarning: (message: string) => void };

/** What a point compiles. A motion search chooses its own program, and some of its constants. */
export function programOf(file: string | undefined, { architecture, options: { compile, motion } }: Point): Program {
  const own = { ...compile, arch: architecture };
  if (!motion) return { file: file!, compile: own };
  const given = searchOptionsOf(motion);
  const { program, defines } = SEARCHES[given.search];
  const settings = settingsOf(given.search, given);
  return { file: program, compile: { ...own, defines: { ...defines?.(settings), ...own.defines } } };
}

/** There is no report if the point has no work. */
export async function doWork(
  { file, compile }: Program,
  image: Image,
  { system, options: { engine, energy, silicon, run, video, motion } }: Point,
  onWarning: (message: string) => void,
): Promise<WorkReport | undefined> {
  const options = { ...compile, engine, system, energy, silicon, onWarning };
  if (motion) return search(motion, options);
  if (video) return decode(file, video, options);
  return run && runOnFiles(image, run, options);
}

async function runOnFiles(image: Image, run: RunOptions, options: Options): Promise<RunReport> {
  const { onWarning } = options;
  const machine = await openMachine(image, { ...options, maxCycles: run.maxCycles });
  const plan = await planRun(machine, { ...run, onWarning });
  for (const warning of await findMisreads(await plan(machine, () => true), plan, image)) onWarning(warning);
  return machine.report();
}

async function decode(file: string, { path, frames }: VideoWork, options: Options): Promise<RunReport> {
  const { decodeVideo } = await import('../media/decoders/common/index.js');
  const video = decodeVideo(path, { ...options, frames, reusePlanes: true });
  for await (const frame of video) void frame;
  const report = video.report();
  if (file !== `builtin:${report.codec}`) throw new InputError(`${path} needs builtin:${report.codec}, not ${file}`);
  return report;
}

function search(motion: MotionWork, options: Options): Promise<WorkReport> {
  return withClip(motion.path, options, async ({ format: { width, height }, frames }) => {
    const estimator = await openMotionEstimator({ ...options, ...searchOptionsOf(motion) });
    let count = 0;
    for await (const { planes } of frames) {
      estimator.add({ width, height, pixels: planes[0] });
      if (++count === motion.frames) break;
    }
    return estimator.report();
  });
}

function searchOptionsOf({ search = 'full', pattern, range, block, threshold, lambda }: MotionWork): MotionOptions {
  const table =
    pattern === undefined
      ? undefined
      : PATTERNS[oneOf('pattern', pattern, Object.keys(PATTERNS) as (keyof typeof PATTERNS)[])];
  return { search: oneOf('search', search, SEARCH_NAMES), pattern: table, range, block, threshold, lambda };
}

function oneOf<Name extends string>(what: string, given: string, names: readonly Name[]): Name {
  const name = names.find((known) => known === given);
  if (name === undefined) throw new OptionError(unknownName(`there is no ${what}`, given, names).message);
  return name;
}
