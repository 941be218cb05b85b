/** A store of results by the digest of all that they depend on. It may be missing, damaged or read-only. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../node/builtins.js';
import { sha256 } from './digest.js';
import { MEGABYTE } from '../node/files.js';

export interface CacheFolders {
  readonly read: readonly string[];
  readonly write?: string;
}

/** Where the build leaves the shipped programs' images. */
export const PRECOMPILED_FOLDER = join(PACKAGE_ROOT, 'precompiled');

const SIZE_LIMIT = 256 * MEGABYTE;
const DIGEST_LENGTH = 64;
const ENTRY_NAME = /^[0-9a-f]{64}\.arac-cache/;

export function cacheFolders(option: boolean | string = true): CacheFolders {
  if (option === false) return { read: [] };
  const { ARAC_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = option === true ? ARAC_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'arac') : option;
  return { read: [PRECOMPILED_FOLDER, folder], write: folder };
}

export function readCache({ read }: CacheFolders, key: string): Buffer | undefined {
  for (const folder of read) {
    const entry = attempt(() => readFileSync(entryPath(folder, key)));
    const content = entry?.subarray(DIGEST_LENGTH);
    if (content && entry?.toString('latin1', 0, DIGEST_LENGTH) === sha256(content)) return content;
  }
  return undefined;
}

/** Other processes see the whole entry or none of it. */
export function writeCache({ write: folder }: CacheFolders, key: string, content: string | Uint8Array): void {
  if (folder === undefined) return;
  const temporary = `${entryPath(folder, key)}.${randomUUID()}`;
  attempt(() => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(temporary, Buffer.concat([Buffer.from(sha256(content)), Buffer.from(content)]));
    renameSync(temporary, entryPath(folder, key));
  });
  attempt(() => rmSync(temporary, { force: true }));
}

/** Removes the oldest entries until the rest fit the limit. */
export function trimCache({ write: folder }: CacheFolders, limit = SIZE_LIMIT): void {
  if (folder === undefined) return;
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

function entryPath(folder: string, key: string): string {
  return join(folder, `${key}.arac-cache`);
}

/** A cache only saves time, so a failure to use it is a miss. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
