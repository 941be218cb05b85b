/** The macrocells that a program may use: the shipped ones, then those of the user's folders. */
import { decodeText } from '../../frontend/index.js';
import { libraryOf, type MacrocellLibrary } from '../../macrocells/index.js';
import { shippedLibraryFiles, userLibraryFiles, type LibraryFiles } from '../sources/library-files.js';

let shipped: MacrocellLibrary | undefined;

export function openLibrary(folders: readonly string[] = []): MacrocellLibrary {
  shipped ??= elaborated(shippedLibraryFiles());
  const files = userLibraryFiles(folders);
  return files.length > 0 ? elaborated(files, shipped) : shipped;
}

function elaborated(files: LibraryFiles, base?: MacrocellLibrary): MacrocellLibrary {
  return libraryOf(
    files.map(([name, bytes]) => ({ name, text: decodeText(bytes, name) })),
    base,
  );
}
