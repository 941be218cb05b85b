/** Matches the names on a command line with a program's ports and buffers, and reads the files that they name. */
import { findNamed, InputError, unknownName } from '../../contexts/errors.js';
import type { BufferDeclaration, IntType, KernelInterface, Machine, Param, Stream } from '../../contexts/index.js';
import { byteCount, type Value } from '../../contexts/image/integers.js';
import { unpackItems } from '../../contexts/runtime/items.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import type { Shape } from '../../data/formats.js';
import { readStream } from '../../data/read-stream.js';
import { UsageError, type Assignment } from '../options.js';
import { warn } from '../terminal.js';
import type { RunFlags } from './flags.js';

export interface KernelLaunch {
  readonly kernel: string;
  readonly params: readonly Assignment<bigint>[];
  /** In the order of the kernel's inputs. */
  readonly inputs: readonly Uint8Array[];
}

/** Everything that goes into a run, for any engine. */
export interface Job {
  readonly launches: readonly KernelLaunch[];
  readonly buffers: readonly Assignment<readonly Value[]>[];
  readonly memory: readonly { readonly address: number; readonly bytes: Uint8Array }[];
  readonly shape: Shape;
}

/** Stands in for the inputs and parameters that the command line leaves out and the program has no default for. */
export interface Fallbacks {
  input(kernel: KernelInterface, stream: Stream): Uint8Array;
  param(kernel: KernelInterface, param: Param): bigint;
}

const NO_FALLBACKS: Fallbacks = {
  input(kernel, { name }) {
    throw new UsageError(`kernel \`${kernel.name}\` reads \`${name}\`; give it a file with --in ${name}=PATH`);
  },
  param(kernel, { name }) {
    throw new UsageError(`kernel \`${kernel.name}\` needs a value for \`${name}\`; give it with --param ${name}=N`);
  },
};

type PortKind = 'inputs' | 'outputs' | 'params' | 'results';

const BYTE: IntType = { bits: 8, signed: false, range: { lo: 0n, hi: 255n } };
export const MEMORY_STREAM = plainStream({ name: 'memory', type: BYTE });

/** A buffer is read and written as a stream of its entries. */
export function plainStream({ name, type }: Pick<BufferDeclaration, 'name' | 'type'>): Stream {
  return { name, fields: [{ name: 'value', type, offset: 0 }], bytes: byteCount(type) };
}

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

export function selectKernels(machine: Machine, { kernel: names }: RunFlags): KernelInterface[] {
  return (names?.map((name) => machine.kernel(name)) ?? machine.kernels).map(({ declaration }) => declaration);
}

export async function prepareJob(machine: Machine, flags: RunFlags, fallbacks = NO_FALLBACKS): Promise<Job> {
  const { in: files = [], out = [], param: params = [], load = [] } = flags;
  const kernels = selectKernels(machine, flags);
  const declarations = machine.buffers.map(({ declaration }) => declaration);
  const bufferNames = declarations.map(({ name }) => name);
  checkNames(files, kernels, 'inputs', 'input or buffer', bufferNames);
  checkNames(out, kernels, 'outputs', 'output or buffer', bufferNames);
  checkNames(params, kernels, 'params', 'parameter', []);

  let shape: Shape = {};
  const read = async (path: string, stream: Stream): Promise<Uint8Array> => {
    const data = await readStream(path, stream);
    if (data.bytes.length === 0) warn(`${path} holds no values`);
    shape = { ...data.shape, ...shape };
    return data.bytes;
  };

  const launches: KernelLaunch[] = [];
  for (const kernel of kernels) {
    const inputs: Uint8Array[] = [];
    for (const stream of kernel.inputs) {
      const path = valueFor(files, kernel.name, stream.name);
      inputs.push(path === undefined ? fallbacks.input(kernel, stream) : await read(path, stream));
    }
    launches.push({ kernel: kernel.name, params: paramsOf(kernel, params, fallbacks), inputs });
  }
  const buffers: Assignment<Value[]>[] = [];
  for (const [name, path] of files.filter(([name]) => bufferNames.includes(name))) {
    const stream = plainStream(findNamed(declarations, (buffer) => buffer.name, name, 'there is no buffer'));
    buffers.push([name, unpackItems(stream, await read(path, stream)) as Value[]]);
  }
  const memory = [];
  for (const { address, path } of load) {
    const bytes = await read(path, MEMORY_STREAM);
    if (address + bytes.length > machine.memory.length) {
      const room = formatInteger(machine.memory.length - address);
      throw new InputError(`${path} holds ${formatInteger(bytes.length)} bytes, and memory has ${room} from there`);
    }
    memory.push({ address, bytes });
  }
  const { size = shape.size, rate: sampleRate = shape.sampleRate } = flags;
  return { launches, buffers, memory, shape: { ...shape, size, sampleRate } };
}

/** `KERNEL.NAME` wins over a bare name, which serves every kernel that has such a port. */
export function valueFor<T>(given: readonly Assignment<T>[], kernel: string, name: string): T | undefined {
  return (given.find(([key]) => key === `${kernel}.${name}`) ?? given.find(([key]) => key === name))?.[1];
}

function paramsOf(
  kernel: KernelInterface,
  given: readonly Assignment<bigint>[],
  fallbacks: Fallbacks,
): Assignment<bigint>[] {
  return kernel.params.flatMap((param): Assignment<bigint>[] => {
    const value = valueFor(given, kernel.name, param.name);
    if (value === undefined && param.fallback !== undefined) return [];
    return [[param.name, value ?? fallbacks.param(kernel, param)]];
  });
}

function checkNames(
  given: readonly Assignment<unknown>[],
  kernels: readonly KernelInterface[],
  kind: PortKind,
  what: string,
  others: readonly string[],
): void {
  const bare = [...new Set([...kernels.flatMap((kernel) => kernel[kind].map(({ name }) => name)), ...others])];
  const qualified = kernels.flatMap((kernel) => kernel[kind].map(({ name }) => `${kernel.name}.${name}`));
  given.forEach(([name], index) => {
    if (!bare.includes(name) && !qualified.includes(name)) throw unknownName(`the program has no ${what}`, name, bare);
    if (kind !== 'outputs' && given.findIndex(([other]) => other === name) < index) {
      throw new UsageError(`\`${name}\` is given twice`);
    }
  });
}
