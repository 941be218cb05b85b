/** Matches the names in a run's options with a program's ports and buffers, and reads the files that they name. */
import { InputError, unknownName } from '../../contexts/errors.js';
import type { IntType, KernelInterface, Machine, Param, Stream } from '../../contexts/index.js';
import type { Value } from '../../contexts/image/integers.js';
import { unpackItems } from '../../contexts/runtime/items.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import { underlyingOf } from '../fixed-point.js';
import type { Shape } from '../formats.js';
import { OptionError } from '../options.js';
import { readDataFile } from '../read-stream.js';
import { plainStream } from '../values.js';
import { entryFor, entryOf, type RunOptions } from './options.js';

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

const BYTE: IntType = { bits: 8, signed: false, range: { lo: 0n, hi: 255n } };
export const MEMORY_STREAM = plainStream({ name: 'memory', type: BYTE });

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
  const { inputs = {}, outputs = [], params = {} } = options;
  const handles = options.kernels?.map((name) => machine.kernel(name)) ?? machine.kernels;
  const kernels = handles.map(({ declaration }) => declaration);
  const bufferNames = machine.buffers.map(({ declaration }) => declaration.name);
  checkNames(Object.keys(inputs), kernels, 'inputs', 'input or buffer', bufferNames);
  checkNames(outputs, kernels, 'outputs', 'output or buffer', bufferNames);
  checkNames(Object.keys(params), kernels, 'params', 'parameter', []);

  const files = new InputFiles(options);
  const launches: KernelLaunch[] = [];
  for (const kernel of kernels) {
    const streams: Uint8Array[] = [];
    for (const stream of kernel.inputs) {
      const name = [`${kernel.name}.${stream.name}`, stream.name].find((key) => Object.hasOwn(inputs, key));
      streams.push(name === undefined ? fallbacks.input(kernel, stream) : await files.named(name, stream));
    }
    launches.push({ kernel: kernel.name, params: paramsOf(kernel, options, fallbacks), inputs: streams });
  }
  const buffers: Named<Value[]>[] = [];
  for (const name of Object.keys(inputs).filter((name) => bufferNames.includes(name))) {
    const stream = plainStream(machine.buffer(name).declaration);
    buffers.push([name, unpackItems(stream, await files.named(name, stream)) as Value[]]);
  }
  const memory = await memoryOf(machine, options, files);
  const { size = files.shape.size, sampleRate = files.shape.sampleRate } = options;
  return { launches, buffers, memory, shape: { ...files.shape, size, sampleRate } };
}

/** Reads files, and gathers their shape, in which the first file to say a thing wins. */
class InputFiles {
  shape: Shape = {};

  constructor(private readonly options: RunOptions) {}

  named(name: string, stream: Stream): Promise<Uint8Array> {
    return this.read(this.options.inputs![name], stream, entryOf(this.options.columns, name));
  }

  async read(path: string, stream: Stream, columns?: readonly string[]): Promise<Uint8Array> {
    const { bytes, shape } = await readDataFile(path, stream, { ...this.options, columns });
    if (bytes.length === 0) this.options.onWarning?.(`${path} holds no values`);
    this.shape = { ...shape, ...this.shape };
    return bytes;
  }
}

async function memoryOf(machine: Machine, { load = [] }: RunOptions, files: InputFiles): Promise<Job['memory']> {
  const memory = [];
  for (const { address, path } of load) {
    const bytes = await files.read(path, MEMORY_STREAM);
    if (address + bytes.length > machine.memory.length) {
      const room = formatInteger(machine.memory.length - address);
      throw new InputError(`${path} holds ${formatInteger(bytes.length)} bytes, and memory has ${room} from there`);
    }
    memory.push({ address, bytes });
  }
  return memory;
}

function paramsOf(kernel: KernelInterface, { params, real }: RunOptions, fallbacks: Fallbacks): Named<Value>[] {
  return kernel.params.flatMap((param): Named<Value>[] => {
    const { name, type, fallback } = param;
    const given = entryFor(params, kernel.name, name);
    if (given === undefined) return fallback === undefined ? [[name, fallbacks.param(kernel, param)]] : [];
    return [[name, underlyingOf(given, type, real, () => `parameter \`${name}\` of kernel \`${kernel.name}\``)]];
  });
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
