/** Runs a job on a machine. */
import { CycleLimitError, InputError, isUserFacing, packItems } from '../../contexts/index.js';
import type { IntType, KernelHandle, Machine } from '../../contexts/index.js';
import type { Shape } from '../formats.js';
import { OptionError } from '../options.js';
import { plainStream, type StreamData } from '../values.js';
import { arrayData, arrayNames, fillArrays } from './arrays.js';
import { portName, type Job, type KernelLaunch } from './job.js';

export interface Emitted extends StreamData {
  readonly kernel: string;
  /** The port's own, or `KERNEL.NAME` where several kernels have such a port. */
  readonly name: string;
  /** It is an array that the program writes, and no stream. */
  readonly isArray?: boolean;
  /** Further items, which a sink took. */
  readonly passedItems?: number;
}

/** How much of an input a launch took. */
export interface Intake {
  readonly kernel: string;
  readonly input: string;
  readonly items: number;
  readonly taken: number;
  readonly unit: 'item' | 'frame';
  /** The kernel was told the input's length. */
  readonly isMeasured: boolean;
}

export interface Execution {
  readonly machine: Machine;
  readonly outputs: readonly Emitted[];
  readonly results: readonly { readonly name: string; readonly type: IntType; readonly value: bigint }[];
  readonly shape: Shape;
  readonly intakes: readonly Intake[];
  /** A host's results, which need not be whole. */
  readonly figures?: Readonly<Record<string, number>>;
}

/** Is offered each picture that a host gives. If it answers `true`, the picture is not kept among the outputs. */
export type FrameSink = (output: string, picture: StreamData, frame: number) => boolean | Promise<boolean>;

/** A run whose files have been read or, for a host's video, found. It suits any engine. */
export type Plan = (machine: Machine, sink?: FrameSink) => Promise<Execution>;

/** Without a limit, a launch is taken to be endless after this many cycles, and more for each input item. */
const BASE_CYCLES = 10_000_000;
const CYCLES_PER_ITEM = 1000;

export function execute(machine: Machine, job: Job, maxCycles?: number): Execution {
  const { shape } = job;
  for (const { address, bytes } of job.memory) machine.memory.set(bytes, address);
  for (const [name, values] of job.buffers) machine.buffer(name).write(values);
  fillArrays(machine, job.arrays);
  const kernels = job.launches.map(({ kernel }) => machine.kernel(kernel).declaration);
  const outputs: Emitted[] = [];
  const results: Execution['results'][number][] = [];
  const intakes: Intake[] = [];
  for (const launch of job.launches) {
    const kernel = machine.kernel(launch.kernel);
    launchKernel(machine, kernel, launch, maxCycles ?? cycleLimit(machine, kernel, launch));
    intakes.push(...intakesOf(kernel, launch));
    for (const port of kernel.outputs) {
      const name = portName(kernels, 'outputs', kernel.declaration, port.layout.name);
      outputs.push({ kernel: kernel.name, name, layout: port.layout, bytes: port.copy(), shape });
    }
    for (const port of kernel.results) {
      const { name, type } = port.declaration;
      results.push({ name: portName(kernels, 'results', kernel.declaration, name), type, value: port.getBigInt() });
    }
  }
  for (const { name } of machine.arrays.map(({ declaration }) => declaration).filter(({ isWritten }) => isWritten)) {
    outputs.push({ kernel: '', name, isArray: true, ...arrayData(machine, name, shape) });
  }
  return { machine, outputs, results, shape, intakes };
}

export function answersTo({ kernel, layout }: Emitted, name: string): boolean {
  return name === layout.name || name === `${kernel}.${layout.name}`;
}

/** A stream, with the items of every launch that emitted it, or else an array, a result or a buffer. */
export function namedOutput({ machine, outputs, results, shape }: Execution, name: string): StreamData {
  const emitted = outputs.filter((output) => answersTo(output, name));
  if (emitted.length === 0) {
    if (arrayNames(machine).includes(name)) return arrayData(machine, name, shape);
    const result = results.findLast((result) => result.name.replace(/^\w+\./, '') === name || result.name === name);
    const isResult = result && machine.buffers.every(({ declaration }) => declaration.name !== name);
    const layout = plainStream(isResult ? result : machine.buffer(name).declaration);
    return { layout, bytes: packItems(layout, isResult ? [result.value] : machine.buffer(name).read()), shape };
  }
  const choices = [...new Set(emitted.map((output) => output.name))];
  if (choices.length > 1) throw new OptionError(`several kernels emit \`${name}\`; choose ${choices.join(' or ')}`);
  return { ...emitted[0], bytes: Buffer.concat(emitted.map(({ bytes }) => bytes)) };
}

function cycleLimit({ arrays }: Machine, kernel: KernelHandle, { inputs }: KernelLaunch): number {
  const items = kernel.inputs.reduce((sum, { layout }, index) => sum + inputs[index].length / layout.bytes, 0);
  return BASE_CYCLES + CYCLES_PER_ITEM * arrays.reduce((sum, { length }) => sum + length, items);
}

function launchKernel(
  machine: Machine,
  kernel: KernelHandle,
  { params, inputs }: KernelLaunch,
  maxCycles: number,
): void {
  for (const [name, value] of params) kernel.param(name).set(value);
  kernel.inputs.forEach((port, index) => port.bind(inputs[index]));
  try {
    kernel.run(maxCycles);
  } catch (error) {
    throw isUserFacing(error) ? withAdvice(error, machine) : error;
  }
}

/** Names the flag that would help. */
function withAdvice(error: Error, { arrays }: Machine): Error {
  const { message } = error;
  if (error instanceof CycleLimitError)
    return new InputError(`${message}; if it does end, allow it more with --max-cycles`);
  const [, unsized] = /^array `(.*?)`.* has no length/.exec(message) ?? [];
  if (unsized) return new OptionError(`${message}, with --in ${unsized}=PATH or --length ${unsized}=N`);
  const [, short] = /entry [\d,]+ of `(.*?)`, outside its/.exec(message) ?? [];
  if (!arrays.some(({ declaration }) => declaration.name === short)) return error;
  return new InputError(`${message}; if the caller gives it more, say so with --length ${short}=N`);
}

function intakesOf(kernel: KernelHandle, { params, inputs }: KernelLaunch): Intake[] {
  const measured = kernel.declaration.params.flatMap(({ name, fallback }) =>
    typeof fallback === 'object' && params.every(([given]) => given !== name) ? fallback.lengthOf : [],
  );
  return kernel.inputs.map(({ layout: { name, bytes }, taken }, index) => {
    const items = inputs[index].length / bytes;
    return { kernel: kernel.name, input: name, items, taken, unit: 'item', isMeasured: measured.includes(name) };
  });
}
