/** Checks what a caller gives a host, and fills in what it leaves out. */
import { InputError, type Machine } from '../../contexts/index.js';
import { processed } from './host.js';
import type { Host, HostInput, HostParam, HostRun, Outputs, PictureInput, Progress, SamplesInput } from './host.js';
import { isPicture, type Picture, type Signal } from './signals.js';

type ByName<Value> = Readonly<Record<string, Value>>;

const WHITE = 255;

export function startHost(
  host: Host,
  machine: Machine,
  params: ByName<number> = {},
  progress: Progress = () => {},
): Required<HostRun> {
  const run = host.start(machine, settle('parameter', host.params, params, checkedParam), progress);
  return {
    add(inputs): Outputs[] {
      const signals = settle('input', host.inputs, inputs, checkedInput);
      for (const [name, input] of Object.entries(host.inputs)) {
        if (input.kind === 'picture' && input.bits === 8) signals[name] &&= asBytes(machine, signals[name] as Picture);
      }
      return run.add(signals as Parameters<typeof run.add>[0]);
    },
    end: () => run.end?.() ?? [],
    results: () => run.results?.() ?? {},
  };
}

/** A whole run on one picture, sound or table. */
export function applyHost(host: Host, machine: Machine, inputs: ByName<Signal>, params?: ByName<number>): Outputs {
  const run = startHost(host, machine, params);
  return Object.assign({}, ...run.add(inputs), ...run.end()) as Outputs;
}

/** The kernels take white to be 255. Such pixels are bytes, even where a reader has put them in a wider array. */
function asBytes(machine: Machine, picture: Picture): Picture {
  const { pixels, maxValue } = picture;
  if (maxValue === WHITE)
    return pixels instanceof Uint8Array ? picture : { ...picture, pixels: Uint8Array.from(pixels) };
  const levels = Uint8Array.from(pixels, (pixel) => Math.round((pixel * WHITE) / maxValue));
  return { ...picture, maxValue: WHITE, pixels: processed(machine, levels) };
}

function settle<Declared, Value, Checked>(
  what: string,
  declared: Readonly<Record<string, Declared>>,
  given: Readonly<Record<string, Value>>,
  check: (name: string, declaration: Declared, value?: Value) => Checked,
): Record<string, Checked> {
  const names = Object.keys(declared);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`the program has no ${what} \`${unknown}\`; it has ${names.join(', ') || 'none'}`);
  }
  return Object.fromEntries(names.map((name) => [name, check(name, declared[name], given[name])]));
}

function checkedParam(name: string, { lowest, highest, fallback }: HostParam, value = fallback): number {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  throw new InputError(`\`${name}\` is ${value}, and must be a whole number from ${lowest} to ${highest}`);
}

function checkedInput(name: string, input: HostInput, given?: Signal): Signal | undefined {
  const signal = given ?? (input.kind === 'samples' ? input.fallback : undefined);
  if (signal === undefined && input.optional) return undefined;
  if (signal === undefined) throw new InputError(`the program needs the input \`${name}\``);
  const fault = faultOf(signal, input);
  if (fault) throw new InputError(`\`${name}\` ${fault}`);
  return signal;
}

function faultOf(signal: Signal, input: HostInput): string | undefined {
  if (input.kind === 'text') return 'text' in signal ? undefined : 'must be text';
  return input.kind === 'picture' ? pictureFault(signal, input) : samplesFault(signal, input);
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
  if (!('channels' in signal)) return `must be samples, not ${isPicture(signal) ? 'a picture' : 'text'}`;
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
