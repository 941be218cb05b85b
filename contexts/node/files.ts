/** Reading the user's files, with faults put into plain words. */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
} from 'node:fs';
import { basename, dirname, extname, parse } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { suggest } from '../../frontend/diagnostics.js';
import { decodeText } from '../../frontend/text.js';
import { InputError } from '../errors.js';
import { MEGABYTE } from '../platform/types.js';

export { MEGABYTE };

const POLL_MILLISECONDS = 5;

/** Turns the system's refusal into an `InputError`. Any other fault comes back as it is. */
export function fileError(action: string, path: string, error: unknown): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const cause = code === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno)?.[1] ?? code);
  const help = action === 'read' && code === 'ENOENT' ? similarFile(path) : undefined;
  return new InputError(`cannot ${action} ${path}: ${cause}${help ? `; ${help}` : ''}`);
}

/** Suggests a file of the same folder, whose name is nearly this one or adds an extension to it. */
function similarFile(path: string): string | undefined {
  const name = basename(path);
  try {
    const others = readdirSync(dirname(path)).filter((other) => other !== name);
    const extended = others.sort().find((other) => parse(other).name === name);
    const alike = others.filter((other) => extname(other) === extname(name));
    return extended ? `did you mean \`${extended}\`?` : suggest(name, alike);
  } catch {
    return undefined;
  }
}

export function checkReadable(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw fileError('read', path, error);
  }
  if (statSync(path).isDirectory()) throw new InputError(`cannot read ${path}: it is a folder`);
}

/** Reads a whole file, pipe or device, and refuses one of more than `limit` bytes. `-` is standard input. */
export function readBytes(path: string, limit: number): Buffer {
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    const bytes = readUpTo(descriptor, limit);
    if (!bytes) throw new InputError(`${path} is larger than the limit of ${limit / MEGABYTE} MB`);
    return bytes;
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

function readUpTo(descriptor: number, limit: number): Buffer | undefined {
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return stats.size > limit ? undefined : readFileSync(descriptor);
  const chunk = Buffer.alloc(MEGABYTE);
  const chunks: Buffer[] = [];
  for (let total = 0; total <= limit;) {
    const count = readWaiting(descriptor, chunk);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, count)));
    total += count;
  }
  return undefined;
}

/** A pipe that another program has made non-blocking says "try again" while it is empty. */
function readWaiting(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
    }
  }
}

export function readText(path: string, limit: number): string {
  return decodeText(readBytes(path, limit), path);
}
