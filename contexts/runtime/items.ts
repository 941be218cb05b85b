/** Stream items as hosts write them (integers, lists and records), to and from packed bytes. */
import type { Field, Stream } from '../../frontend/graph.js';
import { InputError } from '../errors.js';
import type { Item } from './host-api.js';
import { checkedValue, readField, writeField } from '../image/integers.js';

type Container = Record<string, unknown>;

/** The keys that lead from an item to a field: none in a stream of plain integers. */
function pathOf(stream: Stream, field: Field): string[] {
  return stream.fields.length === 1 && field.name === 'value' ? [] : field.name.split(/[.[\]]/).filter(Boolean);
}

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

/** How errors name a field of an item: `x[3]`, `x[3].last` or `x[3][0]`. */
export function describeField(stream: Stream, item: number, field: Field): string {
  const keys = pathOf(stream, field).map(accessor);
  return `${stream.name}[${item}]${keys.join('')}`;
}

export function packItems(stream: Stream, items: ArrayLike<Item>): Uint8Array {
  if (!isContainer(items) || !Number.isInteger(items.length)) {
    throw new InputError(`input \`${stream.name}\` must be an array of items`);
  }
  const bytes = new Uint8Array(items.length * stream.bytes);
  for (const field of stream.fields) {
    const path = pathOf(stream, field);
    let index = 0;
    const place = (): string => describeField(stream, index, field);
    for (; index < items.length; index++) {
      const value = checkedValue(follow(items[index], path), field.type, place);
      writeField(bytes, index * stream.bytes, field, value);
    }
  }
  refuseLongLists(stream, items);
  return bytes;
}

export function unpackItems(stream: Stream, bytes: Uint8Array): Item[] {
  const paths = stream.fields.map((field) => pathOf(stream, field));
  return Array.from({ length: bytes.length / stream.bytes }, (_, index) => {
    let item: unknown;
    stream.fields.forEach((field, f) => (item = placed(item, paths[f], readField(bytes, index * stream.bytes, field))));
    return item as Item;
  });
}

/** The integers of a named value, under the names that a kernel gives them: `p`, or `p[0]`, `p[1].x` and so on. */
export function flatten([name, value]: readonly [string, unknown]): (readonly [string, unknown])[] {
  if (!isContainer(value)) return [[name, value]];
  return Object.entries(value).flatMap(([key, inner]) => flatten([name + accessor(key), inner]));
}

function isIndex(key: string): boolean {
  return /^\d/.test(key);
}

function accessor(key: string): string {
  return isIndex(key) ? `[${key}]` : `.${key}`;
}

function follow(item: unknown, path: readonly string[]): unknown {
  return path.reduce((inner, key) => (isContainer(inner) ? inner[key] : undefined), item);
}

/** `container` with `value` at `path`. Lists and records are made on the way. */
function placed(container: unknown, path: readonly string[], value: unknown): unknown {
  if (path.length === 0) return value;
  const [key, ...rest] = path;
  const target = (container ?? (isIndex(key) ? [] : {})) as Container;
  target[key] = placed(Object.hasOwn(target, key) ? target[key] : undefined, rest, value);
  return target;
}

/** Entries past the end of a list would otherwise be dropped in silence. */
function refuseLongLists(stream: Stream, items: ArrayLike<Item>): void {
  const paths = stream.fields.map((field) => pathOf(stream, field));
  const lengths = new Map<string, number>();
  for (const path of paths) {
    path.forEach((key, depth) => isIndex(key) && lengths.set(path.slice(0, depth).join('.'), Number(key) + 1));
  }
  for (const [name, length] of lengths) {
    const path = name.split('.').filter(Boolean);
    for (let index = 0; index < items.length; index++) {
      const given = (follow(items[index], path) as ArrayLike<Item>).length;
      if (given > length) throw new InputError(`${stream.name}[${index}]: a list has ${given} entries, not ${length}`);
    }
  }
}
