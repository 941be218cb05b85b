import { InvalidArgumentError, type Command } from 'commander';
import type { Size } from '../data/formats.js';
import { parseNumber } from '../data/number-text.js';
import type { MemoryLoad } from '../data/run/options.js';
import {
  assignment,
  meteredCommand,
  FILE_HELP,
  integerFrom,
  outputNamed,
  repeated,
  type Assignment,
} from './options.js';
import type { CycleRange, MemoryDump, RunFlags } from './run/flags.js';

const MEMORY_BYTES = 2 ** 24;

export function runCommand(): Command {
  return withJobFlags(meteredCommand('run'))
    .summary('run a program on data from files')
    .description(
      'run each kernel of a program once, on data from files (.txt, .csv, .bin, .npy, .wav, .pgm, .png, .jpg, .y4m…)',
    )
    .argument('<FILE>', FILE_HELP)
    .option('--out <NAME=PATH>', 'save an output stream or a buffer; other streams are printed', repeated(assignment))
    .option('--dump <ADDRESS:LENGTH=PATH>', 'save bytes of external memory', repeated(memoryDump))
    .option('--size <WIDTHxHEIGHT>', "the size of output pictures (default: the input's)", size)
    .option('--rate <HZ>', "the sample rate of output sound (default: the input's, or 48000)", integerFrom(1, 10 ** 7))
    .option('--check', 'compare the array with the dataflow engine, and name the first difference')
    .option('--vcd <PATH>', 'write waveforms, from the step engine', outputNamed('.vcd'))
    .option('--vcd-cycles <FROM:TO>', 'the cycles that the waveforms cover (default: 0:100000)', cycleRange)
    .action(async (file: string, flags: RunFlags) => (await import('./run/session.js')).run(file, flags));
}

/** Adds the flags that say what goes into a run: those that `runOptionsOf` takes. */
export function withJobFlags(command: Command): Command {
  return command
    .option('--in <NAME=PATH>', 'fill an input stream or a buffer', repeated(assignment))
    .option('--param <NAME=N>', 'set a run-time parameter', repeated(numberAssignment))
    .option('--column <NAME=A,B…>', "read these columns of an input's file, by name or from 1", repeated(assignment))
    .option('--channel <NAME=A,B…>', 'the same, for sound and pictures: left, right, r, g, b…', repeated(assignment))
    .option('--real', 'files, parameters and results hold the values of fixed-point types')
    .option('--no-real', 'they hold the underlying integers, even if written as 1.0')
    .option('--rescale', 'scale sound and pictures to the whole range of their ports')
    .option('--load <ADDRESS=PATH>', 'put bytes in external memory', repeated(memoryLoad))
    .option('--kernel <NAME>', 'run only the kernels named, in the order given', repeated(String))
    .option('--max-cycles <N>', 'stop a launch after this many cycles', integerFrom(1, 2 ** 31 - 1));
}

function numberAssignment(text: string): Assignment {
  const [name, value] = assignment(text);
  if (parseNumber(value)) return [name, value];
  throw new InvalidArgumentError('Expected an integer after the =, or with --real a decimal.');
}

function memoryLoad(text: string): MemoryLoad {
  const [address, path] = assignment(text);
  return { address: integerFrom(0, MEMORY_BYTES - 1)(address), path };
}

function memoryDump(text: string): MemoryDump {
  const [extent, path] = assignment(text);
  const [address, length] = pair(extent, ':', 'ADDRESS:LENGTH').map(integerFrom(0, MEMORY_BYTES));
  if (address + length > MEMORY_BYTES) throw new InvalidArgumentError('External memory ends at 0x1000000.');
  return { address, length, path };
}

function size(text: string): Size {
  const [width, height] = pair(text, /[x×]/i, 'WIDTHxHEIGHT').map(integerFrom(1));
  return { width, height };
}

function cycleRange(text: string): CycleRange {
  const [from, to] = pair(text, /:|\.\./, 'FROM:TO').map(integerFrom(0));
  if (to <= from) throw new InvalidArgumentError('The range must end after it begins.');
  return { from, to };
}

function pair(text: string, separator: string | RegExp, form: string): string[] {
  const parts = text.split(separator);
  if (parts.length !== 2) throw new InvalidArgumentError(`Expected ${form}.`);
  return parts;
}
