/** The macrocell library: the shipped `.ara` files of this folder, and users' folders. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeText, elaborateLibrary, type Macrocell, type SourceFile } from '../frontend/index.js';
import { SHIPPED_FOLDER } from './shipped.js';

export interface MacrocellLibrary {
  readonly macrocells: readonly Macrocell[];
  /** The text of each file, by the name that spans use. */
  readonly sources: Readonly<Record<string, string>>;
}

let shipped: MacrocellLibrary | undefined;

/** The shipped macrocells, then those of the `.ara` files in each of `directories`. */
export function loadLibrary(directories: readonly string[] = []): MacrocellLibrary {
  shipped ??= libraryOf(readFolder(fileURLToPath(new URL('.', import.meta.url)), SHIPPED_FOLDER));
  const files = directories.flatMap((directory, index) => readFolder(directory, `lib${index > 0 ? index + 1 : ''}/`));
  return files.length > 0 ? libraryOf(files, shipped) : shipped;
}

function readFolder(directory: string, prefix: string): SourceFile[] {
  return readdirSync(directory)
    .filter((file) => file.endsWith('.ara'))
    .sort()
    .map((file) => ({ name: prefix + file, text: decodeText(readFileSync(join(directory, file)), prefix + file) }));
}

function libraryOf(files: readonly SourceFile[], base?: MacrocellLibrary): MacrocellLibrary {
  return {
    macrocells: [...(base?.macrocells ?? []), ...elaborateLibrary(files, base?.macrocells)],
    sources: { ...base?.sources, ...Object.fromEntries(files.map(({ name, text }) => [name, text])) },
  };
}
