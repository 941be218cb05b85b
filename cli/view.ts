import { extname } from 'node:path';
import type { Command } from 'commander';
import { findNamed } from '../contexts/errors.js';
import { loadGraphs, loadImage, openMachine, RoutingError, type Architecture, type Image } from '../contexts/index.js';
import { inputPaths } from '../data/run/options.js';
import { siliconReport } from '../fabric/silicon/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Design, PageOptions } from '../view/index.js';
import { compileOptionsOf, compilingCommand, FILE_HELP, integerFrom, UsageError } from './options.js';
import { checkOutputs, isStandardOutput, writeOutputs } from './output.js';
import { withJobFlags } from './run.js';
import { runOptionsOf, type RunFlags } from './run/flags.js';
import { formatJson, print, warn } from './terminal.js';
import { printWarnings, warnOfProgram } from './warnings.js';

interface Flags extends RunFlags {
  readonly output: string;
  readonly context?: string;
  readonly graph?: boolean;
  readonly run?: boolean;
  readonly fromCycle?: number;
}

type Drawing = readonly [text: string, of: Architecture];

export function viewCommand(): Command {
  const command = compilingCommand('view')
    .summary('draw the placed array or the dataflow graph')
    .description('draw the placed array or the dataflow graph, as SVG or as a page to explore')
    .argument('<FILE>', FILE_HELP)
    .requiredOption('-o, --output <OUT.svg|OUT.html>', 'the file to write; - is SVG on a pipe')
    .option('--context <NAME>', 'draw this context alone')
    .option('--graph', 'draw the dataflow graph; a page gets it as a further tab')
    .optionsGroup('A run, for the page (any of these asks for one):')
    .option('--run', 'run the program, and show its values, activity and timeline')
    .option('--from-cycle <N>', 'step through the run from this cycle on (default: 0)', integerFrom(0));
  return withJobFlags(command).action(view);
}

async function view(file: string, flags: Flags): Promise<void> {
  const { output } = flags;
  const isPage = /^\.html?$/i.test(extname(output));
  if (!isPage && !/\.svg$/i.test(output) && !isStandardOutput(output)) {
    throw new UsageError(`cannot tell what to write to ${output}: its name must end in .svg or .html`);
  }
  if (!isPage && wantsRun(flags)) throw new UsageError('only a page can show a run; write to a .html file');
  checkOutputs([output], [file, ...inputPaths(runOptionsOf(flags))]);
  try {
    const [drawing, architecture] = await (isPage ? pageOf(file, flags) : svgOf(file, flags));
    await writeOutputs([[output, drawing]]);
    const report = { output, arch: architecture.name, ...siliconReport(architecture, flags.silicon) };
    if (flags.json) await print(formatJson(report), [output]);
  } catch (error) {
    if (error instanceof RoutingError) await drawFailure(error, output, isPage);
    throw error;
  }
}

function wantsRun({ run, fromCycle, in: inputs, param, load, kernel, maxCycles }: Flags): boolean {
  return [run, fromCycle, inputs, param, load, kernel, maxCycles].some((flag) => flag !== undefined);
}

function chosen<T>(items: readonly T[], nameOf: (item: T) => string, { context }: Flags): readonly T[] {
  return context === undefined ? items : [findNamed(items, nameOf, context, 'the program has no context')];
}

function designOf({ name, architecture, debug }: Image, flags: Flags): Design {
  const contexts = chosen(debug.contexts, ({ kernel }) => kernel.name, flags);
  return { name, architecture, debug: { sources: debug.sources, contexts } };
}

async function imageOf(file: string, flags: Flags): Promise<Image> {
  const image = await loadImage(file, compileOptionsOf(flags));
  warnOfProgram(file, image, flags);
  return image;
}

async function svgOf(file: string, flags: Flags): Promise<Drawing> {
  const { drawContexts, drawGraphs } = await import('../view/index.js');
  if (!flags.graph) {
    const design = designOf(await imageOf(file, flags), flags);
    return [drawContexts(design), design.architecture];
  }
  const graphs = await loadGraphs(file, compileOptionsOf(flags));
  printWarnings(graphs.warnings);
  // A procedure has graphs only once it is lowered to contexts.
  const image = graphs.routines && (await loadImage(file, compileOptionsOf(flags)));
  const kernels = image ? image.debug.contexts.map(({ kernel }) => kernel) : graphs.kernels;
  return [await drawGraphs(chosen(kernels, ({ name }) => name, flags)), graphs.architecture];
}

async function pageOf(file: string, flags: Flags): Promise<Drawing> {
  const { renderPage } = await import('../view/index.js');
  const image = await imageOf(file, flags);
  const design = designOf(image, flags);
  const run = wantsRun(flags) ? await recordRun(image, flags) : undefined;
  return [await renderPage(design, { graphs: flags.graph, run }), image.architecture];
}

async function recordRun(image: Image, flags: Flags): Promise<PageOptions['run']> {
  const { RunRecorder } = await import('../view/index.js');
  const { findMisreads, planRun } = await import('../data/index.js');
  const recorder = new RunRecorder({ fromCycle: flags.fromCycle });
  const machine = await openMachine(image, { ...recorder.hooks, maxCycles: flags.maxCycles });
  const plan = await planRun(machine, runOptionsOf(flags));
  for (const warning of await findMisreads(await plan(machine, () => true), plan, image)) warn(warning);
  if (flags.fromCycle !== undefined && flags.fromCycle >= machine.cycles) {
    warn(`the run ends at cycle ${formatInteger(machine.cycles)}, so --from-cycle leaves no cycles to step through`);
  }
  return { report: machine.report(), recorder };
}

async function drawFailure(error: RoutingError, output: string, isPage: boolean): Promise<void> {
  const { drawContexts, renderPage } = await import('../view/index.js');
  const { architecture, context, programSources: sources } = error;
  const design = { name: context.kernel.name, architecture, debug: { sources, contexts: [context] } };
  await writeOutputs([[output, isPage ? await renderPage(design) : drawContexts(design)]]);
  warn(`${output} shows the nearest miss, with its conflicts marked`);
}
