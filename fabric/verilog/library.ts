/** The files that lie beside this one. An architecture changes only the cells' sizes and operations in them. */
import { readFileSync } from 'node:fs';
import { depthsOf, type Architecture } from '../architecture.js';
import { STANDARD_OPS } from '../cells.js';
import { range } from '../device.js';
import { addedOperations } from '../operations/added.js';
import { PRESETS } from '../presets.js';
import { resultLines } from './operations.js';
import { codesHeader } from './settings.js';

/** Text by path. */
export type Files = Record<string, string>;

export function fixedText(path: string): string {
  return readFileSync(new URL(path, import.meta.url), 'utf8');
}

/** Each of these modules has a file of its name. */
export function fixedModules(folder: string, names: readonly string[]): Files {
  return Object.fromEntries(names.map((name) => [`${folder}/${name}.v`, fixedText(`${folder}/${name}.v`)]));
}

/** All that a context's own module needs. */
export function cellLibrary(architecture: Architecture = PRESETS.aram): Files {
  const depths = depthsOf(architecture);
  return {
    'rtl/aram_codes.vh': codesHeader(architecture),
    ...fixedModules('rtl', ['aram_operand', 'aram_output', 'aram_multiplier_cell']),
    'rtl/aram_basic_cell.v': basicCell(architecture),
    'rtl/aram_register_cell.v': registerCell(depths.register),
    'rtl/aram_memory_cell.v': sized('rtl/aram_memory_cell.v', 'INDEX_BITS', depths.memory),
  };
}

function basicCell(architecture: Architecture): string {
  const operations = addedOperations(architecture);
  const text = sized('rtl/aram_basic_cell.v', 'CODE_BITS', STANDARD_OPS.length + operations.length);
  if (operations.length === 0) return text;
  return text.replace(/wire \[8:0\] result += standard;/, () => resultLines(operations).join('\n  '));
}

/** Its bytes are restored by name, as Verilator cannot unroll a long loop of such assignments. */
function registerCell(depth: number): string {
  const bytes = range(depth).map((index) => `bytes[${depth - 1 - index}]`);
  const list = bytes.join(', ').replace(/((?:\S+, ){7}\S+,) /g, '$1\n       ');
  return sized('rtl/aram_register_cell.v', 'INDEX_BITS', depth).replace(/(?<=\{)bytes\[15\][^}]*/, list);
}

/** A module whose parameter has, as its default, enough bits for so many codes. */
function sized(path: string, parameter: string, codes: number): string {
  return fixedText(path).replace(new RegExp(`(?<=parameter ${parameter} = )\\d+`), `${Math.ceil(Math.log2(codes))}`);
}
