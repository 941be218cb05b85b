/** Results in files, by the digest of all that they depend on. The folder may be missing, damaged or read-only. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { MEGABYTE, NO_CACHE, type Cache, type Store } from '../platform/types.js';
import { codeDigest, sha256 } from './digest.js';
import { PACKAGE_ROOT } from './package.js';

/** Where the build leaves the shipped programs' images. */
export const PRECOMPILED_FOLDER = join(PACKAGE_ROOT, 'precompiled');

const SIZE_LIMIT = 256 * MEGABYTE;
const DIGEST_LENGTH = 64;
const ENTRY_NAME = /^[0-9a-f]{64}\.arac-cache/;

export function openDiskCache(option: boolean | string = true): Cache {
  if (option === false) return NO_CACHE;
  const folder = option === true ? defaultFolder() : option;
  return new DiskCache(folder ? [PRECOMPILED_FOLDER, folder] : [PRECOMPILED_FOLDER], folder);
}

/** The XDG specification has relative paths ignored. With no home folder either, there is no cache. */
function defaultFolder(): string | undefined {
  const { ARAC_CACHE, XDG_CACHE_HOME } = process.env;
  const inHome = (path: string): string | undefined => {
    const home = attempt(homedir);
    return home && isAbsolute(home) ? join(home, path) : undefined;
  };
  if (ARAC_CACHE) return /^~(\/|$)/.test(ARAC_CACHE) ? inHome(ARAC_CACHE.slice(1)) : ARAC_CACHE;
  return XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME) ? join(XDG_CACHE_HOME, 'arac') : inHome('.cache/arac');
}

export class DiskCache implements Cache {
  constructor(
    private readonly readFolders: readonly string[],
    private readonly writeFolder?: string,
  ) {}

  of(...modules: string[]): Store {
    const nameOf = (key: string): string => `${sha256(modules.map(codeDigest) + key)}.arac-cache`;
    return { read: (key) => this.read(nameOf(key)), write: (key, content) => this.write(nameOf(key), content) };
  }

  /** Removes the oldest entries until the rest fit the limit. */
  trim(limit = SIZE_LIMIT): void {
    const folder = this.writeFolder;
    if (!folder) return;
    attempt(() => {
      const names = readdirSync(folder).filter((name) => ENTRY_NAME.test(name));
      const entries = names.map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name)) }));
      let total = 0;
      for (const { path, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
        total += stats.size;
        if (total > limit) rmSync(path);
      }
    });
  }

  private read(name: string): Uint8Array | undefined {
    for (const folder of this.readFolders) {
      const entry = attempt(() => readFileSync(join(folder, name)));
      const content = entry?.subarray(DIGEST_LENGTH);
      if (content && entry?.toString('latin1', 0, DIGEST_LENGTH) === sha256(content)) return content;
    }
    return undefined;
  }

  /** Other processes see the whole entry or none of it. */
  private write(name: string, content: string | Uint8Array): void {
    const folder = this.writeFolder;
    if (!folder) return;
    const temporary = join(folder, `${name}.${randomUUID()}`);
    attempt(() => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(temporary, Buffer.concat([Buffer.from(sha256(content)), Buffer.from(content)]));
      renameSync(temporary, join(folder, name));
    });
    attempt(() => rmSync(temporary, { force: true }));
  }
}

/** A cache only saves time, so a failure to use it is a miss. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
