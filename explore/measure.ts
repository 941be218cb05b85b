/** Compiles and times one point. Its argument and result are plain data, so it can run on a worker thread. */
import { compileReport, isUserFacing, loadArchitecture, loadGraphs, loadImage, loadSystem } from '../contexts/index.js';
import type { CompileReport } from '../contexts/index.js';
import { OptionError } from '../data/index.js';
import { deviceOf } from '../fabric/index.js';
import { cacheMm2, siliconOf } from '../fabric/silicon/index.js';
import type { Figures } from './figures.js';
import type { Point } from './points.js';
import { doWork, programOf, type WorkReport } from './work.js';

export interface Task {
  readonly file?: string;
  readonly point: Point;
}

/** A wrong option is wrong for every point, and so ends the sweep. */
export type Outcome =
  { readonly figures: Figures; readonly warnings: readonly string[] } | { readonly wrongOption: string };

export async function measure({ file, point }: Task): Promise<Outcome> {
  const { architecture, fault } = point;
  const warnings: string[] = [];
  if (fault !== undefined) return { figures: { status: 'invalid', reason: fault }, warnings };
  // Before each step, the status becomes what a fault in that step would mean.
  let figures: Figures = { status: 'invalid' };
  try {
    figures = { ...figures, ...areasOf(point) };
    const program = programOf(file, point);
    const options = { ...program.compile, threads: 1 };
    await loadGraphs(program.file, options);
    figures = { ...figures, status: 'does not fit' };
    const image = await loadImage(program.file, options);
    warnings.push(...(image.warnings ?? []).map((text) => text.replace(': warning: ', ': ')));
    const { contexts, fmaxMHz } = compileReport(image);
    figures = {
      ...figures,
      status: 'run failed',
      usedArea: Math.max(...contexts.map(({ area }) => area)),
      contexts: contexts.length,
      fmaxMHz,
    };
    const report = await doWork({ ...program, compile: options }, image, point, (text) => warnings.push(text));
    const cycles = report?.cycles ?? cyclesOfStep(compileReport(image));
    const microseconds = rounded(cycles / Math.min(fmaxMHz, architecture.clockMHz));
    return {
      figures: { ...figures, status: 'ok', cycles, microseconds, ...(report && figuresOfWork(report, point)) },
      warnings,
    };
  } catch (error) {
    if (error instanceof OptionError) return { wrongOption: error.message };
    if (!isUserFacing(error)) throw error;
    return { figures: { ...figures, reason: error.message.split('\n')[0] }, warnings };
  }
}

function cyclesOfStep({ contexts }: CompileReport): number {
  return contexts.reduce((sum, { interval }) => sum + interval, 0);
}

function rounded(figure: number, digits = 7): number {
  return Number(figure.toPrecision(digits));
}

function areasOf(point: Point): Partial<Figures> {
  const [architecture, system] = [loadArchitecture(point.architecture), loadSystem(point.system)];
  const table = point.options.silicon;
  return {
    arrayArea: deviceOf(architecture).siteCount,
    siliconMm2: rounded(siliconOf(architecture, table).mm2),
    cacheMm2: rounded(cacheMm2(system, table)),
  };
}

function figuresOfWork(
  { contexts, memory, energyNJ, psnr = Infinity }: WorkReport,
  { system }: Point,
): Partial<Figures> {
  return {
    energyNJ: energyNJ && rounded(energyNJ),
    stallCycles: contexts.reduce((sum, { stallCycles }) => sum + stallCycles, 0),
    memoryWords: memory.words,
    ...(system.cache.kind !== 'none' && { hits: memory.hits, misses: memory.misses }),
    psnr: psnr < Infinity ? rounded(psnr, 5) : undefined,
  };
}
