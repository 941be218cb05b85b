/**
 * C functions to run. The line above one says how: in `// run n=5 a[20]=0..9 b=1..3`, the scalar `n` is 5, the pointer
 * `a` has 20 entries (or structs) from 0 to 9, and the array `b` holds 1 to 3. Other arrays hold any values.
 */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { openMachine, type EngineName, type Machine } from '../../../index.js';
import type { IntType } from '../../../frontend/graph.js';
import { Random } from '../../support/random-source.js';

export interface Case {
  readonly name: string;
  readonly file: string;
  readonly source: string;
  /** As they are declared. */
  readonly parameters: readonly string[];
  readonly params: Record<string, bigint>;
  readonly lengths: Record<string, number>;
  readonly ranges: Record<string, [bigint, bigint]>;
}

export interface Filled {
  readonly name: string;
  readonly type: IntType;
  readonly length: number;
  /** Its first entries. */
  readonly values: readonly bigint[];
}

/** The values of every array and result, by name. */
export type Outcome = Record<string, string>;

export function casesIn(file: string, source: string): Case[] {
  return [...source.matchAll(/^\/\/ run(.*)\n[^(]*?(\w+) ?\(([^)]*)\)/gm)].map(([, settings, name, parameters]) => {
    const found: Case = { name, file, source, parameters: parameters.split(','), params: {}, lengths: {}, ranges: {} };
    for (const [, key, length, low, high] of settings.matchAll(/(\w+)(?:\[(\d+)\])?(?:=(-?\d+)(?:\.\.(-?\d+))?)?/g)) {
      if (length) found.lengths[key] = Number(length);
      if (high) found.ranges[key] = [BigInt(low), BigInt(high)];
      else if (low) found.params[key] = BigInt(low);
    }
    return found;
  });
}

export function casesUnder(folder: URL): Case[] {
  const files = readdirSync(folder).filter((file) => file.endsWith('.c'));
  return files.flatMap((file) => casesIn(file, readFileSync(new URL(file, folder), 'utf8')));
}

export const FUNCTIONS = casesUnder(new URL('functions/', import.meta.url));

export function open({ name, file, source }: Case, engine: EngineName): Promise<Machine> {
  return openMachine({ source, name: file }, { function: name, engine, threads: 1 });
}

/** Seeded data for the parameters, and for the globals that the case names. */
export function dataFor({ parameters, lengths, ranges }: Case, machine: Machine): Filled[] {
  return machine.arrays.map(({ declaration: { name, type, length: fixed } }) => {
    const random = new Random(parseInt(digestOf(name).slice(0, 7), 16));
    const [object] = name.split('.');
    const [length, [lo, hi] = []] = [fixed ?? lengths[object], ranges[object]];
    const draw = (): bigint =>
      hi === undefined ? random.value(type) : lo! + BigInt(random.below(Number(hi - lo!) + 1));
    const isGiven = object in ranges || parameters.some((text) => text.split(/\W+/).includes(object));
    return { name, type, length, values: Array.from({ length: isGiven ? length : 0 }, draw) };
  });
}

export function run({ name, params }: Case, machine: Machine, data: readonly Filled[]): Outcome {
  for (const { name, values } of data) if (values.length > 0) machine.array(name).set(values);
  const { results } = machine.kernel(name).launch({ params });
  const arrays = data.map(({ name }) => [name, machine.array(name).read().join(' ')]);
  return Object.fromEntries([...arrays, ...Object.entries(results).map(([name, value]) => [name, String(value)])]);
}

export function digestOf(value: string | Outcome): string {
  const text = typeof value === 'string' ? value : JSON.stringify(Object.entries(value).sort());
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
