/** The macrocell library: the shipped `.ara` files of this folder, and users' folders. */
import { elaborateLibrary, type Macrocell, type SourceFile } from '../frontend/index.js';

export interface MacrocellLibrary {
  readonly macrocells: readonly Macrocell[];
  /** The text of each file, by the name that spans use. */
  readonly sources: Readonly<Record<string, string>>;
}

/** The macrocells of some files, after those of `base`, which they may use. */
export function libraryOf(files: readonly SourceFile[], base?: MacrocellLibrary): MacrocellLibrary {
  return {
    macrocells: [...(base?.macrocells ?? []), ...elaborateLibrary(files, base?.macrocells)],
    sources: { ...base?.sources, ...Object.fromEntries(files.map(({ name, text }) => [name, text])) },
  };
}
