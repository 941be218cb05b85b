/** Runs a shipped filter through its host program, a frame at a time. */
import { InputError, unknownName } from '../../contexts/errors.js';
import type { Machine } from '../../contexts/index.js';
import { formatCount } from '../../frontend/diagnostics.js';
import type { Host } from '../../media/hosts/host.js';
import { applyHost } from '../../media/hosts/start-host.js';
import { isPicture, type Samples, type Signal } from '../../media/hosts/signals.js';
import { underlyingOf } from '../fixed-point.js';
import { OptionError } from '../options.js';
import { packPictures, packSamples, readSignals, type SignalFile } from '../signals.js';
import type { Emitted, Intake, Plan } from './execute.js';
import { entryOf, type ByName, type RunOptions } from './options.js';

type NamedFile = readonly [name: string, file: SignalFile];

export async function planFilter(filter: Host, { constants }: Machine, options: RunOptions): Promise<Plan> {
  if (options.load) throw new OptionError('--load fills external memory, which no filter reads');
  checkNames(Object.keys(options.inputs ?? {}), Object.keys(filter.inputs), 'input');
  checkNames(Object.keys(options.params ?? {}), Object.keys(filter.params), 'parameter');
  checkNames(Object.keys(options.lengths ?? {}), [], 'array');
  checkNames(options.outputs?.map(([name]) => name) ?? [], filter.outputs, 'output');
  const fractions = filter.fractions?.(constants) ?? {};
  const params = paramsOf(filter, fractions, options);
  const files = await readInputs(filter, fractions, options);
  const frames = countFrames(files);

  const emit = (name: string, signals: readonly Signal[]): Emitted => {
    const packed = signals.every(isPicture)
      ? packPictures(name, signals, files[0][1])
      : packSamples(name, signals as readonly Samples[], fractions[name]);
    const { size = packed.shape.size, sampleRate = packed.shape.sampleRate } = options;
    return { ...packed, kernel: '', name, shape: { ...packed.shape, size, sampleRate } };
  };

  return (machine) => {
    const filtered = Array.from({ length: frames }, (_, frame) => {
      options.onFrame?.(frame, frames);
      const inputs = Object.fromEntries(files.map(([name, { signals }]) => [name, signals[frame] ?? signals[0]]));
      return applyHost(filter, machine, inputs, params);
    });
    const signalsOf = (name: string): Signal[] => filtered.map((outputs) => outputs[name]);
    const outputs = filter.outputs.map((name) => emit(name, signalsOf(name)));
    return { machine, outputs, results: [], shape: {}, intakes: intakesOf(files, frames) };
  };
}

function checkNames(given: readonly string[], names: readonly string[], what: string): void {
  const unknown = given.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownName(`the filter has no ${what}`, unknown, names);
}

function paramsOf(filter: Host, fractions: ByName<number>, { params = {}, real }: RunOptions): ByName<number> {
  const values = Object.entries(params).map(([name, given]) => {
    const { lowest, highest } = filter.params[name];
    const range = { lo: BigInt(lowest), hi: BigInt(highest) };
    const type = { bits: 32, signed: true, range, fraction: fractions[name] };
    return [name, Number(underlyingOf(given, type, real, () => `parameter \`${name}\``))];
  });
  return Object.fromEntries(values) as ByName<number>;
}

async function readInputs({ inputs }: Host, fractions: ByName<number>, options: RunOptions): Promise<NamedFile[]> {
  const files: NamedFile[] = [];
  for (const [name, input] of Object.entries(inputs)) {
    const path = entryOf(options.inputs, name);
    if (path !== undefined) {
      const port = { ...input, name, fraction: fractions[name] };
      files.push([name, await readSignals(path, port, { ...options, columns: entryOf(options.columns, name) })]);
    } else if (!('fallback' in input)) {
      throw new OptionError(`the filter reads \`${name}\`; give it a file with --in ${name}=PATH`);
    }
  }
  return files;
}

/** The first input sets the length. Each other one has a signal for every frame, or one for them all. */
function countFrames([first, ...others]: readonly NamedFile[]): number {
  const { length } = first[1].signals;
  const short = others.find(([, { signals }]) => signals.length > 1 && signals.length < length);
  if (short) throw new InputError(`${describeLength(short)}, and ${describeLength(first)}`);
  return length;
}

function intakesOf(files: readonly NamedFile[], frames: number): Intake[] {
  return files.map(([input, { signals }]) => {
    const items = signals.length;
    return { kernel: '', input, items, taken: Math.min(items, frames), unit: 'frame', isMeasured: true };
  });
}

function describeLength([name, { signals }]: NamedFile): string {
  return `\`${name}\` has ${formatCount(signals.length, 'frame')}`;
}
