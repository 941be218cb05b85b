/**
 * Finds a compiled program without parsing it. A first key, of the entry file and everything else that is known at
 * once, leads to the list of files that it imported. Their contents then complete the key of the image.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Architecture } from '../../fabric/architecture.js';
import { PACKAGE_ROOT } from '../node/builtins.js';
import { readCache, writeCache, type CacheFolders } from './cache.js';
import { codeDigest, sha256 } from './digest.js';
import { isUserFacing } from '../errors.js';
import { fileError, MEGABYTE, readBytes } from '../node/files.js';
import { toJson } from './json.js';
import type { CompileOptions } from '../options.js';
import type { SourceTree } from '../compiler/source-tree.js';

export function programKey(tree: SourceTree, architecture: Architecture, options: CompileOptions): string {
  const { defines = {}, seed = 1, clockMHz, lib = [], width } = options;
  const defined = Object.entries(defines).map(([name, value]) => `${name}=${value}`);
  const libraries = [join(PACKAGE_ROOT, 'macrocells'), ...lib].map(libraryDigests);
  const entry = [tree.entry, sha256(tree.read(tree.entry))];
  const settings = [architecture, defined.sort(), seed, clockMHz, width];
  return sha256(
    toJson([
      codeDigest('contexts/compiler/compile'),
      codeDigest('contexts/image/image-file'),
      libraries,
      entry,
      settings,
    ]),
  );
}

export function findImage(cache: CacheFolders, key: string, tree: SourceTree): Buffer | undefined {
  const names = readCache(cache, key);
  try {
    return names && readCache(cache, imageKey(key, JSON.parse(names.toString()) as string[], tree));
  } catch (error) {
    const importHasGone = isUserFacing(error);
    if (importHasGone) return undefined;
    throw error;
  }
}

/** `tree` must have read every file that the image came from. */
export function storeImage(cache: CacheFolders, key: string, tree: SourceTree, image: Uint8Array): void {
  writeCache(cache, imageKey(key, tree.names, tree), image);
  writeCache(cache, key, JSON.stringify(tree.names));
}

function imageKey(key: string, names: readonly string[], tree: SourceTree): string {
  return sha256(JSON.stringify([key, names.map((name) => [name, sha256(tree.read(name))])]));
}

function libraryDigests(folder: string): string[][] {
  try {
    const names = readdirSync(folder).filter((name) => name.endsWith('.ara'));
    return names.sort().map((name) => [name, sha256(readBytes(join(folder, name), 64 * MEGABYTE))]);
  } catch (error) {
    throw fileError('read the library', folder, error);
  }
}
