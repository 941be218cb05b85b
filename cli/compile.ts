import type { Command } from 'commander';
import { isUserFacing, unknownName } from '../contexts/errors.js';
import {
  compileReport,
  encodeImage,
  loadImage,
  writeBindings,
  type CompileOptions,
  type Image,
} from '../contexts/index.js';
import { graphsOf, printStages } from '../contexts/load.js';
import { deviceOf } from '../fabric/device.js';
import { explainContext, formatExplanation, formatPlacement } from './explain.js';
import {
  compileOptionsOf,
  compilingCommand,
  FILE_HELP,
  outputNamed,
  UsageError,
  type CompileFlags,
} from './options.js';
import { checkOutputs, writeOutputs } from './output.js';
import { formatCompileReport, formatMacrocells } from './report-text.js';
import { formatJson, print, warn } from './terminal.js';
import { printWarnings } from './warnings.js';

interface Flags extends CompileFlags {
  readonly output?: string;
  readonly types?: string;
  readonly emit?: string;
  readonly explain?: boolean;
}

const PLACEMENT = 'placement';

export function compileCommand(): Command {
  return compilingCommand('compile')
    .description('compile a program, and report its cells, utilization and clock')
    .argument('<FILE>', FILE_HELP)
    .option('-o, --output <OUT.arx>', 'write the image', outputNamed('.arx'))
    .option('--types <OUT.ts>', 'write typed host bindings for the ports and records', outputNamed('.ts'))
    .option('--emit <STAGE>', 'print a stage in place of the report: graph, cells, placement, or `list` for all names')
    .option('--explain', 'show the cells of every source line, and each delay of the critical path')
    .action(compile);
}

async function compile(file: string, flags: Flags): Promise<void> {
  const { output, types, emit } = flags;
  const options = compileOptionsOf(flags);
  if (emit !== undefined && flags.json) throw new UsageError('--emit prints text, so it cannot go with --json');
  const paths = [output, types].filter((path) => path !== undefined);
  checkOutputs(paths, [file, flags.arch ?? file]);
  if (emit !== undefined && emit !== PLACEMENT) {
    await print(await stageText(file, options, emit), paths);
    if (paths.length === 0) return;
  }
  const image = await loadImage(file, options);
  await writeOutputs(
    paths.map((path) => [path, path === output ? encodeImage(image) : writeBindings(graphsOf(image))]),
  );
  printWarnings(image.warnings);
  warnOfSlowContexts(image);
  if (emit === PLACEMENT) await print(placementText(image), paths);
  if (emit === undefined) await print(flags.json ? reportJson(image, flags) : reportText(image, flags), paths);
}

function reportText(image: Image, { explain = false, silicon }: Flags): string {
  const { contexts, sources } = image.debug;
  const report = compileReport(image, silicon);
  const explanations = contexts.map(
    (context, i) => formatExplanation(context, sources, explain) + formatMacrocells(report.contexts[i]),
  );
  return [...explanations, formatCompileReport(report)].join('\n\n');
}

function reportJson(image: Image, { silicon }: Flags): string {
  const report = compileReport(image, silicon);
  const contexts = report.contexts.map((context, i) => ({ ...context, ...explainContext(image.debug.contexts[i]) }));
  return formatJson({ ...report, contexts });
}

function placementText({ architecture, debug }: Image): string {
  const cellName = (cell: number): string => deviceOf(architecture).cellName(cell);
  return debug.contexts
    .map((context) => `// ${context.kernel.name}\n${formatPlacement(context, cellName)}`)
    .join('\n\n');
}

/** A stage that was reached is printed even if a later one fails, since that is when it is wanted most. */
async function stageText(file: string, options: CompileOptions, wanted: string): Promise<string> {
  const stages = new Map<string, Map<string, string>>();
  try {
    await printStages(file, options, (context, stage, text) => {
      stages.set(stage, (stages.get(stage) ?? new Map<string, string>()).set(context, text));
    });
  } catch (error) {
    if (!stages.has(wanted) || !isUserFacing(error)) throw error;
    warn(`a later stage fails:\n${error.message}`);
  }
  const names = [...stages.keys(), PLACEMENT];
  if (wanted === 'list') return names.join('\n');
  const texts = stages.get(wanted);
  if (!texts) throw new UsageError(unknownName('there is no stage', wanted, names).message);
  return [...texts].map(([context, text]) => `// ${context}\n${text.trimEnd()}`).join('\n\n');
}

function warnOfSlowContexts({ contexts, targetMHz }: Image): void {
  for (const { name, report } of contexts.filter(({ report }) => report.fmaxMHz < targetMHz)) {
    warn(`\`${name}\` reaches ${report.fmaxMHz.toFixed(1)} MHz, short of the ${targetMHz} MHz aimed for`);
  }
}
