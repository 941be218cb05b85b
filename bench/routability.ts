/**
 * How reliably a program's contexts route.
 *
 *     npm run routability -- builtin:mpeg2 builtin:mpeg4 [--arch NAME] [--seeds N]
 *
 * It keeps the compiled program's netlists. For each seed it assigns the memory cells and lays out every context, as
 * the compiler does, and checks the result's legality. It exits with 1 if a context succeeds on under 95% of the seeds.
 */
import { compileOptionsOf, compilingCommand, FILE_HELP, integerFrom, type CompileFlags } from '../cli/options.js';
import { formatTable, type TableCell } from '../cli/table.js';
import { isUserFacing, loadImage, type Image } from '../contexts/index.js';
import { deviceOf, range, type Device } from '../fabric/index.js';
import {
  assignMemories,
  checkLegality,
  layOut,
  toConfiguration,
  UnroutableError,
  type LayoutOptions,
} from '../mapper/layout/index.js';
import type { Netlist } from '../mapper/netlist.js';

/** Without a clock, it did not route. */
interface Trial {
  readonly fmaxMHz?: number;
  readonly cpuSeconds: number;
}

const HEADINGS = ['context', 'cells', 'routed', 'at clock', 'least MHz', 'median MHz', 'median CPU s', 'most CPU s'];
const REQUIRED_SHARE = 0.95;

function runTrial(netlist: Netlist, device: Device, options: LayoutOptions): Trial {
  const start = process.cpuUsage();
  const elapsed = (): number => Object.values(process.cpuUsage(start)).reduce((sum, micros) => sum + micros / 1e6, 0);
  try {
    const layout = layOut(netlist, device, options);
    const cpuSeconds = elapsed();
    const faults = checkLegality(netlist, layout.placement, toConfiguration(netlist, layout, device), device);
    if (faults.length > 0) throw new Error(`${netlist.name}, seed ${options.seed}: ${faults.join('; ')}`);
    return { fmaxMHz: layout.fmaxMHz, cpuSeconds };
  } catch (error) {
    if (!(error instanceof UnroutableError)) throw error;
    return { cpuSeconds: elapsed() };
  }
}

/** `share` 0 gives the least, and 1 the greatest. */
function quantile(values: readonly number[], share: number): string {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))]?.toFixed(1) ?? '-';
}

function measure({ architecture, targetMHz, debug }: Image, seeds: readonly number[]): { table: string; ok: boolean } {
  const device = deviceOf(architecture);
  const netlists = debug.contexts.map(({ netlist }) => netlist);
  const settings = seeds.map((seed) => {
    const target = { seed, clockMHz: targetMHz };
    return { ...target, memories: assignMemories(netlists, device, target) };
  });
  let ok = true;
  const rows = netlists.map((netlist): TableCell[] => {
    const trials = settings.map((options) => runTrial(netlist, device, options));
    const clocks = trials.flatMap(({ fmaxMHz }) => fmaxMHz ?? []);
    const seconds = trials.map(({ cpuSeconds }) => cpuSeconds);
    const atClock = clocks.filter((clock) => clock >= targetMHz).length;
    ok &&= atClock >= REQUIRED_SHARE * seeds.length;
    const figures = [quantile(clocks, 0), quantile(clocks, 0.5), quantile(seconds, 0.5), quantile(seconds, 1)];
    return [netlist.name, netlist.cells.length, clocks.length, atClock, ...figures];
  });
  return { table: formatTable(HEADINGS, rows), ok };
}

async function main(files: readonly string[], flags: CompileFlags & { readonly seeds: number }): Promise<void> {
  const seeds = range(flags.seeds).map((index) => (flags.seed ?? 1) + index);
  for (const file of files) {
    const image = await loadImage(file, compileOptionsOf(flags));
    const { table, ok } = measure(image, seeds);
    console.log(`${file} on ${image.architecture.name}, ${seeds.length} seeds, for ${image.targetMHz} MHz\n${table}\n`);
    if (!ok) process.exitCode = 1;
  }
}

try {
  await compilingCommand('routability')
    .argument('<FILE...>', FILE_HELP)
    .option('--seeds <N>', 'how many seeds to try, from --seed on', integerFrom(1, 1000), 20)
    .action(main)
    .parseAsync();
} catch (error) {
  if (!isUserFacing(error)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
