/** The files that are the same for every architecture. They lie beside this one. */
import { readFileSync } from 'node:fs';
import { CELL_KINDS } from '../cell-counts.js';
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
export function cellLibrary(): Files {
  const cells = CELL_KINDS.map((kind) => `aram_${kind}_cell`);
  return { 'rtl/aram_codes.vh': codesHeader(), ...fixedModules('rtl', ['aram_operand', 'aram_output', ...cells]) };
}
