/** The platform under Node: the file system, a cache on disk, and worker threads. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MEGABYTE, type Platform, type ProgramFiles, type Workers } from '../platform/types.js';
import { sha256 } from './digest.js';
import { openDiskCache } from './disk-cache.js';
import { fileError, readBytes } from './files.js';
import { CODE_EXTENSION, PACKAGE_ROOT } from './package.js';

const MAX_PROGRAM_BYTES = 64 * MEGABYTE;

export const nodePlatform: Platform = {
  files: { has: existsSync, read: readBytes, listLibrary, ofProgram },
  shipped: {
    list: (folder) => sourcesIn(join(PACKAGE_ROOT, folder), true),
    read: (name) => readBytes(join(PACKAGE_ROOT, name), MAX_PROGRAM_BYTES),
    grammarOfC,
  },
  openCache: openDiskCache,
  sha256,
  // Workers cannot load TypeScript, so a run from the sources stays on one thread.
  threads: () => (CODE_EXTENSION === '.js' ? availableParallelism() : 1),
  startWorkers,
};

/** The build copies it, so that users need not install its package, which has a native install script. */
function grammarOfC(): Uint8Array {
  const copy = join(PACKAGE_ROOT, 'frontend/c/tree-sitter-c.wasm');
  const path = existsSync(copy) ? copy : createRequire(import.meta.url).resolve('tree-sitter-c/tree-sitter-c.wasm');
  return readBytes(path, MAX_PROGRAM_BYTES);
}

function listLibrary(folder: string): string[] {
  try {
    return sourcesIn(folder, false).map((name) => join(folder, name));
  } catch (error) {
    throw fileError('read the library', folder, error);
  }
}

/** Node's own `recursive` asks the system about every file, and that would be paid at each start. */
function sourcesIn(folder: string, recursive: boolean): string[] {
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    recursive && entry.isDirectory()
      ? sourcesIn(join(folder, entry.name), true).map((name) => `${entry.name}/${name}`)
      : [entry.name],
  );
  return names.filter((name) => name.endsWith('.ara')).sort();
}

function ofProgram(file: string): ProgramFiles {
  const [folder, entry] = [dirname(file), basename(file)];
  const shown = (name: string): string => (name === entry ? file : isAbsolute(name) ? name : join(folder, name));
  return {
    entry,
    resolve: (path, importer) => withSlashes(relative(folder, resolve(folder, dirname(importer), path))),
    inFolder: (other, path) => withSlashes(relative(folder, resolve(other, path))),
    has: (name) => existsSync(shown(name)) && statSync(shown(name)).isFile(),
    read: (name) => readBytes(shown(name), MAX_PROGRAM_BYTES),
    shown,
  };
}

function withSlashes(path: string): string {
  return path.split(sep).join('/');
}

async function startWorkers<Task, Outcome>(
  module: string,
  name: string,
  count: number,
): Promise<Workers<Task, Outcome>> {
  const { Piscina } = await import('piscina');
  const filename = pathToFileURL(join(PACKAGE_ROOT, module + CODE_EXTENSION)).href;
  // By default a thread reserves 512 MB of addresses for code, and a few of them would pass a cluster's `ulimit -v`.
  const resourceLimits = { codeRangeSizeMb: 64 };
  const pool = new Piscina<Task, Outcome>({ filename, name, minThreads: count, maxThreads: count, resourceLimits });
  return { run: (task) => pool.run(task), close: () => pool.destroy() };
}
