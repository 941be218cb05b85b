/** Compiles and times one point. Its argument and result are plain data, so it can run on a worker thread. */
import {
  compileReport,
  InputError,
  isUserFacing,
  loadArchitecture,
  loadGraphs,
  loadImage,
  openMachine,
  type CompileOptions,
  type CompileReport,
  type Image,
  type RunReport,
} from '../../contexts/index.js';
import { deviceOf } from '../../fabric/index.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { planRun } from '../run/plan.js';
import type { ExploreFlags } from './flags.js';
import type { Point } from './points.js';

export const STATUSES = ['ok', 'does not fit', 'invalid', 'run failed'] as const;
export type Status = (typeof STATUSES)[number];

/** Figures are missing where the point did not get that far. */
export interface Figures {
  readonly status: Status;
  readonly arrayArea?: number;
  /** Of the largest context. */
  readonly usedArea?: number;
  readonly contexts?: number;
  readonly fmaxMHz?: number;
  readonly cycles?: number;
  readonly microseconds?: number;
  readonly reason?: string;
}

export interface Task {
  readonly file: string;
  readonly point: Point;
}

/** A wrong command line is wrong for every point, and so ends the sweep. */
export type Outcome = { readonly figures: Figures } | { readonly usage: string };

export async function measure({ file, point: { architecture, flags } }: Task): Promise<Outcome> {
  const options: CompileOptions = { ...compileOptionsOf(flags), arch: architecture, threads: 1, onProgress: undefined };
  // Before each step, the status becomes what a fault in that step would mean.
  let figures: Figures = { status: 'invalid' };
  try {
    figures = { ...figures, arrayArea: deviceOf(loadArchitecture(architecture)).siteCount };
    await loadGraphs(file, options);
    figures = { ...figures, status: 'does not fit' };
    const image = await loadImage(file, options);
    const report = compileReport(image);
    const { contexts, fmaxMHz } = report;
    figures = {
      ...figures,
      status: 'run failed',
      usedArea: Math.max(...contexts.map(({ area }) => area)),
      contexts: contexts.length,
      fmaxMHz,
    };
    const cycles = (await run(file, image, flags, options))?.cycles ?? cyclesOfStep(report);
    const microseconds = Number((cycles / Math.min(fmaxMHz, architecture.clockMHz)).toPrecision(7));
    return { figures: { ...figures, status: 'ok', cycles, microseconds } };
  } catch (error) {
    if (error instanceof UsageError) return { usage: error.message };
    if (!isUserFacing(error)) throw error;
    return { figures: { ...figures, reason: error.message.split('\n')[0] } };
  }
}

function isTimedByRun({ stream, in: inputs, param, load, kernel }: ExploreFlags): boolean {
  return [stream, inputs, param, load, kernel].some((flag) => flag !== undefined);
}

function cyclesOfStep({ contexts }: CompileReport): number {
  return contexts.reduce((sum, { interval }) => sum + interval, 0);
}

async function run(
  file: string,
  image: Image,
  flags: ExploreFlags,
  options: CompileOptions,
): Promise<RunReport | undefined> {
  const { engine, maxCycles, stream, frames } = flags;
  if (!isTimedByRun(flags)) return undefined;
  if (stream === undefined) {
    const machine = await openMachine(image, { ...options, engine, maxCycles });
    (await planRun(file, machine, flags))(machine);
    return machine.report();
  }
  const { decodeVideo } = await import('../../media/decoders/common/index.js');
  const video = decodeVideo(stream, { ...options, engine, frames });
  for await (const frame of video) void frame;
  const report = video.report();
  if (file !== `builtin:${report.codec}`) throw new InputError(`${stream} needs builtin:${report.codec}, not ${file}`);
  return report;
}
