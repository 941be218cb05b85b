/** `arac run`: read the data, run each kernel once, check, write the files, report. */
import { InputError, loadImage, openMachine, type RunReport } from '../../contexts/index.js';
import { outputFormatOf } from '../../data/formats.js';
import { planRun } from '../../data/index.js';
import { firstDifference } from '../../data/run/compare.js';
import { findMisreads } from '../../data/run/misreads.js';
import { inputPaths } from '../../data/run/options.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { checkOutputs, withOutputs } from '../output.js';
import { formatCount } from '../table.js';
import { print, warn } from '../terminal.js';
import { printWarnings, warnOfProgram } from '../warnings.js';
import { describeRun } from './describe.js';
import { RunFiles } from './files.js';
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
  const plan = await planRun(machine, runOptionsOf(flags));

  const text = await withOutputs(paths, async (outputs) => {
    const files = new RunFiles(outputs, flags);
    const execution = await plan(machine, flags.check ? undefined : files.takeFrame);
    for (const warning of await findMisreads(execution, plan, image)) warn(warning);
    const contents = await files.format(execution);
    const report = machine.report();
    if (waveform) contents.push(finishWaveform(waveform, report, flags));
    if (image && flags.check) {
      const reference = await plan(await openMachine(image, { engine: 'dataflow', maxCycles }));
      const difference = firstDifference(execution, reference);
      if (difference) throw new InputError(`the engines disagree: ${difference}`);
    }
    for (const [index, content] of contents.entries()) await outputs[index].write(content);
    return describeRun(execution, report, flags);
  });
  await print(text, paths);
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
  data.forEach(outputFormatOf);
  const outputs = vcd === undefined ? data : [...data, vcd];
  checkOutputs(outputs, [file, ...inputs]);
  return outputs;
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
