/** The flags that several commands share, and parsers for flags' values. */
import { extname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import {
  ENGINES,
  loadArchitecture,
  loadSystem,
  type CompileOptions,
  type EngineName,
  type MachineOptions,
} from '../contexts/index.js';
import { parseInteger } from '../data/number-text.js';
import { siliconOption } from './silicon/option.js';
import { showProgress, stopProgress, warn } from './terminal.js';
import { warnOfClockCap } from './warnings.js';

export const FILE_HELP = 'a source (.ara, .c, .dot), an image (.arx) or builtin:NAME';

const KNOWN_EXTENSIONS = [
  '.ara .dot .arx .json .csv .xlsx .vcd .fst .svg .html .htm .pdf .png .jpg .jpeg .gif .pgm .wav',
  '.y4m .yuv .m1v .m2v .m4v .mp4 .mpg .mpeg .mov .mkv .avi .webm',
].flatMap((line) => line.split(' '));

/** Like `--width`, these are for commands that take a FILE. */
const FLAGS_OF_C = ['--function', '--include', '--length'];

/** A command line that cannot be right, whatever the files hold. */
export class UsageError extends Error {
  readonly userFacing = true;
}

export type Assignment<T = string> = readonly [name: string, value: T];

export interface CompileFlags {
  readonly arch?: string;
  readonly define?: readonly Assignment<string | undefined>[];
  readonly isC?: boolean;
  readonly function?: string;
  readonly include?: readonly string[];
  readonly length?: readonly Assignment<number>[];
  readonly seed?: number;
  readonly clock?: number;
  readonly stepCycles?: number;
  readonly maxArea?: number;
  readonly lib?: readonly string[];
  readonly width?: number;
  readonly cache: boolean;
  readonly silicon?: MachineOptions['silicon'];
  readonly json?: boolean;
}

export interface EngineFlags extends CompileFlags {
  readonly engine?: EngineName;
  readonly system?: MachineOptions['system'];
  readonly energy?: boolean;
}

/** A command with the flags of `CompileFlags`, but for those that would mean nothing to it. */
export function compilingCommand(name: string, without: readonly string[] = []): Command {
  const options = [
    new Option('--arch <NAME|FILE>', 'a preset or an architecture file (default: aram)'),
    new Option('-D, --define <NAME=N>', 'set a compile-time constant, or a macro of C').argParser(repeated(definition)),
    new Option('--seed <N>', 'seed placement and routing (default: 1)').argParser(integerFrom(0, 2 ** 32 - 1)),
    new Option('--clock <MHZ>', "the clock to aim for (default: CLOCK_MHZ, or the array's)").argParser(positiveNumber),
    new Option('--step-cycles <N>', 'share cells, so long as a step takes at most N cycles').argParser(integerFrom(1)),
    new Option('--max-area <N>', 'share cells until each kernel fits this area').argParser(integerFrom(1)),
    new Option('--lib <DIR>', 'a folder of further macrocells').argParser(repeated(String)),
    new Option('--width <BITS>', "the width of a DOT graph's values").argParser(integerFrom(1, 64)),
    new Option('--function <NAME>', 'the function of a C file to compile'),
    new Option('-I, --include <DIR>', "a folder of a C file's headers").argParser(repeated(String)),
    new Option('--length <NAME=N>', "the entries of an array (default: its file's)").argParser(repeated(length)),
    new Option('--no-cache', 'neither read nor write compiled programs'),
  ];
  const command = new Command(name)
    .hook('preAction', noteLanguage)
    .hook('preAction', checkClock)
    .optionsGroup('Compiler:');
  const left = without.includes('--width') ? [...without, ...FLAGS_OF_C] : without;
  for (const option of options.filter(({ long }) => !left.includes(long!))) command.addOption(option);
  command.optionsGroup('Options:');
  if (!without.includes('--silicon')) command.addOption(siliconOption());
  return command.option('--json', 'report as JSON');
}

/** A command with the flags of `EngineFlags`. */
export function emulatingCommand(name: string, without?: readonly string[]): Command {
  return compilingCommand(name, without)
    .hook('preAction', readSystem)
    .addOption(new Option('--engine <NAME>', 'the emulator, jit unless given').choices(ENGINES))
    .option('--system <NAME|FILE>', 'the memory and host around the array: ideal (the default), embedded or a file');
}

/** An emulating command that also has `--energy`. */
export function meteredCommand(name: string, without?: readonly string[]): Command {
  return emulatingCommand(name, without)
    .option('--energy', 'estimate energy from the bits that toggle, by context and source line')
    .hook('preAction', (command) => {
      const { energy, engine } = command.opts<EngineFlags>();
      if (energy && engine === 'dataflow') throw new UsageError('--energy needs the jit or the step engine');
    });
}

export function compileOptionsOf(
  flags: EngineFlags,
): CompileOptions & Pick<MachineOptions, 'system' | 'energy' | 'silicon'> {
  const { arch, define = [], seed, clock, stepCycles, maxArea, lib, width, cache, include, length = [], isC } = flags;
  const onProgress = (done: number, total: number): void =>
    done < total ? showProgress('compiling', done, total, 'contexts') : stopProgress();
  const common = {
    arch,
    seed,
    clockMHz: clock,
    stepCycles,
    maxArea,
    lib,
    width,
    cache,
    onProgress,
    system: flags.system,
    energy: flags.energy,
    silicon: flags.silicon,
  };
  if (!isC) return { ...common, defines: Object.fromEntries(define.map(integerDefinition)) };
  const defines = Object.fromEntries(define.map(([name, text = '1']) => [name, text]));
  return { ...common, defines, function: flags.function, includes: include, lengths: Object.fromEntries(length) };
}

/** Tells the flags whether FILE is C, whose macros are text. */
function noteLanguage(command: Command): void {
  const isC = /\.[ch]$/i.test(command.args[0] ?? '');
  const flags = command.opts<CompileFlags>();
  if (isC) return void command.setOptionValue('isC', true);
  if (flags.function !== undefined || flags.include) throw new UsageError('--function and -I are for a .c file');
  flags.define?.forEach(integerDefinition);
}

/** A faulty file is refused before anything is compiled, and a pipe is read only once. */
function readSystem(command: Command): void {
  const { system, engine } = command.opts<EngineFlags>();
  if (system === undefined) return;
  const loaded = loadSystem(system);
  command.setOptionValue('system', loaded);
  if (engine === 'dataflow' && loaded.name !== 'ideal')
    warn('the dataflow engine has no timing, so --system changes nothing');
}

/** An image has an architecture of its own, and a sweep may vary it. */
function checkClock(command: Command): void {
  const { clock, arch, engine, vary } = command.opts<EngineFlags & { vary?: readonly { key: string }[] }>();
  const isVaried = vary?.some(({ key }) => key === 'clock' || key === 'arch');
  if (clock === undefined || engine === 'dataflow' || isVaried || /\.arx$/i.test(command.args[0] ?? '')) return;
  warnOfClockCap(`--clock ${clock}`, clock, loadArchitecture(arch), arch);
}

function definition(text: string): Assignment<string | undefined> {
  const [, name, value] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected a name, = and a value.');
  return [name, value];
}

function integerDefinition([name, text]: Assignment<string | undefined>): Assignment<bigint> {
  const value = parseInteger(text ?? '');
  if (value === undefined) throw new UsageError(`-D ${name}: Expected an integer after the =, as in -D ${name}=4`);
  return [name, BigInt(value)];
}

function length(text: string): Assignment<number> {
  const [name, written] = assignment(text);
  return [name, integerFrom(0, 2 ** 24)(written)];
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
