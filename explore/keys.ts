/** What each key of a sweep sets. */
import { isDeepStrictEqual } from 'node:util';
import type { Architecture, CompileOptions } from '../contexts/index.js';
import { parseInteger, parseNumber } from '../data/number-text.js';
import { OptionError } from '../data/options.js';
import { setField, type Design, type fieldsOf } from './fields.js';
import type { PointOptions } from './options.js';

export type Setting = readonly [key: string, value: string];

/** The design is not checked yet: one that makes no array or no system is recorded like a program that does not fit. */
export interface Settled extends Design {
  readonly options: PointOptions;
  /** Why its values do not go together. */
  readonly fault?: string;
}

interface Given {
  readonly file?: string;
  readonly design: Design;
  readonly fields: ReturnType<typeof fieldsOf>;
  readonly options: PointOptions;
}

const COMPILER_KEYS = new Map([
  ['seed', 'seed'],
  ['step-cycles', 'stepCycles'],
  ['max-area', 'maxArea'],
]);
const ALIASES = new Map([
  ['tracks', 'tracks.word'],
  ['clock', 'clockMHz'],
  ['switches', 'switches'],
]);
/** These choose or shape the design as a whole. */
const WHOLE_KEYS = ['arch', 'delays', 'system', 'tile', 'size'];
const MOTION_NUMBERS = ['range', 'block', 'threshold', 'lambda'];
const PARAMETER_PREFIX = 'param.';

/** The field of an architecture or a system that a key stands for, if it is of that sort. */
export function fieldKeyOf(key: string): string | undefined {
  return ALIASES.get(key) ?? (key.includes('.') && !key.startsWith(PARAMETER_PREFIX) ? key : undefined);
}

export function settle(settings: readonly Setting[], { file, design: base, fields, options: given }: Given): Settled {
  const design = structuredClone(base);
  const { architecture, system } = design;
  let options = given;
  for (const [key, value] of settings) {
    const field = fieldKeyOf(key);
    if (field === undefined && !WHOLE_KEYS.includes(key)) options = withSetting(options, [key, value], file);
    if (field !== undefined && fields.has(field)) setField(design, field, fields.get(field)!, value);
    if (key === 'tile') architecture.tile = value.split('/');
    if (key === 'clock') options = withCompile(options, { clockMHz: architecture.clockMHz });
  }
  // After the tile, whose size it is counted in.
  const size = settings.find(([key]) => key === 'size')?.[1];
  const fault = size === undefined ? undefined : resize(architecture, size);
  if (!isDeepStrictEqual(architecture, base.architecture)) architecture.name += '+varied';
  if (!isDeepStrictEqual(system, base.system)) system.name += '+varied';
  return { architecture, system, options, fault };
}

/** For a key that is not the design's. */
function withSetting(options: PointOptions, [key, value]: Setting, file = ''): PointOptions {
  const { compile, run, motion } = options;
  if (COMPILER_KEYS.has(key)) return withCompile(options, { [COMPILER_KEYS.get(key)!]: Number(integerOf(key, value)) });
  if (key.startsWith(PARAMETER_PREFIX)) {
    if (!parseNumber(value)) throw new OptionError(`\`${key}\` takes numbers, not \`${value}\``);
    return { ...options, run: { ...run, params: { ...run?.params, [key.slice(PARAMETER_PREFIX.length)]: value } } };
  }
  if (motion && (key === 'search' || key === 'pattern')) return { ...options, motion: { ...motion, [key]: value } };
  if (motion && MOTION_NUMBERS.includes(key)) {
    return { ...options, motion: { ...motion, [key]: Number(integerOf(key, value)) } };
  }
  const isText = /\.[ch]$/i.test(file) && parseInteger(value) === undefined;
  return withCompile(options, { defines: { ...compile?.defines, [key]: isText ? value : integerOf(key, value) } });
}

function withCompile(options: PointOptions, changes: CompileOptions): PointOptions {
  return { ...options, compile: { ...options.compile, ...changes } };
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
