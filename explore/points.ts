/** The points of a sweep: every mix of the varied values, and what each mix means. */
import { isDeepStrictEqual } from 'node:util';
import { unknownName } from '../contexts/errors.js';
import { loadArchitecture, type Architecture } from '../contexts/index.js';
import { parseInteger, parseNumber } from '../data/number-text.js';
import { OptionError } from '../data/options.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Axis, PointOptions } from './options.js';

export interface Point {
  /** From 1. */
  readonly number: number;
  /** One for each axis. */
  readonly values: readonly string[];
  /** Not yet checked: one that makes no array is recorded like a design that does not fit. */
  readonly architecture: Architecture;
  readonly options: PointOptions;
  /** Why its values do not go together. */
  readonly fault?: string;
}

const MAX_POINTS = 100_000;

const COMPILER_KEYS: Readonly<Record<string, 'seed' | 'stepCycles' | 'maxArea'>> = {
  seed: 'seed',
  'step-cycles': 'stepCycles',
  'max-area': 'maxArea',
};
const ALIASES: Readonly<Record<string, string>> = { tracks: 'tracks.word', clock: 'clockMHz' };

/** The last axis varies fastest. */
export function pointsOf(axes: readonly Axis[], options: PointOptions): Point[] {
  const twice = axes.find(({ key }, index) => axes.findIndex((other) => other.key === key) !== index);
  if (twice) throw new OptionError(`\`${twice.key}\` is varied twice; give all its values in one list`);
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count === 0) throw new OptionError('each key of a sweep needs at least one value');
  if (count > MAX_POINTS) {
    throw new OptionError(
      `the sweep has ${formatInteger(count)} points, and the limit is ${formatInteger(MAX_POINTS)}`,
    );
  }
  const mixes = axes.reduce<string[][]>(
    (earlier, { values }) => earlier.flatMap((mix) => values.map((value) => [...mix, String(value)])),
    [[]],
  );
  const archAxis = axes.findIndex(({ key }) => key === 'arch');
  const given = loadArchitecture(options.compile?.arch);
  const bases = new Map(axes[archAxis]?.values.map(String).map((name) => [name, loadArchitecture(name)]));
  return mixes.map((values, index) => {
    const base = bases.get(values[archAxis]) ?? given;
    return { number: index + 1, values, ...settle(axes, values, base, options) };
  });
}

function settle(
  axes: readonly Axis[],
  values: readonly string[],
  base: Architecture,
  given: PointOptions,
): Omit<Point, 'number' | 'values'> {
  const architecture = structuredClone(base);
  const compile = { ...given.compile };
  let { run } = given;
  axes.forEach(({ key }, index) => {
    const value = values[index];
    if (key === 'tile') architecture.tile = value.split('/');
    else if (Object.hasOwn(COMPILER_KEYS, key)) compile[COMPILER_KEYS[key]] = Number(integerOf(key, value));
    else if (key.startsWith('param.')) {
      if (!parseNumber(value)) throw new OptionError(`\`${key}\` takes numbers, not \`${value}\``);
      run = { ...run, params: { ...run?.params, [key.slice('param.'.length)]: value } };
    } else if (key.includes('.') || Object.hasOwn(ALIASES, key) || key === 'switches') {
      setField(architecture, ALIASES[key] ?? key, value);
    } else if (key !== 'arch' && key !== 'size') compile.defines = { ...compile.defines, [key]: integerOf(key, value) };
    if (key === 'clock') compile.clockMHz = architecture.clockMHz;
  });
  // After the tile, whose size it is counted in.
  const size = values[axes.findIndex(({ key }) => key === 'size')];
  const fault = size === undefined ? undefined : resize(architecture, size);
  if (!isDeepStrictEqual(architecture, base)) architecture.name += '+varied';
  return { architecture, options: { ...given, compile, run }, fault };
}

function integerOf(key: string, text: string): bigint {
  const value = parseInteger(text);
  if (value === undefined) throw new OptionError(`\`${key}\` takes integers, not \`${text}\``);
  return BigInt(value);
}

/** Gives the reason if the tile cannot make that size. */
function resize({ tile, repeats }: Architecture, text: string): string | undefined {
  const [, width, height] = /^(\d+) ?[x×] ?(\d+)$/i.exec(text) ?? [];
  if (width === undefined) throw new OptionError(`a size is WIDTHxHEIGHT in sites, not \`${text}\``);
  const [x, y] = [Number(width) / tile[0].length, Number(height) / tile.length];
  if (![x, y].every(Number.isInteger))
    return `${text} is not made of whole tiles of ${tile[0].length} × ${tile.length}`;
  [repeats.x, repeats.y] = [x, y];
  return undefined;
}

interface Field {
  readonly path: string;
  readonly owner: object;
  readonly name: string;
}

/** The numbers, words and switches of an architecture, at its top level and one below. */
function fieldsOf(owner: object, prefix = ''): Field[] {
  return Object.entries(owner).flatMap(([name, value]: [string, unknown]) => {
    if (typeof value !== 'object') return [{ path: prefix + name, owner, name }];
    return value === null || Array.isArray(value) ? [] : fieldsOf(value, `${name}.`);
  });
}

function setField(architecture: Architecture, path: string, text: string): void {
  const fields = fieldsOf(architecture);
  const field = fields.find((candidate) => candidate.path === path);
  if (!field) {
    const paths = fields.map((other) => other.path);
    throw new OptionError(unknownName('an architecture has no field', path, paths).message);
  }
  const kind = typeof Reflect.get(field.owner, field.name);
  const value = kind === 'number' ? Number(text) : kind === 'boolean' ? { true: true, false: false }[text] : text;
  if (value === undefined || Number.isNaN(value)) throw new OptionError(`\`${path}\` takes a ${kind}, not \`${text}\``);
  Reflect.set(field.owner, field.name, value);
}
