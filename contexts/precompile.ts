/** The build's last step: compiles the shipped programs for the default array, into the package's own cache. */
import { loadArchitecture } from './architectures.js';
import { BUILTIN_PREFIX, listBuiltins } from './builtins.js';
import { PRECOMPILED_FOLDER } from './cache.js';
import { programKey, storeImage } from './image-cache.js';
import { compileCached } from './load.js';
import { SourceTree } from './source-tree.js';

export async function precompileBuiltins(onStart: (name: string) => void): Promise<void> {
  for (const name of listBuiltins()) {
    onStart(name);
    const tree = new SourceTree(BUILTIN_PREFIX + name);
    const image = await compileCached(tree, {});
    storeImage({ read: [], write: PRECOMPILED_FOLDER }, programKey(tree, loadArchitecture(), {}), tree, image);
  }
}
