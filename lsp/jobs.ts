/** The two slow things that the server does, each in a process of its own: checking a text, and compiling a file. */
import { dirname, resolve } from 'node:path';
import { arrayConstants, loadArchitecture } from '../contexts/architectures.js';
import { openLibrary } from '../contexts/compiler/library.js';
import { isUserFacing } from '../contexts/errors.js';
import { loadImage, type CompileOptions, type Image } from '../contexts/index.js';
import { countCells, type CellCounts } from '../fabric/cell-counts.js';
import { CompileError, elaborateProgram, Facts, wholeFile, type Diagnostic, type Fact } from '../frontend/index.js';
import { readerOf, type OpenTexts } from './sources.js';

export type Settings = Pick<CompileOptions, 'arch' | 'lib' | 'clockMHz' | 'cache'>;

export interface Job {
  readonly kind: 'check' | 'compile';
  readonly name: string;
  readonly open: OpenTexts;
  readonly settings: Settings;
}

/** What a line of the file has become. */
export interface LineCost {
  readonly line: number;
  cells?: CellCounts;
  /** Of the kernel that is declared there. */
  readonly contexts: Image['contexts'][number]['report'][];
}

export interface Findings {
  readonly errors: readonly Diagnostic[];
  readonly warnings?: readonly Diagnostic[];
  readonly facts?: readonly Fact[];
  readonly costs?: readonly LineCost[];
  /** It has kernels, and can be compiled. */
  readonly isProgram?: boolean;
}

export async function runJob(job: Job): Promise<Findings> {
  const facts = new Facts();
  const own = (): Fact[] => facts.all.filter(({ span }) => span.file === job.name);
  try {
    return job.kind === 'check' ? { ...check(job, facts), facts: own() } : await compile(job);
  } catch (error) {
    if (error instanceof CompileError) return { errors: error.diagnostics, facts: own() };
    const { message } = error as Error;
    return {
      errors: [{ span: wholeFile(job.name), message: isUserFacing(error) ? message : `internal error: ${message}` }],
    };
  }
}

function check({ name, open, settings }: Job, facts: Facts): Findings {
  const {
    kernels,
    procedures = [],
    warnings,
  } = elaborateProgram(name, {
    readSource: readerOf(open),
    predefined: arrayConstants(loadArchitecture(settings.arch)),
    library: openLibrary(settings.lib).macrocells,
    facts,
  });
  return { errors: [], warnings, isProgram: kernels.length + procedures.length > 0 };
}

/** The file as it is on disk, through the same cache as the command line. */
async function compile({ name, settings }: Job): Promise<Findings> {
  const image = await loadImage(name, { ...settings, threads: 1 });
  const costs = new Map<number, LineCost>();
  const costOf = (line: number): LineCost => costs.get(line) ?? costs.set(line, { line, contexts: [] }).get(line)!;
  const isHere = ({ span }: { span: { file: string } }): boolean => resolve(dirname(name), span.file) === name;
  const cells = image.debug.contexts.flatMap(({ netlist }) => netlist.cells).filter(isHere);
  for (const line of new Set(cells.map(({ span }) => span.line))) {
    costOf(line).cells = countCells(cells.filter(({ span }) => span.line === line));
  }
  image.debug.contexts.forEach(({ kernel }, at) => {
    if (isHere(kernel)) costOf(kernel.span.line).contexts.push(image.contexts[at].report);
  });
  return { errors: [], costs: [...costs.values()].sort((a, b) => a.line - b.line) };
}
