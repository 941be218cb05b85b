/** A filter is a shipped program and the host's part of it, which moves data and launches kernels. */
import { InputError, type KernelHandle, type Machine } from '../../contexts/index.js';
import { isPicture, type Picture, type Samples, type Signal } from './signals.js';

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

export type FilterInput = PictureInput | SamplesInput;

/** A whole number. */
export interface FilterParam {
  readonly lowest: number;
  readonly highest: number;
  readonly fallback: number;
}

type SignalFor<Input> = Input extends PictureInput ? Picture : Samples;

export interface Filter<Inputs = Record<string, FilterInput>, Param extends string = string> {
  readonly inputs: Inputs;
  readonly params: Readonly<Record<Param, FilterParam>>;
  readonly outputs: readonly string[];
  /** The fraction bits of those inputs, parameters and outputs that are fixed-point numbers, by name. */
  fractions?(constants: Machine['constants']): Readonly<Record<string, number>>;
  /** Takes inputs and parameters that have been checked. `machine` holds the filter's program. */
  apply(
    machine: Machine,
    inputs: { readonly [Name in keyof Inputs]: SignalFor<Inputs[Name]> },
    params: Readonly<Record<Param, number>>,
  ): Record<string, Signal>;
}

const WHITE = 255;

export const PICTURE = { kind: 'picture', bits: 8 } as const;

/** Lets the compiler work out the types that `apply` takes. */
export function defineFilter<const Inputs extends Record<string, FilterInput>, Param extends string>(
  filter: Filter<Inputs, Param>,
): Filter {
  return filter as Filter;
}

/** Checks what a caller gave, fills in what it left out, and applies the filter. */
export function applyFilter(
  filter: Filter,
  machine: Machine,
  inputs: Readonly<Record<string, Signal>>,
  params: Readonly<Record<string, number>> = {},
): Record<string, Signal> {
  const signals = settle('input', filter.inputs, inputs, checkedInput);
  const values = settle('parameter', filter.params, params, checkedParam);
  for (const [name, input] of Object.entries(filter.inputs)) {
    if (input.kind === 'picture' && input.bits === 8) signals[name] = asBytes(machine, signals[name] as Picture);
  }
  return filter.apply(machine, signals, values);
}

/** Gives back what the host has made sample by sample, once it has paid for each byte. */
export function processed<Made extends ArrayBufferView>(machine: Machine, made: Made): Made {
  machine.charge('process', made.byteLength);
  return made;
}

/** The kernels take white to be 255. */
function asBytes(machine: Machine, picture: Picture): Picture {
  const { pixels, maxValue } = picture;
  if (maxValue === WHITE && pixels.BYTES_PER_ELEMENT === 1) return picture;
  const levels = Uint8Array.from(pixels, (pixel) => Math.round((pixel * WHITE) / maxValue));
  return { ...picture, maxValue: WHITE, pixels: processed(machine, levels) };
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

function settle<Declared, Value>(
  what: string,
  declared: Readonly<Record<string, Declared>>,
  given: Readonly<Record<string, Value>>,
  check: (name: string, declaration: Declared, value?: Value) => Value,
): Record<string, Value> {
  const names = Object.keys(declared);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`the filter has no ${what} \`${unknown}\`; it has ${names.join(', ') || 'none'}`);
  }
  return Object.fromEntries(names.map((name) => [name, check(name, declared[name], given[name])]));
}

function checkedParam(name: string, { lowest, highest, fallback }: FilterParam, value = fallback): number {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  throw new InputError(`\`${name}\` is ${value}, and must be a whole number from ${lowest} to ${highest}`);
}

function checkedInput(name: string, input: FilterInput, given?: Signal): Signal {
  const signal = given ?? (input.kind === 'samples' ? input.fallback : undefined);
  if (signal === undefined) throw new InputError(`the filter needs the input \`${name}\``);
  const fault = input.kind === 'picture' ? pictureFault(signal, input) : samplesFault(signal, input);
  if (fault) throw new InputError(`\`${name}\` ${fault}`);
  return signal;
}

function pictureFault(signal: Signal, { bits }: PictureInput): string | undefined {
  if (!isPicture(signal)) return 'must be a picture';
  if (!(signal.maxValue >= 1)) return `has a maxValue of ${signal.maxValue}, and white must be 1 or more`;
  if (signal.maxValue >= 2 ** bits) return `has levels up to ${signal.maxValue}, and this filter takes ${bits} bits`;
  for (const { width, height, pixels } of [signal, ...(signal.chroma ?? [])]) {
    if (pixels.length === 0 || pixels.length !== width * height) {
      return `has ${pixels.length} pixels, which do not make a picture of ${width} × ${height}`;
    }
  }
  const bright = signal.pixels.findIndex((pixel) => pixel > signal.maxValue);
  return bright < 0 ? undefined : `has ${signal.pixels[bright]} at pixel ${bright}, above its maxValue`;
}

function samplesFault(signal: Signal, { columns }: SamplesInput): string | undefined {
  if (isPicture(signal)) return 'must be samples, not a picture';
  const { channels } = signal;
  const wanted = columns?.length;
  if (wanted && channels.length !== wanted) return `must have ${wanted} channels, and has ${channels.length}`;
  if (!channels[0]?.length) return 'holds no samples';
  for (const channel of channels) {
    if (channel.length !== channels[0].length) return 'has channels of unequal length';
    const loud = channel.findIndex((sample) => sample < -0x8000 || sample > 0x7fff);
    if (loud >= 0) return `has ${channel[loud]} at sample ${loud}, which does not fit 16 bits`;
  }
  return undefined;
}
