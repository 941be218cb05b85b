/** Digests of data and of the compiler's own code, for checksums and cache keys. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_ROOT } from './builtins.js';

/** `.js` in a build, and `.ts` when running from the sources. */
export const CODE_EXTENSION = extname(fileURLToPath(import.meta.url));

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

const RELATIVE_IMPORT = /(?<!(?:import|export) type [^;]*)(?:from |import\()'(\.{1,2}\/[^']+)\.js'/g;
const codeDigests = new Map<string, string>();

/** Covers a module, named from the package's root without its extension, and all that it imports. Nothing is run. */
export function codeDigest(module: string): string {
  let digest = codeDigests.get(module);
  if (digest === undefined) {
    const hash = createHash('sha256');
    const modules = new Set([join(PACKAGE_ROOT, module)]);
    for (const path of modules) {
      if (!existsSync(path + CODE_EXTENSION)) continue;
      const code = readFileSync(path + CODE_EXTENSION, 'utf8');
      hash.update(code);
      for (const [, imported] of code.matchAll(RELATIVE_IMPORT)) modules.add(join(dirname(path), imported));
    }
    codeDigests.set(module, (digest = hash.digest('hex')));
  }
  return digest;
}
