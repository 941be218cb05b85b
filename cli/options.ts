/** The flags that several commands share, and parsers for flags' values. */
import { extname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { ENGINES, type CompileOptions, type EngineName } from '../contexts/index.js';
import { parseInteger } from '../data/integer-text.js';
import { showProgress, stopProgress } from './terminal.js';

export const FILE_HELP = 'a source (.ara, .dot), an image (.arx) or builtin:NAME';

const KNOWN_EXTENSIONS = [
  '.ara .dot .arx .json .csv .xlsx .vcd .fst .svg .html .htm .pdf .png .jpg .jpeg .gif .pgm .wav',
  '.y4m .yuv .m1v .m2v .m4v .mp4 .mpg .mpeg .mov .mkv .avi .webm',
].flatMap((line) => line.split(' '));

/** A command line that cannot be right, whatever the files hold. */
export class UsageError extends Error {
  readonly userFacing = true;
}

export type Assignment<T = string> = readonly [name: string, value: T];

export interface CompileFlags {
  readonly arch?: string;
  readonly define?: readonly Assignment<bigint>[];
  readonly seed?: number;
  readonly clock?: number;
  readonly lib?: readonly string[];
  readonly width?: number;
  readonly cache: boolean;
  readonly json?: boolean;
}

export interface EngineFlags extends CompileFlags {
  readonly engine?: EngineName;
}

/** A command with the flags of `CompileFlags`, but for those that would mean nothing to it. */
export function compilingCommand(name: string, without: readonly string[] = []): Command {
  const options = [
    new Option('--arch <NAME|FILE>', 'a preset or an architecture file (default: aram)'),
    new Option('-D, --define <NAME=N>', 'set a compile-time constant').argParser(repeated(integerAssignment)),
    new Option('--seed <N>', 'seed placement and routing (default: 1)').argParser(integerFrom(0, 2 ** 32 - 1)),
    new Option('--clock <MHZ>', "the clock to aim for (default: CLOCK_MHZ, or the array's)").argParser(positiveNumber),
    new Option('--lib <DIR>', 'a folder of further macrocells').argParser(repeated(String)),
    new Option('--width <BITS>', "the width of a DOT graph's values").argParser(integerFrom(1, 64)),
    new Option('--no-cache', 'neither read nor write compiled programs'),
  ];
  const command = new Command(name).optionsGroup('Compiler:');
  for (const option of options.filter(({ long }) => !without.includes(long!))) command.addOption(option);
  return command.optionsGroup('Options:').option('--json', 'report as JSON');
}

/** A command with the flags of `EngineFlags`. */
export function emulatingCommand(name: string, without?: readonly string[]): Command {
  return compilingCommand(name, without).addOption(
    new Option('--engine <NAME>', 'the emulator, jit unless given').choices(ENGINES),
  );
}

export function compileOptionsOf({ arch, define = [], seed, clock, lib, width, cache }: CompileFlags): CompileOptions {
  const onProgress = (done: number, total: number): void =>
    done < total ? showProgress('compiling', done, total, 'contexts') : stopProgress();
  return { arch, defines: Object.fromEntries(define), seed, clockMHz: clock, lib, width, cache, onProgress };
}

/** For a flag that may be given several times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** For a flag that writes one format. Any name will do, unless it promises another. */
export function outputNamed(...extensions: string[]): (path: string) => string {
  return (path) => {
    const extension = extname(path).toLowerCase();
    if (extensions.includes(extension) || !KNOWN_EXTENSIONS.includes(extension)) return path;
    throw new InvalidArgumentError(`This writes a ${extensions[0]} file, not ${extension}.`);
  };
}

export function assignment(text: string): Assignment {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected a name, = and a value.');
  return [name, value];
}

export function integerAssignment(text: string): Assignment<bigint> {
  const [name, written] = assignment(text);
  const value = parseInteger(written);
  if (value === undefined) throw new InvalidArgumentError('Expected an integer after the =.');
  return [name, BigInt(value)];
}

export function integerFrom(lowest: number, highest = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const bounds = highest === Number.MAX_SAFE_INTEGER ? `of at least ${lowest}` : `from ${lowest} to ${highest}`;
  return (text) => {
    const value = Number(parseInteger(text));
    if (!(value >= lowest && value <= highest)) throw new InvalidArgumentError(`Expected an integer ${bounds}.`);
    return value;
  };
}

function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}
