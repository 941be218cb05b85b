/** Digests of data and of the compiler's own code, for checksums and cache keys. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { BUILT_DIGESTS } from './built-digests.js';
import { CODE_EXTENSION, PACKAGE_ROOT } from './package.js';

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** The look behind, which leaves out imports of types, is slow unless it comes after the keyword. */
const RELATIVE_IMPORT = /(?:from |import\()(?<!(?:import|export) type [^;]*)['"](\.{1,2}\/[^'"]+)\.js['"]/g;
const codeDigests = new Map(Object.entries(BUILT_DIGESTS));

/** Covers a module, named from the package's root without its extension, and all that it imports. Nothing is run. */
export function codeDigest(module: string): string {
  if (!codeDigests.has(module)) codeDigests.set(module, sha256([...readModules(module).values()].join('\0')));
  return codeDigests.get(module)!;
}

/** The code of a module and of all that it imports, by name. */
export function readModules(module: string): Map<string, string> {
  const modules = new Map([[module, '']]);
  for (const name of modules.keys()) {
    const path = join(PACKAGE_ROOT, name + CODE_EXTENSION);
    const code = existsSync(path) ? readFileSync(path, 'utf8') : '';
    modules.set(name, code);
    for (const [, specifier] of code.matchAll(RELATIVE_IMPORT)) {
      const imported = posix.join(posix.dirname(name), specifier);
      if (!modules.has(imported)) modules.set(imported, '');
    }
  }
  return modules;
}
