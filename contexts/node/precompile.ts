/** The build's last step: puts the decoders' images and generated code into the package's own cache. */
import { loadArchitecture } from '../architectures.js';
import { CachedImage } from '../image/image-cache.js';
import { decodeOwnImage } from '../image/image-file.js';
import { compileCached } from '../load.js';
import { arrayBackend } from '../runtime/array-backend.js';
import { Accounts } from '../runtime/backend.js';
import { BUILTIN_PREFIX } from '../sources/builtins.js';
import { SourceTree } from '../sources/source-tree.js';
import { DiskCache, PRECOMPILED_FOLDER } from './disk-cache.js';

/** The other shipped programs take a few seconds each, and are compiled when they are first used. */
const PRECOMPILED = ['h263', 'h264', 'idct', 'mpeg1', 'mpeg2', 'mpeg4'];

export async function precompileBuiltins(onStart: (name: string) => void): Promise<void> {
  const cache = new DiskCache([], PRECOMPILED_FOLDER);
  for (const name of PRECOMPILED) {
    onStart(name);
    const tree = new SourceTree(BUILTIN_PREFIX + name);
    const image = await compileCached(tree, {});
    new CachedImage(cache, tree, loadArchitecture(), {}).keep(image);
    arrayBackend(decodeOwnImage(image), 'jit', new Accounts(), {}, cache);
  }
}
