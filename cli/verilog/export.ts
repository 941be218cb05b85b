/** `arac verilog`: run the program for its test bench, write the folder, report. */
import { InputError, loadArchitecture, loadImage, openMachine, type Image } from '../../contexts/index.js';
import { execute } from '../../data/run/execute.js';
import { prepareJob } from '../../data/run/job.js';
import { bitLayout, deviceOf, type Device } from '../../fabric/index.js';
import { siliconReport } from '../../fabric/silicon/index.js';
import { exportFabric, exportProgram, Recorder, type Files, type RecordedLaunch } from '../../fabric/verilog/index.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { runOptionsOf, type RunFlags } from '../run/flags.js';
import { formatCount } from '../table.js';
import { formatJson, print, warn } from '../terminal.js';
import { warnOfProgram } from '../warnings.js';
import { exportedContexts } from './contexts.js';
import { checkFolder, writeFolder } from './folder.js';
import { RandomData } from './random-data.js';

export interface VerilogFlags extends RunFlags {
  readonly output: string;
  readonly dataSeed?: number;
}

interface Export {
  readonly device: Device;
  readonly files: Files;
  readonly contexts: readonly string[];
  readonly launches: readonly RecordedLaunch[];
}

/** Without `--max-cycles`. Many kernels never end on random data, so they are not waited for. */
const LAUNCH_CYCLES = { given: 100_000, random: 5_000 };
/** The script has a line or more for each cycle. */
const MOST_CYCLES = 1_000_000;
const FLAGS_OF_A_PROGRAM = [
  'define seed clock stepCycles maxArea lib width function include length',
  'in param column channel real rescale load kernel maxCycles dataSeed',
].flatMap((line) => line.split(' '));

export async function exportVerilog(file: string | undefined, flags: VerilogFlags): Promise<void> {
  checkFolder(flags.output);
  const exported = file === undefined ? fabricAlone(flags) : await withProgram(file, flags);
  await writeFolder(flags.output, exported.files);
  await print(describe(exported, flags));
}

function fabricAlone(flags: VerilogFlags): Export {
  const stray = FLAGS_OF_A_PROGRAM.find((flag) => flag in flags);
  if (stray) throw new UsageError(`--${stray.replace(/[A-Z]/, '-$&').toLowerCase()} needs a program; give its FILE`);
  const device = deviceOf(loadArchitecture(flags.arch));
  return { device, files: exportFabric(device), contexts: [], launches: [] };
}

async function withProgram(file: string, flags: VerilogFlags): Promise<Export> {
  const image = await loadImage(file, compileOptionsOf(flags));
  warnOfProgram(file, image, flags);
  const device = deviceOf(image.architecture);
  const launches = await recordRun(image, flags);
  const contexts = exportedContexts(image);
  const files = exportProgram(device, contexts, launches);
  return { device, files, contexts: contexts.map(({ name }) => name), launches };
}

async function recordRun(image: Image, flags: VerilogFlags): Promise<RecordedLaunch[]> {
  const { dataSeed = 1, maxCycles = flags.in ? LAUNCH_CYCLES.given : LAUNCH_CYCLES.random } = flags;
  const recorder: Recorder = new Recorder({ signLines: true, wants: () => checkLength(recorder.launches) });
  const machine = await openMachine(image, { engine: 'step', wrapEngine: recorder.wrap });
  const random = new RandomData(dataSeed);
  const job = random.complete(
    await prepareJob(machine, { ...runOptionsOf(flags), onWarning: flags.in && warn }, random),
    machine,
  );
  execute(machine, { ...job, launches: [] });
  for (const launch of job.launches) {
    const earlier = recorder.launches.length;
    try {
      const alone = { ...job, launches: [launch], memory: [], buffers: [], arrays: [] };
      execute(machine, alone, Math.min(maxCycles, MOST_CYCLES + 1));
    } catch (error) {
      if (recorder.launches.slice(earlier).every(({ ended }) => ended)) throw error;
      checkLength(recorder.launches);
      warn(
        `kernel \`${launch.kernel}\` was still running after ${formatCount(maxCycles, 'cycle')}, so the test bench ` +
          'stops it there; --in, --param or --max-cycles may let it end',
      );
    }
  }
  return recorder.launches;
}

function checkLength(launches: readonly RecordedLaunch[]): true {
  if (launches.reduce((sum, { cycles }) => sum + cycles.length, 0) <= MOST_CYCLES) return true;
  throw new InputError(`a test bench is limited to ${formatCount(MOST_CYCLES, 'active cycle')}; give it less to do`);
}

function describe({ device, files, contexts, launches }: Export, { output, json, silicon }: VerilogFlags): string {
  const arch = device.architecture.name;
  const configurationBits = bitLayout(device).size;
  const cycles = launches.flatMap((launch) => launch.cycles);
  const stallCycles = cycles.reduce((sum, { stalls }) => sum + stalls, 0);
  const testBench = { launches: launches.length, activeCycles: cycles.length, stallCycles };
  if (json) {
    const program = contexts.length > 0 ? { contexts, testBench } : {};
    const estimate = siliconReport(device.architecture, silicon);
    return formatJson({ output, arch, ...estimate, configurationBits, ...program, files: Object.keys(files) });
  }
  const run = `${formatCount(launches.length, 'launch', 'launches')} and ${formatCount(cycles.length, 'active cycle')}`;
  const program = [
    `  contexts/  the bits and a module for ${contexts.join(', ')}`,
    `  tb/        a test bench of ${run}`,
    'With Verilator, `make contexts` or `make fabric` runs it there; with Icarus, `make icarus`.',
  ];
  return [
    `Wrote ${formatCount(Object.keys(files).length, 'file')} to ${output}`,
    `  rtl/       aram_fabric, for ${arch}, with ${formatCount(configurationBits, 'configuration bit')}`,
    ...(contexts.length > 0 ? program : []),
  ].join('\n');
}
