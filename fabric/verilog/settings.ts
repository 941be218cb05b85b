/** The configuration ports of the cells' modules, and the names of their codes. Both follow the bit layout. */
import type { Architecture } from '../architecture.js';
import { CELL_KINDS } from '../cell-counts.js';
import type { BitRecord, Field, Meaning } from '../bits/fields.js';
import { bitLayout } from '../bits/layout.js';
import type { CellKind } from '../cells.js';
import { deviceOf, type Device } from '../device.js';
import { PRESETS } from '../presets.js';
import { fileText, literal, slice, snakeCase } from './text.js';

/** Ports that are not simply named after their fields. */
const PORT_NAMES: Readonly<Record<string, string>> = { 'fn.carryIn': 'carry_source', 'fn.length': 'last_count' };

/** How the names of a field's codes begin. */
const CODE_PREFIXES: Readonly<Record<string, string>> = {
  'fn.op': 'OP',
  'fn.a.mode': 'OPERAND',
  'fn.b.mode': 'OPERAND',
  'fn.carryIn': 'CARRY',
  'fn.shift': 'SHIFT',
  'fn.fill': 'FILL',
  'fn.read.mode': 'ENABLE',
  'fn.write.mode': 'ENABLE',
  'initial.zero': 'STARTS_AT_ZERO',
};

/** The fields that all cells of a kind have. The device must have such a cell. */
export function fieldsOf(device: Device, kind: CellKind): readonly Field[] {
  return bitLayout(device).cells[device.cellsOfKind[kind][0].id].fields;
}

/** The slice of `vector` that holds one field of a record, or all the adjacent fields under a name such as `wordIn`. */
export function fieldBits(vector: string, record: Pick<BitRecord, 'offset' | 'fields'>, name: string): string {
  const fields = record.fields.filter((field) => `${field.name}.`.startsWith(`${name}.`));
  const width = fields.reduce((sum, field) => sum + field.width, 0);
  return slice(vector, record.offset + fields[0].offset, width);
}

/** The fields that each have a port of their own. A register cell's contents share one. */
export function settingFields(fields: readonly Field[]): Field[] {
  return fields.filter(({ name }) => name.startsWith('fn.') && !name.startsWith('fn.contents'));
}

export function portOf({ name }: Field): string {
  return PORT_NAMES[name] ?? snakeCase(name.slice('fn.'.length));
}

/** The name that `aram_codes.vh` gives the code, or else its number. */
export function codeOf({ name, codes, width }: Field, meaning: Meaning): string {
  if (typeof meaning === 'string') return `${CODE_PREFIXES[name]}_${meaning.toUpperCase()}`;
  return literal(width, codes.indexOf(meaning));
}

/** `aram_codes.vh`. The floor plan changes no code, so they come from one with every kind of cell. */
export function codesHeader({ operations }: Architecture): string {
  const device = deviceOf(operations ? { ...PRESETS.aram, operations } : PRESETS.aram);
  const fields = CELL_KINDS.flatMap((kind) => fieldsOf(device, kind));
  const definitions = fields.flatMap((field) =>
    field.codes.flatMap((meaning, code) =>
      typeof meaning === 'string' ? [`localparam ${codeOf(field, meaning)} = ${literal(field.width, code)};`] : [],
    ),
  );
  return fileText(['// The codes of the configuration fields. Include this inside a module.', ...new Set(definitions)]);
}
