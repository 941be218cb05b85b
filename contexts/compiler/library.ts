/** The macrocells that a program may use: the shipped ones, then those of the user's folders. */
import { decodeText, type Macrocell } from '../../frontend/index.js';
import { libraryOf, type MacrocellLibrary } from '../../macrocells/index.js';
import { SHIPPED_FOLDER } from '../../macrocells/shipped.js';
import { verified } from '../../macrocells/verified.js';
import type { Cache } from '../platform/index.js';
import { shippedLibraryFiles, userLibraryFiles, type LibraryFiles } from '../sources/library-files.js';

let shipped: MacrocellLibrary | undefined;

export function openLibrary(folders: readonly string[] = []): MacrocellLibrary {
  shipped ??= elaborated(shippedLibraryFiles());
  const files = userLibraryFiles(folders);
  return files.length > 0 ? elaborated(files, shipped) : shipped;
}

/** The shipped macrocells are trusted, as the tests check them. Any other is checked when it is first used. */
export function checkedOnUse(macrocells: readonly Macrocell[], cache: Cache): Macrocell[] {
  const store = cache.of('macrocells/verified');
  const verdicts = {
    has: (key: string) => store.read(key) !== undefined,
    add: (key: string) => store.write(key, 'ok'),
  };
  return macrocells.map((each) => (each.span.file.startsWith(SHIPPED_FOLDER) ? each : verified(each, verdicts)));
}

function elaborated(files: LibraryFiles, base?: MacrocellLibrary): MacrocellLibrary {
  return libraryOf(
    files.map(([name, bytes]) => ({ name, text: decodeText(bytes, name) })),
    base,
  );
}
