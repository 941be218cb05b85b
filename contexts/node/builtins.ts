/** The shipped programs. `builtin:NAME` is the file NAME.ara, anywhere under media/. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unknownName } from '../errors.js';

export const BUILTIN_PREFIX = 'builtin:';

/** The folder that holds media/ and macrocells/. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const MEDIA_FOLDER = join(PACKAGE_ROOT, 'media');

function shippedSources(): string[] {
  const paths = readdirSync(MEDIA_FOLDER, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.ara'),
  );
  return paths.sort().map((path) => join(MEDIA_FOLDER, path));
}

function declaresProgram(path: string): boolean {
  return /^program\s/m.test(readFileSync(path, 'utf8'));
}

/** The names of the shipped files that declare a `program`. */
export function listBuiltins(): string[] {
  const programs = shippedSources().filter(declaresProgram);
  return programs.map((path) => basename(path, '.ara')).sort();
}

/** The path of a builtin. Among files of one name, that which declares a `program` wins. */
export function builtinPath(name: string): string {
  const named = shippedSources().filter((path) => basename(path, '.ara') === name);
  if (named.length > 0) return named.find(declaresProgram) ?? named[0];
  throw unknownName('there is no builtin', name, listBuiltins());
}
