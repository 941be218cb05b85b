/** `arac run`: read the data, run each kernel once, check, write the files, report. */
import { InputError, loadImage, openMachine, packItems, unpackItems, type RunReport } from '../../contexts/index.js';
import { formatOf } from '../../data/formats.js';
import { formatStream } from '../../data/write-stream.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { checkOutputs, writeOutputs, type Content } from '../output.js';
import { formatRunReport } from '../report-text.js';
import { formatCount, indent } from '../table.js';
import { formatJson, print, warn } from '../terminal.js';
import { firstDifference, type Emitted, type Execution } from './execute.js';
import type { RunFlags } from './flags.js';
import { MEMORY_STREAM, plainStream, valueFor } from './job.js';
import { planRun } from './plan.js';
import { Waveform } from './waveform.js';

const DEFAULT_VCD_CYCLES = { from: 0, to: 100_000 };
const MAX_PRINTED_ITEMS = 1024;

export async function run(file: string, flags: RunFlags): Promise<void> {
  const paths = checkFlags(file, flags);
  const { maxCycles } = flags;
  const options = compileOptionsOf(flags);
  const engine = flags.vcd === undefined ? flags.engine : 'step';
  const image = engine === 'dataflow' ? undefined : await loadImage(file, options);
  const waveform = image && flags.vcd ? new Waveform(image, flags.vcdCycles ?? DEFAULT_VCD_CYCLES) : undefined;
  const machine = await openMachine(image ?? file, { ...options, engine, maxCycles, onCycle: waveform?.record });
  const plan = await planRun(file, machine, flags);

  const execution = plan(machine);
  const files = await outputFiles(execution, flags);
  const report = machine.report();
  if (waveform) files.push([flags.vcd!, finishWaveform(waveform, report, flags)]);
  if (image && flags.check) {
    const reference = plan(await openMachine(image, { engine: 'dataflow', maxCycles }));
    const difference = firstDifference(execution, reference);
    if (difference) throw new InputError(`the engines disagree: ${difference}`);
  }
  await writeOutputs(files);
  await print(await describe(execution, report, flags), paths);
}

/** Gives the paths of all outputs. */
function checkFlags(file: string, flags: RunFlags): string[] {
  const { engine, vcd, in: files = [], out = [], load = [], dump = [] } = flags;
  if (vcd !== undefined && engine === 'dataflow') {
    throw new UsageError('--vcd traces the array, so it cannot go with the dataflow engine');
  }
  if (vcd === undefined && flags.vcdCycles) throw new UsageError('--vcd-cycles needs --vcd');
  if (flags.check && engine === 'dataflow') throw new UsageError('--check needs the jit or the step engine');
  const inputs = [...files.map(([, path]) => path), ...load.map(({ path }) => path)];
  const data = [...out.map(([, path]) => path), ...dump.map(({ path }) => path)];
  [...inputs, ...data].forEach(formatOf);
  const outputs = vcd === undefined ? data : [...data, vcd];
  checkOutputs(outputs, [file, ...inputs]);
  return outputs;
}

async function outputFiles(execution: Execution, flags: RunFlags): Promise<[string, Content][]> {
  const { machine, shape } = execution;
  const files: [string, Content][] = [];
  for (const [name, path] of flags.out ?? []) {
    const output = namedOutput(execution, name);
    files.push([path, await formatStream(path, output.layout, output.bytes, output.shape ?? shape)]);
  }
  for (const { address, length, path } of flags.dump ?? []) {
    files.push([path, await formatStream(path, MEMORY_STREAM, machine.memory.slice(address, address + length), shape)]);
  }
  return files;
}

/** A stream, with the items of every launch that emitted it, or else a buffer. */
function namedOutput({ machine, outputs }: Execution, name: string): Pick<Emitted, 'layout' | 'bytes' | 'shape'> {
  const emitted = outputs.filter(({ kernel, layout }) => valueFor([[name, true]], kernel, layout.name));
  if (emitted.length === 0) {
    const buffer = machine.buffer(name);
    const layout = plainStream(buffer.declaration);
    return { layout, bytes: packItems(layout, buffer.read()) };
  }
  const choices = [...new Set(emitted.map((output) => output.name))];
  if (choices.length > 1) throw new UsageError(`several kernels emit \`${name}\`; choose ${choices.join(' or ')}`);
  return { ...emitted[0], bytes: Buffer.concat(emitted.map(({ bytes }) => bytes)) };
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

async function describe({ outputs, results }: Execution, report: RunReport, flags: RunFlags): Promise<string> {
  const unsaved = outputs.filter(({ kernel, layout }) => valueFor(flags.out ?? [], kernel, layout.name) === undefined);
  if (flags.json) {
    const items = unsaved.map(({ name, layout, bytes }) => [name, unpackItems(layout, bytes)]);
    return formatJson({ ...report, results: Object.fromEntries(results), outputs: Object.fromEntries(items) });
  }
  const parts = results.length > 0 ? [results.map(([name, value]) => `${name} = ${value}`).join('\n')] : [];
  for (const output of unsaved) parts.push(await preview(output));
  const verdict = flags.check ? '\nThe array agrees with the dataflow engine.' : '';
  return [...parts, formatRunReport(report) + verdict].join('\n\n');
}

async function preview({ name, layout, bytes }: Emitted): Promise<string> {
  const items = bytes.length / layout.bytes;
  const lines = String(await formatStream('-', layout, bytes.subarray(0, MAX_PRINTED_ITEMS * layout.bytes), {}));
  const rest = items > MAX_PRINTED_ITEMS ? `… and more; --out ${name}=- prints them all` : '';
  return `${name}: ${formatCount(items, 'item')}\n${indent(lines + rest)}`.trimEnd();
}
