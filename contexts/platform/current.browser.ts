/** A platform of text and bytes alone: no files but the shipped ones, one thread, and a cache in memory. */
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { InputError } from '../errors.js';
import { SHIPPED } from './shipped.js';
import { NO_CACHE, type Cache, type Platform } from './types.js';

const MAX_ENTRIES = 256;

const entries = new Map<string, Uint8Array>();

const bytesOf = (data: string | Uint8Array): Uint8Array =>
  typeof data === 'string' ? new TextEncoder().encode(data) : data;

const memoryCache: Cache = {
  of: (...modules) => ({
    read: (key) => entries.get(platform.sha256(modules + key)),
    write: (key, content) => entries.set(platform.sha256(modules + key), bytesOf(content)),
  }),
  trim(): void {
    for (const key of [...entries.keys()].slice(0, -MAX_ENTRIES)) entries.delete(key);
  },
};

function noFile(path: string): never {
  throw new InputError(`cannot read ${path}: there are no files here; give a program as { source }`);
}

export const platform: Platform = {
  files: { has: () => false, read: noFile, listLibrary: noFile, ofProgram: noFile },
  shipped: {
    list: (folder) =>
      Object.keys(SHIPPED).flatMap((name) => (name.startsWith(`${folder}/`) ? name.slice(folder.length + 1) : [])),
    read: (name) => bytesOf(SHIPPED[name] ?? noFile(name)),
    grammarOfC(): never {
      throw new InputError('C is compiled under Node only; compile it there, and give its image as { source }');
    },
  },
  openCache: (option) => (option === false ? NO_CACHE : memoryCache),
  sha256: (data) => bytesToHex(sha256(data)),
  threads: () => 1,
  startWorkers: () => Promise.reject(new Error('there is only one thread')),
};
