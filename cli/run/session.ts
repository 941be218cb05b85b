/** `arac run`: read the data, run each kernel once, check, write the files, report. */
import { InputError, loadImage, openMachine, type RunReport } from '../../contexts/index.js';
import { formatOf, outputFormatOf } from '../../data/formats.js';
import { formatDataFile, namedOutput, planRun, type Execution } from '../../data/index.js';
import { firstDifference } from '../../data/run/compare.js';
import { MEMORY_STREAM } from '../../data/run/job.js';
import { findMisreads } from '../../data/run/misreads.js';
import { inputPaths } from '../../data/run/options.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { checkOutputs, writeOutputs, type Content } from '../output.js';
import { formatCount } from '../table.js';
import { print, warn } from '../terminal.js';
import { printWarnings, warnOfProgram } from '../warnings.js';
import { describeRun } from './describe.js';
import { runOptionsOf, type RunFlags } from './flags.js';
import { Waveform } from './waveform.js';

const DEFAULT_VCD_CYCLES = { from: 0, to: 100_000 };

export async function run(file: string, flags: RunFlags): Promise<void> {
  const paths = checkFlags(file, flags);
  const { maxCycles } = flags;
  const options = compileOptionsOf(flags);
  const engine = flags.vcd === undefined ? flags.engine : 'step';
  const image = engine === 'dataflow' ? undefined : await loadImage(file, options);
  const waveform = image && flags.vcd ? new Waveform(image, flags.vcdCycles ?? DEFAULT_VCD_CYCLES) : undefined;
  const machine = await openMachine(image ?? file, { ...options, engine, maxCycles, onCycle: waveform?.record });
  if (image) warnOfProgram(file, image, flags);
  else printWarnings(machine.report().warnings);
  const plan = await planRun(file, machine, runOptionsOf(flags));

  const execution = plan(machine);
  for (const warning of await findMisreads(execution, plan, image)) warn(warning);
  const files = await outputFiles(execution, flags);
  const report = machine.report();
  if (waveform) files.push([flags.vcd!, finishWaveform(waveform, report, flags)]);
  if (image && flags.check) {
    const reference = plan(await openMachine(image, { engine: 'dataflow', maxCycles }));
    const difference = firstDifference(execution, reference);
    if (difference) throw new InputError(`the engines disagree: ${difference}`);
  }
  await writeOutputs(files);
  await print(await describeRun(execution, report, flags), paths);
}

/** Gives the paths of all outputs. */
function checkFlags(file: string, flags: RunFlags): string[] {
  const { engine, vcd, out = [], dump = [] } = flags;
  if (vcd !== undefined && engine === 'dataflow') {
    throw new UsageError('--vcd traces the array, so it cannot go with the dataflow engine');
  }
  if (vcd === undefined && flags.vcdCycles) throw new UsageError('--vcd-cycles needs --vcd');
  if (flags.check && engine === 'dataflow') throw new UsageError('--check needs the jit or the step engine');
  const inputs = inputPaths(runOptionsOf(flags));
  const data = [...out.map(([, path]) => path), ...dump.map(({ path }) => path)];
  inputs.forEach(formatOf);
  data.forEach(outputFormatOf);
  const outputs = vcd === undefined ? data : [...data, vcd];
  checkOutputs(outputs, [file, ...inputs]);
  return outputs;
}

async function outputFiles(execution: Execution, flags: RunFlags): Promise<[string, Content][]> {
  const { machine, shape } = execution;
  const options = runOptionsOf(flags);
  const files: [string, Content][] = [];
  for (const [name, path] of flags.out ?? []) {
    files.push([path, await formatDataFile(path, namedOutput(execution, name), options)]);
  }
  for (const { address, length, path } of flags.dump ?? []) {
    const bytes = machine.memory.slice(address, address + length);
    files.push([path, await formatDataFile(path, { layout: MEMORY_STREAM, bytes, shape }, options)]);
  }
  return files;
}

function finishWaveform(waveform: Waveform, { cycles }: RunReport, { vcdCycles }: RunFlags): string {
  const text = waveform.finish(cycles);
  const length = formatCount(cycles, 'cycle');
  if (vcdCycles && vcdCycles.from >= cycles) warn(`the waveforms are empty, since the run takes only ${length}`);
  if (vcdCycles && vcdCycles.to <= (waveform.firstBusyCycle ?? 0)) {
    warn(`the waveforms show only the host's overhead; the array starts in cycle ${waveform.firstBusyCycle}`);
  }
  if (waveform.endsBefore(vcdCycles?.to ?? Infinity)) {
    warn(`the waveforms end before the run's ${length} do; choose a part with --vcd-cycles FROM:TO`);
  }
  return text;
}
