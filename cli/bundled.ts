/**
 * The command as one script, which `scripts/bundle.js` makes. A run needs some two hundred modules, and finding, reading
 * and compiling them one by one takes longer than a small program does.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import type * as Program from './program.js';

export const SCRIPT_PATH = fileURLToPath(new URL('./bundle.js', import.meta.url));
/** V8's bytecode for that script. Another Node looks for another file, and V8 passes over one made under other flags. */
export const BYTECODE_PATH = SCRIPT_PATH.replace(/js$/, `${process.version}-${process.arch}.bytecode`);

/** The script is one function of these. `root` is the address of dist/. */
type Bundle = (require: NodeJS.Require, importPackage: (name: string) => Promise<unknown>, root: URL) => typeof Program;

export interface Bundled {
  readonly program: typeof Program;
  /** Keeps the bytecode of the functions that have run so far. */
  saveBytecode(): void;
}

/** There is none among the sources, or after a quick build. */
export function loadBundled(): Bundled | undefined {
  if (!existsSync(SCRIPT_PATH)) return undefined;
  const cachedData = existsSync(BYTECODE_PATH) ? readFileSync(BYTECODE_PATH) : undefined;
  const script = new Script(readFileSync(SCRIPT_PATH, 'utf8'), { filename: SCRIPT_PATH, cachedData });
  const bundle = script.runInThisContext() as Bundle;
  return {
    program: bundle(createRequire(import.meta.url), (name) => import(name), new URL('../', import.meta.url)),
    saveBytecode: () => writeFileSync(BYTECODE_PATH, script.createCachedData()),
  };
}
