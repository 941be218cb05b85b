/** The shipped programs. `builtin:NAME` is the file NAME.ara, anywhere under media/. */
import { baseName, programName } from '../../frontend/text.js';
import { unknownName } from '../errors.js';
import { platform } from '../platform/index.js';

export const BUILTIN_PREFIX = 'builtin:';

const FOLDER = 'media';

/** `path` is from media/. */
export function readBuiltin(path: string): Uint8Array {
  return platform.shipped.read(`${FOLDER}/${path}`);
}

function declaresProgram(path: string): boolean {
  return /^program\s/m.test(new TextDecoder().decode(readBuiltin(path)));
}

/** The names of the shipped files that declare a `program`. */
export function listBuiltins(): string[] {
  return platform.shipped.list(FOLDER).filter(declaresProgram).map(programName).sort();
}

/** The path of a builtin from media/. Among files of one name, that which declares a `program` wins. */
export function builtinPath(name: string): string {
  const named = platform.shipped.list(FOLDER).filter((path) => baseName(path) === `${name}.ara`);
  if (named.length > 0) return named.find(declaresProgram) ?? named[0];
  throw unknownName('there is no builtin', name, listBuiltins());
}
