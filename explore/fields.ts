/** The fields of an architecture and of a system, by the keys that vary them: `delays.basic`, `system.bus.latency`. */
import type { Architecture } from '../contexts/index.js';
import { OptionError } from '../data/options.js';
import { depthsOf } from '../fabric/architecture.js';
import type { System } from '../fabric/system/index.js';

export interface Design {
  readonly architecture: Architecture;
  readonly system: System;
}

type Value = string | number | boolean;

export const SYSTEM_PREFIX = 'system.';
const NUMBER_OR_WORD = 'system.cache.block.lookup';

/** Numbers, words and switches, with their values. The cells' depths are among them even where a file leaves them out. */
export function fieldsOf({ architecture, system }: Design): Map<string, Value> {
  return new Map(leavesOf({ ...architecture, depths: depthsOf(architecture), system }));
}

function leavesOf(owner: object, prefix = ''): [string, Value][] {
  return Object.entries(owner).flatMap(([name, value]: [string, Value | object]): [string, Value][] => {
    if (typeof value !== 'object') return [[prefix + name, value]];
    return Array.isArray(value) ? [] : leavesOf(value, `${prefix}${name}.`);
  });
}

/** `present` is the field's value now, which says what kind it takes. Whether the new one is in range is not checked. */
export function setField({ architecture, system }: Design, key: string, present: Value, text: string): void {
  const value = valueOf(key, typeof present, text);
  if (value === present) return;
  const path = key.split('.');
  const [root, names] = key.startsWith(SYSTEM_PREFIX) ? [system, path.slice(1)] : [architecture, path];
  const owner = names
    .slice(0, -1)
    .reduce((outer: object, name) => ((outer as Record<string, object>)[name] ??= {}), root);
  Reflect.set(owner, names.at(-1)!, value);
}

function valueOf(key: string, kind: string, text: string): Value {
  const number = text.trim() === '' ? NaN : Number(text);
  if (key === NUMBER_OR_WORD) return Number.isNaN(number) ? text : number;
  if (kind === 'string') return text;
  if (kind === 'number' && !Number.isNaN(number)) return number;
  if (kind === 'boolean' && (text === 'true' || text === 'false')) return text === 'true';
  throw new OptionError(`\`${key}\` takes a ${kind}, not \`${text}\``);
}
