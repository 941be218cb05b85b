/** The type and the packers of one stream's items. */
import type { Field, Stream } from '../../frontend/graph.js';
import { byteAt, maskOf, readCode, sliceCode, slicesOf, valueType } from './field-code.js';
import { keyOf, memberOf } from './names.js';

export const ITEM_SUFFIX = 'Item';

const PLACE = 'bytes: Uint8Array, at: number';

export function streamCode(name: string, stream: Stream): string[] {
  const isPlain = stream.fields.length === 1 && stream.fields[0].name === 'value';
  const members = isPlain ? plainMembers(stream) : recordMembers(stream, name + ITEM_SUFFIX);
  const packers = [`export const ${name} = {`, ...indented([`bytes: ${stream.bytes},`, ...members]), '} as const;'];
  return isPlain ? packers : [...itemType(name + ITEM_SUFFIX, stream), '', ...packers];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function itemType(name: string, { fields }: Stream): string[] {
  const members = fields.map((field) => `${keyOf(field.name)}: ${valueType(field)};`);
  return [`export interface ${name} {`, ...indented(members), '}'];
}

function plainMembers(stream: Stream): string[] {
  const [field] = stream.fields;
  return [
    ...method(
      `pack(${PLACE}, value: ${valueType(field)}): number`,
      packing(stream, () => 'value'),
    ),
    ...getter('unpack', field),
  ];
}

function recordMembers(stream: Stream, item: string): string[] {
  const { fields } = stream;
  const inItem = ({ name }: Field): string => memberOf('item', name);
  const zeros = fields.map((field) => `${keyOf(field.name)}: ${valueType(field) === 'bigint' ? '0n' : '0'}`);
  const unpacking = fields.map((field) => `${inItem(field)} = ${readCode(field)};`);
  return [
    ...method(`blank(): ${item}`, [`return { ${zeros.join(', ')} };`]),
    ...method(`pack(${PLACE}, item: Readonly<${item}>): number`, packing(stream, inItem)),
    ...method(`unpack(${PLACE}, item: ${item}): ${item}`, [...unpacking, 'return item;']),
    ...['get: {', ...indented(fields.flatMap((field) => getter(keyOf(field.name), field))), '},'],
    ...['set: {', ...indented(fields.flatMap(setter)), '},'],
  ];
}

function packing({ fields, bytes }: Stream, valueOf: (field: Field) => string): string[] {
  const parts = Array.from({ length: bytes }, (): string[] => []);
  for (const field of fields) {
    for (const slice of slicesOf(field)) parts[slice.byte].push(sliceCode(field, slice, valueOf(field)));
  }
  return [...parts.map((own, byte) => `${byteAt(byte)} = ${own.join(' | ') || '0'};`), `return at + ${bytes};`];
}

function getter(key: string, field: Field): string[] {
  return method(`${key}(${PLACE}): ${valueType(field)}`, [`return ${readCode(field)};`]);
}

function setter(field: Field): string[] {
  const stores = slicesOf(field).map((slice) => {
    const kept = 0xff & ~(maskOf(slice) << slice.shift);
    const others = kept === 0 ? '' : `(${byteAt(slice.byte)} & ${kept}) | `;
    return `${byteAt(slice.byte)} = ${others}${sliceCode(field, slice, 'value')};`;
  });
  return method(`${keyOf(field.name)}(${PLACE}, value: ${valueType(field)}): void`, stores);
}

function method(head: string, body: readonly string[]): string[] {
  return [`${head} {`, ...indented(body), '},'];
}
