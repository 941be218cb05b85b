/** The points of a sweep: every mix of the varied values. */
import { unknownName } from '../contexts/errors.js';
import { loadArchitecture, loadSystem, withMeasuredDelays } from '../contexts/index.js';
import { OptionError } from '../data/options.js';
import { formatInteger } from '../frontend/diagnostics.js';
import { fieldsOf, SYSTEM_PREFIX, type Design } from './fields.js';
import { fieldKeyOf, settle, type Setting, type Settled } from './keys.js';
import type { Axis, PointOptions } from './options.js';

export interface Point extends Settled {
  /** From 1. */
  readonly number: number;
  /** One for each axis. */
  readonly values: readonly string[];
}

const MAX_POINTS = 100_000;
/** Between keys that vary together, and between their values. */
const LINK = ':';
const DELAYS = ['model', 'measured'];

/** The last axis varies fastest. */
export function pointsOf(
  file: string | undefined,
  axes: readonly Axis[],
  options: PointOptions,
  onWarning?: (message: string) => void,
): Point[] {
  const mixes = mixesOf(axes);
  const baseOf = baseLoader(options);
  const written = mixes.map((values) => axes.flatMap(({ key }, index) => settingsOf(key, values[index])));
  const bases = [...new Set(written.map(baseOf))];
  const known = new Set(bases.flatMap(({ fields }) => [...fields.keys()]));
  const keys = axes.flatMap(({ key }) => fullKeysOf(key, known));
  checkKeys(keys, known, bases, onWarning);
  const points = mixes.map((values, index) => {
    const settings = written[index].map(([, value], at): Setting => [keys[at], value]);
    const { design, fields } = baseOf(settings);
    return { number: index + 1, values, ...settle(settings, { file, design, fields, options }) };
  });
  checkCacheKeys(keys, points);
  return points;
}

function mixesOf(axes: readonly Axis[]): string[][] {
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count === 0) throw new OptionError('each key of a sweep needs at least one value');
  if (count > MAX_POINTS) {
    throw new OptionError(
      `the sweep has ${formatInteger(count)} points, and the limit is ${formatInteger(MAX_POINTS)}`,
    );
  }
  return axes.reduce<string[][]>(
    (earlier, { values }) => earlier.flatMap((mix) => values.map((value) => [...mix, String(value)])),
    [[]],
  );
}

function settingsOf(key: string, value: string): Setting[] {
  const keys = key.split(LINK);
  if (keys.includes('')) throw new OptionError(`\`${key}\` lacks a key on one side of a \`${LINK}\``);
  const values = keys.length === 1 ? [value] : value.split(LINK);
  if (values.length === keys.length && !values.includes('')) return keys.map((own, at) => [own, values[at]]);
  throw new OptionError(`\`${key}\` takes ${keys.length} values joined by \`${LINK}\`, not \`${value}\``);
}

/** In `tracks.word:flag`, the second key is `tracks.flag`, since there is such a field. */
function fullKeysOf(key: string, known: ReadonlySet<string>): string[] {
  const [first, ...rest] = key.split(LINK);
  const section = first.slice(0, first.lastIndexOf('.') + 1);
  return [first, ...rest.map((name) => (section && known.has(section + name) ? section + name : name))];
}

interface Base {
  readonly design: Design;
  readonly fields: ReturnType<typeof fieldsOf>;
}

/** Gives the design that a point's `arch`, `delays` and `system` name, which its other keys change. */
function baseLoader({ compile, system, silicon }: PointOptions): (settings: readonly Setting[]) => Base {
  const loaded = new Map<string, Base>();
  return (settings) => {
    const names = ['arch', 'system', 'delays'].map((wanted) => settings.find(([key]) => key === wanted)?.[1]);
    const id = JSON.stringify(names);
    if (!loaded.has(id)) {
      const [arch = compile?.arch, around = system, delays = 'model'] = names;
      if (!DELAYS.includes(delays)) throw new OptionError(`\`delays\` takes ${DELAYS.join(' or ')}, not \`${delays}\``);
      const modelled = loadArchitecture(arch);
      const architecture = delays === 'model' ? modelled : withMeasuredDelays(modelled, silicon);
      const design = { architecture, system: loadSystem(around) };
      loaded.set(id, { design, fields: fieldsOf(design) });
    }
    return loaded.get(id)!;
  };
}

/** An added operation may be in only some of the architectures, and the others are then the ones to compare with. */
function checkKeys(
  keys: readonly string[],
  known: ReadonlySet<string>,
  bases: readonly Base[],
  onWarning?: (message: string) => void,
): void {
  const targets = keys.map((key) => fieldKeyOf(key) ?? key);
  const twice = keys.find((_, index) => targets.indexOf(targets[index]) !== index);
  if (twice !== undefined) throw new OptionError(`\`${twice}\` is varied twice; give all its values in one list`);
  for (const key of keys.flatMap((key) => fieldKeyOf(key) ?? [])) {
    const isSystem = key.startsWith(SYSTEM_PREFIX);
    if (!known.has(key)) {
      const others = [...known].filter((other) => other.startsWith(SYSTEM_PREFIX) === isSystem);
      const hint = !isSystem && known.has(SYSTEM_PREFIX + key) ? [SYSTEM_PREFIX + key] : others;
      throw new OptionError(
        unknownName(`${isSystem ? 'a system' : 'an architecture'} has no field`, key, hint).message,
      );
    }
    const lacking = new Set(
      bases.filter(({ fields }) => !fields.has(key)).map(({ design }) => design.architecture.name),
    );
    for (const name of lacking) onWarning?.(`${name} has no \`${key}\`, so its points are the same for each value`);
  }
}

/** A system holds the settings of every kind of cache, but only one kind is in force. */
function checkCacheKeys(keys: readonly string[], points: readonly Point[]): void {
  const kinds = new Set<string>(points.map(({ system }) => system.cache.kind));
  for (const key of keys) {
    const [, name, isSection] = /^system\.cache\.(?!kind$)(\w+)(\.)?/.exec(key) ?? [];
    if (name === undefined || (isSection ? kinds.has(name) : [...kinds].some((kind) => kind !== 'none'))) continue;
    const kind = isSection ? name : 'block';
    throw new OptionError(`no point has a cache that \`${key}\` would change; add --vary system.cache.kind=${kind}`);
  }
}
