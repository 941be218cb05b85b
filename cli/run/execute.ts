/** Runs a job on a machine, and compares two such runs. */
import { CycleLimitError, InputError, type KernelHandle, type Machine, type Stream } from '../../contexts/index.js';
import type { Value } from '../../contexts/image/integers.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import type { Shape } from '../../data/formats.js';
import { describeValue, fieldValues, type Values } from '../../data/values.js';
import { formatCount } from '../table.js';
import { MEMORY_STREAM, plainStream, portName, type Job, type KernelLaunch } from './job.js';

export interface Emitted {
  readonly kernel: string;
  /** Named as on the command line. */
  readonly name: string;
  readonly layout: Stream;
  readonly bytes: Uint8Array;
  /** Where it is not the run's. */
  readonly shape?: Shape;
}

export interface Execution {
  readonly machine: Machine;
  readonly outputs: readonly Emitted[];
  readonly results: readonly (readonly [name: string, value: bigint])[];
  readonly shape: Shape;
}

/** A run whose files have been read, for any engine. */
export type Plan = (machine: Machine) => Execution;

/** Without `--max-cycles`, a launch is taken to be endless after this many cycles, and more for each input item. */
const BASE_CYCLES = 10_000_000;
const CYCLES_PER_ITEM = 1000;

export function execute(machine: Machine, job: Job, maxCycles?: number): Execution {
  for (const { address, bytes } of job.memory) machine.memory.set(bytes, address);
  for (const [name, values] of job.buffers) machine.buffer(name).write(values);
  const kernels = job.launches.map(({ kernel }) => machine.kernel(kernel).declaration);
  const outputs: Emitted[] = [];
  const results: [string, bigint][] = [];
  for (const launch of job.launches) {
    const kernel = machine.kernel(launch.kernel);
    launchKernel(kernel, launch, maxCycles);
    for (const port of kernel.outputs) {
      const name = portName(kernels, 'outputs', kernel.declaration, port.layout.name);
      outputs.push({ kernel: kernel.name, name, layout: port.layout, bytes: port.copy() });
    }
    for (const port of kernel.results) {
      results.push([portName(kernels, 'results', kernel.declaration, port.declaration.name), port.getBigInt()]);
    }
  }
  return { machine, outputs, results, shape: job.shape };
}

function launchKernel(kernel: KernelHandle, { params, inputs }: KernelLaunch, maxCycles?: number): void {
  for (const [name, value] of params) kernel.param(name).set(value);
  kernel.inputs.forEach((port, index) => port.bind(inputs[index]));
  const items = kernel.inputs.reduce((sum, { layout }, index) => sum + inputs[index].length / layout.bytes, 0);
  try {
    kernel.run(maxCycles ?? BASE_CYCLES + CYCLES_PER_ITEM * items);
  } catch (error) {
    if (!(error instanceof CycleLimitError)) throw error;
    throw new InputError(`${error.message}; if it does end, allow it more with --max-cycles`);
  }
}

/** The first value in which the array's run differs from the dataflow engine's, in words. It reads every buffer. */
export function firstDifference(array: Execution, dataflow: Execution): string | undefined {
  const streams = array.outputs.map(({ name, layout, bytes }, index) =>
    compare({ ...layout, name }, fieldValues(layout, bytes), fieldValues(layout, dataflow.outputs[index].bytes)),
  );
  const results = array.results.map(([name, value], index) => mismatch(name, value, dataflow.results[index][1]));
  const buffers = array.machine.buffers.map((buffer, index) =>
    compare(plainStream(buffer.declaration), buffer.read(), dataflow.machine.buffers[index].read()),
  );
  const [ours, theirs] = [array.machine.memory, dataflow.machine.memory];
  const memory = Buffer.compare(ours, theirs) === 0 ? undefined : compare(MEMORY_STREAM, ours, theirs);
  return [...streams, ...results, ...buffers, memory].find((difference) => difference !== undefined);
}

function compare(stream: Stream, found: Values, expected: Values): string | undefined {
  const { fields } = stream;
  for (let index = 0; index < Math.min(found.length, expected.length); index++) {
    const [ours, theirs] = [found.at(index)!, expected.at(index)!];
    if (ours !== theirs) return mismatch(describeValue(stream, index), ours, theirs);
  }
  if (found.length === expected.length) return undefined;
  const [has, wanted] = [found, expected].map(({ length }) => formatCount(length / fields.length, 'item'));
  return `${stream.name} has ${has} on the array, and ${wanted} in the dataflow engine`;
}

function mismatch(place: string, found: Value, expected: Value): string | undefined {
  if (found === expected) return undefined;
  return `${place} is ${formatInteger(found)} on the array, and ${formatInteger(expected)} in the dataflow engine`;
}
