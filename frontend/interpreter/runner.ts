/** The dataflow engine: runs a kernel's graph step by step, with no timing. It defines what the language means. */
import { usesAllPatterns } from '../dataflow/ranges.js';
import { formatInteger, formatSpan, suggest } from '../diagnostics.js';
import type { Buffer, Check, Kernel, Param, Stream } from '../graph.js';
import { ExternalMemory, loadsAndStores } from './external-memory.js';
import { generateKernel, hasWideEntries, type BufferStorage, type Frame, type GeneratedKernel } from './generate.js';
import { checkField, checkRange, countItems, LaunchError, StepLimitError, unpackItems } from './streams.js';

export interface Launch {
  /** By name. One that is left out takes its fallback. */
  readonly params?: Readonly<Record<string, bigint | number>>;
  /** Packed items, by stream name. One that is left out is empty. */
  readonly inputs?: Readonly<Record<string, Uint8Array>>;
  /** The storage of each shared buffer, by name, from `createBufferStorage`. It is changed in place. */
  readonly buffers?: Readonly<Record<string, BufferStorage>>;
  /** External memory, changed in place. Addresses wrap at 24 bits. */
  readonly memory?: Uint8Array;
  /** A launch that has not ended after this many steps throws a `StepLimitError`. */
  readonly maxSteps?: number;
  /** Called in each step, counted from 0, with the values that have names, and with every node's value. */
  readonly trace?: (step: number, named: ReadonlyMap<string, bigint>, nodes: readonly bigint[]) => void;
}

export interface LaunchOutcome {
  readonly results: Record<string, bigint>;
  readonly outputs: Record<string, Uint8Array>;
  /** Items taken from each input stream, those past its end included. */
  readonly taken: Record<string, number>;
  readonly steps: number;
}

export interface KernelRunner {
  /** Throws a `LaunchError` for a value that does not fit, a check that fails, or a misuse of external memory. */
  launch(launch: Launch): LaunchOutcome;
}

const DEFAULT_MAX_STEPS = 100_000_000;
const NO_BYTES = new Uint8Array(0);

/** A buffer with its initial contents. */
export function createBufferStorage(buffer: Buffer): BufferStorage {
  const { length, initial } = buffer;
  if (hasWideEntries(buffer)) return Array.from({ length }, (_, index) => initial[index] ?? 0n);
  const storage = new Float64Array(length);
  initial.forEach((value, index) => (storage[index] = Number(value)));
  return storage;
}

export function interpretKernel(kernel: Kernel): KernelRunner {
  return runnerOf(kernel, new ExternalMemory(kernel));
}

/**
 * A runner that only finds out whether a launch would be refused, or undefined if none could be. It emits nothing and
 * leaves external memory alone, but does write the buffers that it is given.
 */
export function rehearseKernel(kernel: Kernel): KernelRunner | undefined {
  if (!kernel.checks?.length && !loadsAndStores(kernel)) return undefined;
  const effects = kernel.effects.filter(({ op }) => op !== 'emit');
  return runnerOf({ ...kernel, effects, results: [] }, new ExternalMemory(kernel, true));
}

