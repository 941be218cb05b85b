/** Runs a shipped filter through its host program, a frame at a time. */
import { InputError, unknownName } from '../../contexts/errors.js';
import { applyFilter, type Filter } from '../../media/filters/filter.js';
import { isPicture, type Samples, type Signal } from '../../media/filters/signals.js';
import { formatOf } from '../../data/formats.js';
import { packPictures, packSamples, readSignals, type SignalFile } from '../../data/signals.js';
import { UsageError, type Assignment } from '../options.js';
import { formatCount } from '../table.js';
import { showProgress, stopProgress } from '../terminal.js';
import type { Emitted, Plan } from './execute.js';
import type { RunFlags } from './flags.js';

const WHITE_IN_VIDEO = 255;

export async function planFilter(filter: Filter, flags: RunFlags): Promise<Plan> {
  const { in: paths = [], out = [], param = [] } = flags;
  if (flags.load) throw new UsageError('--load fills external memory, which no filter reads');
  checkNames(paths, Object.keys(filter.inputs), 'input');
  checkNames(param, Object.keys(filter.params), 'parameter');
  for (const output of out) checkNames([output], filter.outputs, 'output');
  const files = await readInputs(filter, paths);
  const frames = countFrames(files);
  const params = Object.fromEntries(param.map(([name, value]) => [name, Number(value)]));
  const { video } = files[0][1];

  const emit = (name: string, signals: readonly Signal[]): Emitted => {
    const toVideo = out.some(([output, path]) => output === name && formatOf(path) === 'y4m');
    const packed = signals.every(isPicture)
      ? packPictures(name, signals, toVideo ? WHITE_IN_VIDEO : signals[0].maxValue, video)
      : packSamples(name, signals as readonly Samples[]);
    const { size = packed.shape.size, rate: sampleRate = packed.shape.sampleRate } = flags;
    return { ...packed, kernel: '', name, shape: { ...packed.shape, size, sampleRate } };
  };

  return (machine) => {
    const filtered = Array.from({ length: frames }, (_, frame) => {
      showProgress('filtering', frame, frames, 'frames');
      const inputs = Object.fromEntries(files.map(([name, { signals }]) => [name, signals[frame] ?? signals[0]]));
      return applyFilter(filter, machine, inputs, params);
    });
    stopProgress();
    const signalsOf = (name: string): Signal[] => filtered.map((outputs) => outputs[name]);
    return { machine, outputs: filter.outputs.map((name) => emit(name, signalsOf(name))), results: [], shape: {} };
  };
}

function checkNames(given: readonly Assignment<unknown>[], names: readonly string[], what: string): void {
  given.forEach(([name], index) => {
    if (!names.includes(name)) throw unknownName(`the filter has no ${what}`, name, names);
    if (given.findIndex(([other]) => other === name) < index) throw new UsageError(`\`${name}\` is given twice`);
  });
}

async function readInputs({ inputs }: Filter, paths: readonly Assignment[]): Promise<Assignment<SignalFile>[]> {
  const files: Assignment<SignalFile>[] = [];
  for (const [name, input] of Object.entries(inputs)) {
    const path = paths.find(([given]) => given === name)?.[1];
    if (path !== undefined) files.push([name, await readSignals(path, name, input)]);
    else if (!('fallback' in input)) {
      throw new UsageError(`the filter reads \`${name}\`; give it a file with --in ${name}=PATH`);
    }
  }
  return files;
}

/** The first input sets the length. Each other one has a signal for every frame, or one for them all. */
function countFrames([[first, { signals }], ...others]: readonly Assignment<SignalFile>[]): number {
  for (const [name, other] of others) {
    if (other.signals.length > 1 && other.signals.length < signals.length) {
      const [has, wanted] = [other.signals, signals].map(({ length }) => formatCount(length, 'frame'));
      throw new InputError(`\`${name}\` has ${has}, and \`${first}\` has ${wanted}`);
    }
  }
  return signals.length;
}
