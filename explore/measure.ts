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
} from '../contexts/index.js';
import { findMisreads, OptionError, planRun } from '../data/index.js';
import { deviceOf } from '../fabric/index.js';
import type { PointOptions } from './options.js';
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

/** A wrong option is wrong for every point, and so ends the sweep. */
export type Outcome =
  { readonly figures: Figures; readonly warnings: readonly string[] } | { readonly wrongOption: string };

export async function measure({ file, point }: Task): Promise<Outcome> {
  const { architecture, fault } = point;
  const warnings: string[] = [];
  if (fault !== undefined) return { figures: { status: 'invalid', reason: fault }, warnings };
  const options: CompileOptions = { ...point.options.compile, arch: architecture, threads: 1 };
  // Before each step, the status becomes what a fault in that step would mean.
  let figures: Figures = { status: 'invalid' };
  try {
    figures = { ...figures, arrayArea: deviceOf(loadArchitecture(architecture)).siteCount };
    await loadGraphs(file, options);
    figures = { ...figures, status: 'does not fit' };
    const image = await loadImage(file, options);
    warnings.push(...(image.warnings ?? []).map((text) => text.replace(': warning: ', ': ')));
    const { contexts, fmaxMHz } = compileReport(image);
    figures = {
      ...figures,
      status: 'run failed',
      usedArea: Math.max(...contexts.map(({ area }) => area)),
      contexts: contexts.length,
      fmaxMHz,
    };
    const cycles = await cyclesOfWork(file, image, { ...point.options, compile: options }, (text) =>
      warnings.push(text),
    );
    const microseconds = Number((cycles / Math.min(fmaxMHz, architecture.clockMHz)).toPrecision(7));
    return { figures: { ...figures, status: 'ok', cycles, microseconds }, warnings };
  } catch (error) {
    if (error instanceof OptionError) return { wrongOption: error.message };
    if (!isUserFacing(error)) throw error;
    return { figures: { ...figures, reason: error.message.split('\n')[0] }, warnings };
  }
}

function cyclesOfStep({ contexts }: CompileReport): number {
  return contexts.reduce((sum, { interval }) => sum + interval, 0);
}

async function cyclesOfWork(
  file: string,
  image: Image,
  { compile, engine, run, video }: PointOptions,
  onWarning: (message: string) => void,
): Promise<number> {
  if (video) {
    const { decodeVideo } = await import('../media/decoders/common/index.js');
    const frames = decodeVideo(video.path, { ...compile, engine, frames: video.frames, onWarning });
    for await (const frame of frames) void frame;
    const { codec, cycles } = frames.report();
    if (file !== `builtin:${codec}`) throw new InputError(`${video.path} needs builtin:${codec}, not ${file}`);
    return cycles;
  }
  if (!run) return cyclesOfStep(compileReport(image));
  const machine = await openMachine(image, { ...compile, engine, maxCycles: run.maxCycles });
  const plan = await planRun(machine, { ...run, onWarning });
  for (const warning of await findMisreads(await plan(machine, () => true), plan, image)) onWarning(warning);
  return machine.report().cycles;
}
