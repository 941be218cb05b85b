/** The files of the macrocell library, by the names that spans use. */
import { baseName } from '../../frontend/text.js';
import { SHIPPED_FOLDER } from '../../macrocells/shipped.js';
import { MEGABYTE, platform } from '../platform/index.js';

export type LibraryFiles = [name: string, bytes: Uint8Array][];

const MAX_FILE_BYTES = 64 * MEGABYTE;

export function shippedLibraryFiles(): LibraryFiles {
  const { list, read } = platform.shipped;
  return list('macrocells').map((name) => [SHIPPED_FOLDER + name, read(`macrocells/${name}`)]);
}

export function userLibraryFiles(folders: readonly string[]): LibraryFiles {
  const { listLibrary, read } = platform.files;
  return folders.flatMap((folder, index): LibraryFiles => {
    const prefix = `lib${index > 0 ? index + 1 : ''}/`;
    return listLibrary(folder).map((path) => [prefix + baseName(path), read(path, MAX_FILE_BYTES)]);
  });
}
