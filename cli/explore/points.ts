/** The points of a sweep: every mix of the varied values, and what each mix means. */
import { isDeepStrictEqual } from 'node:util';
import { unknownName } from '../../contexts/errors.js';
import { loadArchitecture, type Architecture } from '../../contexts/index.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import { parseInteger } from '../../data/integer-text.js';
import { UsageError } from '../options.js';
import type { Axis, ExploreFlags } from './flags.js';

export interface Point {
  /** From 1. */
  readonly number: number;
  /** One for each axis. */
  readonly values: readonly string[];
  /** Not yet checked: one that makes no array is recorded like a design that does not fit. */
  readonly architecture: Architecture;
  readonly flags: ExploreFlags;
}

const MAX_POINTS = 100_000;

const ALIASES: Readonly<Record<string, string>> = { tracks: 'tracks.word', clock: 'clockMHz' };

/** The last axis varies fastest. */
export function pointsOf(flags: ExploreFlags): Point[] {
  const axes = flags.vary ?? [];
  const twice = axes.find(({ key }, index) => axes.findIndex((other) => other.key === key) !== index);
  if (twice) throw new UsageError(`\`${twice.key}\` is varied twice; give all its values in one list`);
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MAX_POINTS) {
    throw new UsageError(`the sweep has ${formatInteger(count)} points, and the limit is ${formatInteger(MAX_POINTS)}`);
  }
  const mixes = axes.reduce<string[][]>(
    (earlier, { values }) => earlier.flatMap((mix) => values.map((value) => [...mix, value])),
    [[]],
  );
  const bases = new Map(
    (axes.find(({ key }) => key === 'arch')?.values ?? [flags.arch]).map((name) => [name, loadArchitecture(name)]),
  );
  return mixes.map((values, index) => {
    const base = bases.get(values[axes.findIndex(({ key }) => key === 'arch')] ?? flags.arch)!;
    return { number: index + 1, values, ...settle(axes, values, base, flags) };
  });
}

function settle(
  axes: readonly Axis[],
  values: readonly string[],
  base: Architecture,
  given: ExploreFlags,
): Pick<Point, 'architecture' | 'flags'> {
  const architecture = structuredClone(base);
  const flags = { ...given, vary: undefined };
  axes.forEach(({ key }, index) => {
    const value = values[index];
    if (key === 'tile') architecture.tile = value.split('/');
    else if (key === 'seed') flags.seed = Number(integerOf(key, value));
    else if (key.startsWith('param.')) {
      flags.param = [...(flags.param ?? []), [key.slice('param.'.length), integerOf(key, value)]];
    } else if (key.includes('.') || Object.hasOwn(ALIASES, key) || key === 'switches') {
      setField(architecture, ALIASES[key] ?? key, value);
    } else if (key !== 'arch' && key !== 'size') flags.define = [...(flags.define ?? []), [key, integerOf(key, value)]];
    if (key === 'clock') flags.clock = architecture.clockMHz;
  });
  // After the tile, whose size it is counted in.
  const size = values[axes.findIndex(({ key }) => key === 'size')];
  if (size !== undefined) resize(architecture, size);
  if (!isDeepStrictEqual(architecture, base)) architecture.name += '+varied';
  return { architecture, flags };
}

function integerOf(key: string, text: string): bigint {
  const value = parseInteger(text);
  if (value === undefined) throw new UsageError(`\`${key}\` takes integers, not \`${text}\``);
  return BigInt(value);
}

function resize(architecture: Architecture, text: string): void {
  const { tile, repeats } = architecture;
  const [width, height, ...more] = text.split(/[x×]/i).map(Number);
  [repeats.x, repeats.y] = [width / tile[0].length, height / tile.length];
  if (more.length === 0 && Number.isInteger(repeats.x) && Number.isInteger(repeats.y)) return;
  throw new UsageError(
    `a size is WIDTHxHEIGHT in sites, in whole tiles of ${tile[0].length} × ${tile.length}, not \`${text}\``,
  );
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
    throw new UsageError(unknownName('an architecture has no field', path, paths).message);
  }
  const kind = typeof Reflect.get(field.owner, field.name);
  const value = kind === 'number' ? Number(text) : kind === 'boolean' ? { true: true, false: false }[text] : text;
  if (value === undefined || Number.isNaN(value)) throw new UsageError(`\`${path}\` takes a ${kind}, not \`${text}\``);
  Reflect.set(field.owner, field.name, value);
}
