/** The build's last step: puts the decoders' images and generated code into the package's own cache. */
import { loadArchitecture } from '../architectures.js';
import { arrayBackend } from '../runtime/array-backend.js';
import { Accounts } from '../runtime/backend.js';
import { BUILTIN_PREFIX } from './builtins.js';
import { PRECOMPILED_FOLDER } from '../image/cache.js';
import { programKey, storeImage } from '../image/image-cache.js';
import { decodeOwnImage } from '../image/image-file.js';
import { compileCached } from '../load.js';
import { SourceTree } from '../compiler/source-tree.js';

/** The other shipped programs take a few seconds each, and are compiled when they are first used. */
const PRECOMPILED = ['h263', 'idct', 'mpeg1', 'mpeg2', 'mpeg4'];

export async function precompileBuiltins(onStart: (name: string) => void): Promise<void> {
  const cache = { read: [], write: PRECOMPILED_FOLDER };
  for (const name of PRECOMPILED) {
    onStart(name);
    const tree = new SourceTree(BUILTIN_PREFIX + name);
    const image = await compileCached(tree, {});
    storeImage(cache, programKey(tree, loadArchitecture(), {}), tree, image);
    arrayBackend(decodeOwnImage(image), 'jit', new Accounts(), {}, cache);
  }
}
