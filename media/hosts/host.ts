/** A host is a shipped program's other half: it takes the user's signals, moves data and launches kernels. */
import type { KernelHandle, Machine } from '../../contexts/index.js';
import type { Picture, Samples, Signal, Text } from './signals.js';

export interface PictureInput {
  readonly kind: 'picture';
  readonly bits: 8 | 16;
}

/** Signed 16-bit numbers. */
export interface SamplesInput {
  readonly kind: 'samples';
  /** What each channel means, as a table's header may name it. Without these, any number of channels will do. */
  readonly columns?: readonly string[];
  readonly fallback?: Samples;
}

/** A file in a format of its own, which the host parses. */
export interface TextInput {
  readonly kind: 'text';
}

/** An input may be left out if it is `optional`, or has a fallback. */
export type HostInput = (PictureInput | SamplesInput | TextInput) & { readonly optional?: true };

/** A whole number. */
export interface HostParam {
  readonly lowest: number;
  readonly highest: number;
  readonly fallback: number;
}

type SignalFor<Input> =
  | (Input extends PictureInput ? Picture : Input extends SamplesInput ? Samples : Text)
  | (Input extends { optional: true } ? undefined : never);

type SignalsFor<Inputs> = { readonly [Name in keyof Inputs]: SignalFor<Inputs[Name]> };

/** One frame of some or all of the outputs, by name. */
export type Outputs = Record<string, Signal>;

export type Progress = (done: number, total: number, unit: string) => void;

/** The work on one clip, picture or table. */
export interface HostRun<Given = Readonly<Record<string, Signal>>> {
  /** Takes the next frame of each input, and gives the frames that are then complete. */
  add(inputs: Given): Outputs[];
  /** Gives the frames that waited for the input's end. */
  end?(): Outputs[];
  /** The figures of the run so far, by name. */
  results?(): Record<string, number>;
}

interface Ports<Inputs, Param extends string> {
  readonly inputs: Inputs;
  readonly params: Readonly<Record<Param, HostParam>>;
  readonly outputs: readonly string[];
  /** The fraction bits of those inputs, parameters and outputs that are fixed-point numbers, by name. */
  fractions?(constants: Machine['constants']): Readonly<Record<string, number>>;
}

/** Its inputs and parameters have been checked when they reach it, and `machine` holds its program. */
export interface Host<Inputs = Record<string, HostInput>, Param extends string = string> extends Ports<Inputs, Param> {
  /** The parameter that multiplies a video's frame rate, if one does. */
  readonly rateFactor?: NoInfer<Param>;
  start(machine: Machine, params: Readonly<Record<Param, number>>, progress: Progress): HostRun<SignalsFor<Inputs>>;
}

/** A host that makes a frame of each frame, and keeps nothing between them. */
interface Filter<Inputs, Param extends string> extends Ports<Inputs, Param> {
  apply(machine: Machine, inputs: SignalsFor<Inputs>, params: Readonly<Record<Param, number>>): Outputs;
}

export const PICTURE = { kind: 'picture', bits: 8 } as const;

/** Lets the compiler work out the types that the host takes. */
export function defineHost<const Inputs extends Record<string, HostInput>, Param extends string>(
  host: Host<Inputs, Param>,
): Host {
  return host as unknown as Host;
}

export function defineFilter<const Inputs extends Record<string, HostInput>, Param extends string>({
  apply,
  ...ports
}: Filter<Inputs, Param>): Host {
  return defineHost({ ...ports, start: (machine, params) => ({ add: (inputs) => [apply(machine, inputs, params)] }) });
}

/** Gives back what the host has made sample by sample, once it has paid for each byte. */
export function processed<Made extends ArrayBufferView>(machine: Machine, made: Made): Made {
  machine.charge('process', made.byteLength);
  return made;
}

/** Launches a kernel on streams of plain integers, and gives the bytes of its one output. */
export function pipe(
  kernel: KernelHandle,
  streams: Readonly<Record<string, ArrayBufferView>>,
  params: Readonly<Record<string, number>> = {},
): ArrayBuffer {
  for (const [name, value] of Object.entries(params)) kernel.param(name).set(value);
  for (const [name, { buffer, byteOffset, byteLength }] of Object.entries(streams)) {
    kernel.input(name).bind(new Uint8Array(buffer, byteOffset, byteLength));
  }
  kernel.run();
  const [{ bytes, byteLength }] = kernel.outputs;
  return new Uint8Array(bytes.subarray(0, byteLength)).buffer;
}

/**
 * Whether the array can do a job with this kernel and so many bytes of external memory. Where it cannot, a host does the
 * job itself and pays for it. An image that was saved before the kernel was added lacks it.
 */
export function canRun(machine: Machine, kernel: string, bytes = 0): boolean {
  return bytes <= machine.memory.length && machine.kernels.some(({ name }) => name === kernel);
}
