/** Matches the names in a run's options with a program's ports and buffers, and reads the files that they name. */
import { InputError, unknownName } from '../../contexts/errors.js';
import type { KernelInterface, Machine, Param, Stream } from '../../contexts/index.js';
import type { Value } from '../../contexts/image/integers.js';
import { unpackItems } from '../../contexts/runtime/items.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import { underlyingOf } from '../fixed-point.js';
import type { Shape } from '../formats.js';
import { OptionError } from '../options.js';
import { integerType, plainStream } from '../values.js';
import { arrayNames, readArrays, type ArrayContents } from './arrays.js';
import { InputFiles } from './input-files.js';
import { entryFor, entryOf, type ByName, type RunOptions } from './options.js';

type Named<T> = readonly [name: string, value: T];

export interface KernelLaunch {
  readonly kernel: string;
  readonly params: readonly Named<Value>[];
  /** In the order of the kernel's inputs. */
  readonly inputs: readonly Uint8Array[];
}

/** Everything that goes into a run, for any engine. */
export interface Job {
  readonly launches: readonly KernelLaunch[];
  readonly buffers: readonly Named<readonly Value[]>[];
  readonly arrays: readonly ArrayContents[];
  readonly memory: readonly { readonly address: number; readonly bytes: Uint8Array }[];
  readonly shape: Shape;
}

/** Stands in for the inputs and parameters that the options leave out and the program has no default for. */
export interface Fallbacks {
  input(kernel: KernelInterface, stream: Stream): Uint8Array;
  param(kernel: KernelInterface, param: Param): bigint;
}

const NO_FALLBACKS: Fallbacks = {
  input(kernel, { name }) {
    throw new OptionError(`kernel \`${kernel.name}\` reads \`${name}\`; give it a file with --in ${name}=PATH`);
  },
  param(kernel, { name }) {
    throw new OptionError(`kernel \`${kernel.name}\` needs a value for \`${name}\`; give it with --param ${name}=N`);
  },
};

type PortKind = 'inputs' | 'outputs' | 'params' | 'results';

export const MEMORY_STREAM = plainStream({ name: 'memory', type: integerType(8, false) });

/** A port's own name, or `KERNEL.NAME` where several kernels have one of that name. */
export function portName(
  kernels: readonly KernelInterface[],
  kind: PortKind,
  kernel: KernelInterface,
  name: string,
): string {
  const shared = kernels.some((other) => other !== kernel && other[kind].some((port) => port.name === name));
  return shared ? `${kernel.name}.${name}` : name;
}

export async function prepareJob(machine: Machine, options: RunOptions, fallbacks = NO_FALLBACKS): Promise<Job> {
  const handles = options.kernels?.map((name) => machine.kernel(name)) ?? machine.kernels;
  const kernels = handles.map(({ declaration }) => declaration);
  const scalars = checkOptions(machine, kernels, options);
  const files = new InputFiles(options);
  const launches: KernelLaunch[] = [];
  for (const kernel of kernels) {
    const inputs = await streamsOf(kernel, files, options, fallbacks);
    const params = await paramsOf(kernel, files, { ...options, inputs: scalars }, fallbacks);
    launches.push({ kernel: kernel.name, params, inputs });
  }
  const buffers = await buffersOf(machine, files, options);
  const arrays = await readArrays(machine, files, options);
  const memory = await memoryOf(machine, options, files);
  const { size = files.shape.size, sampleRate = files.shape.sampleRate } = options;
  return { launches, buffers, arrays, memory, shape: { ...files.shape, size, sampleRate } };
}