function runnerOf(kernel: Kernel, memory: ExternalMemory): KernelRunner {
  const outputs = kernel.outputs.map(() => ({ bytes: new Uint8Array(256), length: 0 }));
  const checkedInputs = kernel.inputs.filter(hasUnusedPatterns);
  const generated: { plain?: GeneratedKernel; observed?: GeneratedKernel } = {};
  return {
    launch(launch) {
      const { trace, maxSteps = DEFAULT_MAX_STEPS } = launch;
      checkNames(kernel, 'parameter', launch.params, kernel.params);
      checkNames(kernel, 'input', launch.inputs, kernel.inputs);
      const bytesOf = (name: string): Uint8Array => entryOf(launch.inputs, name) ?? NO_BYTES;
      for (const stream of kernel.inputs) countItems(stream, bytesOf(stream.name));
      for (const stream of checkedInputs) checkItems(stream, bytesOf(stream.name));
      for (const output of outputs) [output.bytes, output.length] = [output.bytes.fill(0, 0, output.length), 0];
      memory.beginLaunch(launch.memory ?? NO_BYTES);
      const run = (generated[trace ? 'observed' : 'plain'] ??= generateKernel(kernel, trace !== undefined));
      const ending = run({
        params: kernel.params.map((param) => paramValue(kernel, param, entryOf(launch.params, param.name), bytesOf)),
        inputs: kernel.inputs.map(({ name }) => bytesOf(name)),
        outputs,
        buffers: kernel.buffers.map(
          (buffer) => (buffer.shared && entryOf(launch.buffers, buffer.name)) || createBufferStorage(buffer),
        ),
        memory,
        maxSteps,
        refuse: (check, value) => refuse(kernel.checks![check], value),
        observe: trace && observer(kernel, trace),
      });
      if (!ending) {
        throw new StepLimitError(`kernel \`${kernel.name}\` has not ended after ${formatInteger(maxSteps)} steps`);
      }
      return {
        results: byName(kernel.results, (_, i) => BigInt(ending.results[i])),
        outputs: byName(kernel.outputs, (_, i) => outputs[i].bytes.slice(0, outputs[i].length)),
        taken: byName(kernel.inputs, ({ bytes }, i) => ending.positions[i] / bytes),
        steps: ending.steps,
      };
    },
  };
}

function refuse({ span, message }: Check, value: number | bigint): never {
  throw new LaunchError(`${formatSpan(span)}: ${message.replace('{}', formatInteger(value))}`);
}

type Named = { readonly name: string };

function byName<Port extends Named, Value>(
  ports: readonly Port[],
  valueOf: (port: Port, index: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(ports.map((port, index) => [port.name, valueOf(port, index)]));
}

function entryOf<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

function checkNames(kernel: Kernel, noun: string, given: object = {}, ports: readonly Named[]): void {
  const unknown = Object.keys(given).find((name) => !ports.some((port) => port.name === name));
  if (unknown === undefined) return;
  const help = suggest(
    unknown,
    ports.map(({ name }) => name),
  );
  throw new LaunchError(`kernel \`${kernel.name}\` has no ${noun} \`${unknown}\`${help ? `; ${help}` : ''}`);
}

function hasUnusedPatterns({ fields }: Stream): boolean {
  return fields.some(({ type }) => !usesAllPatterns(type));
}

function checkItems(stream: Stream, bytes: Uint8Array): void {
  unpackItems(stream, bytes).forEach((item, index) =>
    item.forEach((value, i) => checkField(stream, stream.fields[i], index, value)),
  );
}

function paramValue(
  kernel: Kernel,
  { name, type, fallback }: Param,
  given: bigint | number | undefined,
  bytesOf: (name: string) => Uint8Array,
): bigint {
  const measured =
    given === undefined && typeof fallback === 'object'
      ? kernel.inputs.find((input) => input.name === fallback.lengthOf)
      : undefined;
  const value = measured ? countItems(measured, bytesOf(measured.name)) : (given ?? fallback);
  if (typeof value !== 'bigint' && !Number.isInteger(value)) {
    throw new LaunchError(`kernel \`${kernel.name}\` needs an integer for its parameter \`${name}\``);
  }
  const integer = BigInt(value as bigint | number);
  checkRange(integer, type.range, `parameter \`${name}\`${measured ? `, the length of \`${measured.name}\`,` : ''}`);
  return integer;
}

function observer({ nodes }: Kernel, trace: NonNullable<Launch['trace']>): Frame['observe'] {
  const named = nodes.flatMap(({ name }, id) => (name === undefined ? [] : [[name, id] as const]));
  let step = 0;
  return (held) => {
    const values = held.map(BigInt);
    trace(step++, new Map(named.map(([name, id]) => [name, values[id]])), values);
  };
}
