/**
 * Finds a compiled program without parsing it. A first key, of the entry file and everything else that is known at
 * once, leads to the list of files that it imported. Their contents then complete the key of the image.
 */
import type { Architecture } from '../../fabric/architecture.js';
import { isUserFacing } from '../errors.js';
import { settingsOf, type CompileOptions } from '../options.js';
import { platform, type Cache, type Store } from '../platform/index.js';
import { shippedLibraryFiles, userLibraryFiles } from '../sources/library-files.js';
import type { SourceTree } from '../sources/source-tree.js';
import { toJson } from './json.js';

export class CachedImage {
  private readonly store: Store;
  private readonly key: string;

  constructor(
    cache: Cache,
    private readonly tree: SourceTree,
    architecture: Architecture,
    options: CompileOptions,
  ) {
    this.store = cache.of('contexts/compiler/compile', 'contexts/image/image-file');
    const library = [...shippedLibraryFiles(), ...userLibraryFiles(options.lib ?? [])];
    const digests = library.map(([name, bytes]) => [name, platform.sha256(bytes)]);
    const settings = settingsOf({ ...options, seed: options.seed ?? 1 });
    this.key = toJson([digests, this.digestsOf([tree.entry]), architecture, settings]);
  }

  find(): Uint8Array | undefined {
    const names = this.store.read(this.key);
    try {
      return names && this.store.read(this.imageKey(JSON.parse(new TextDecoder().decode(names)) as string[]));
    } catch (error) {
      const importHasGone = isUserFacing(error);
      if (importHasGone) return undefined;
      throw error;
    }
  }

  /** The tree must have read every file that the image came from. */
  keep(image: Uint8Array): void {
    this.store.write(this.imageKey(this.tree.names), image);
    this.store.write(this.key, JSON.stringify(this.tree.names));
  }

  private imageKey(names: readonly string[]): string {
    return this.key + JSON.stringify(this.digestsOf(names));
  }

  private digestsOf(names: readonly string[]): string[][] {
    return names.map((name) => {
      const bytes = name === this.tree.entry ? this.tree.read(name) : this.tree.find(name);
      return [name, bytes ? platform.sha256(bytes) : 'absent'];
    });
  }
}