/** Refuses names that the program lacks. Gives the inputs that can only be for parameters. */
function checkOptions(machine: Machine, kernels: readonly KernelInterface[], options: RunOptions): ByName<string> {
  const { inputs = {}, outputs = [], params = {} } = options;
  const stores = [...machine.buffers.map(({ declaration }) => declaration.name), ...arrayNames(machine)];
  const store = machine.arrays.length > 0 ? 'array' : 'buffer';
  const besides = (names: readonly string[], kind: PortKind): string[] =>
    names.filter((name) => !kernels.some((kernel) => kernel[kind].some((port) => port.name === name)));
  const saved = outputs.map(([name]) => name);
  checkNames(besides(Object.keys(inputs), 'params'), kernels, 'inputs', `input or ${store}`, stores);
  checkNames(besides(saved, 'results'), kernels, 'outputs', `output or ${store}`, stores);
  checkNames(Object.keys(params), kernels, 'params', 'parameter', []);
  const scalars = besides(Object.keys(inputs), 'inputs').filter((name) => !stores.includes(name));
  const twice = scalars.find((name) => Object.hasOwn(params, name));
  if (twice !== undefined) throw new OptionError(`\`${twice}\` is given twice`);
  return Object.fromEntries(scalars.map((name) => [name, inputs[name]]));
}

async function streamsOf(
  kernel: KernelInterface,
  files: InputFiles,
  { inputs = {} }: RunOptions,
  fallbacks: Fallbacks,
): Promise<Uint8Array[]> {
  const streams: Uint8Array[] = [];
  for (const stream of kernel.inputs) {
    const name = [`${kernel.name}.${stream.name}`, stream.name].find((key) => Object.hasOwn(inputs, key));
    streams.push(name === undefined ? fallbacks.input(kernel, stream) : await files.named(name, stream));
  }
  return streams;
}

async function buffersOf(machine: Machine, files: InputFiles, { inputs = {} }: RunOptions): Promise<Job['buffers']> {
  const buffers: Named<Value[]>[] = [];
  for (const { declaration } of machine.buffers.filter(({ declaration }) => Object.hasOwn(inputs, declaration.name))) {
    const stream = plainStream(declaration);
    buffers.push([stream.name, unpackItems(stream, await files.named(stream.name, stream)) as Value[]]);
  }
  return buffers;
}

async function memoryOf(machine: Machine, { load = [] }: RunOptions, files: InputFiles): Promise<Job['memory']> {
  const memory = [];
  for (const { address, path } of load) {
    const { bytes } = await files.read(path, MEMORY_STREAM);
    if (address + bytes.length > machine.memory.length) {
      const room = formatInteger(machine.memory.length - address);
      throw new InputError(`${path} holds ${formatInteger(bytes.length)} bytes, and memory has ${room} from there`);
    }
    memory.push({ address, bytes });
  }
  return memory;
}

/** A parameter takes a number, or a file that holds one, as a global variable of C may. */
async function paramsOf(
  kernel: KernelInterface,
  files: InputFiles,
  { params, inputs, real }: RunOptions,
  fallbacks: Fallbacks,
): Promise<Named<Value>[]> {
  const values: Named<Value>[] = [];
  for (const param of kernel.params) {
    const { name, type, fallback } = param;
    const place = (): string => `parameter \`${name}\` of kernel \`${kernel.name}\``;
    const [given, path] = [entryFor(params, kernel.name, name), entryOf(inputs, name)];
    if (given !== undefined) values.push([name, underlyingOf(given, type, real, place)]);
    else if (path !== undefined) {
      const items = unpackItems(plainStream(param), (await files.read(path, plainStream(param))).bytes) as Value[];
      if (items.length !== 1) throw new InputError(`${path} holds ${items.length} values, and ${place()} takes one`);
      values.push([name, items[0]]);
    } else if (fallback === undefined) values.push([name, fallbacks.param(kernel, param)]);
  }
  return values;
}

function checkNames(
  given: readonly string[],
  kernels: readonly KernelInterface[],
  kind: PortKind,
  what: string,
  others: readonly string[],
): void {
  const bare = [...new Set([...kernels.flatMap((kernel) => kernel[kind].map(({ name }) => name)), ...others])];
  const qualified = kernels.flatMap((kernel) => kernel[kind].map(({ name }) => `${kernel.name}.${name}`));
  const unknown = given.find((name) => !bare.includes(name) && !qualified.includes(name));
  if (unknown !== undefined) throw unknownName(`the program has no ${what}`, unknown, bare);
}
