/** A folder, written whole or not at all. Its manifest lets a later export replace these files and no others. */
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../contexts/errors.js';
import { fileError } from '../../contexts/node/files.js';
import type { Files } from '../../fabric/verilog/index.js';
import { UsageError } from '../options.js';
import { isStandardOutput, writeOutputs } from '../output.js';

const MANIFEST = 'MANIFEST';
const HEADING = '# The files that `arac verilog` wrote here, and will replace.';
/** Whatever the manifest has come to say, nothing outside the folder is removed. */
const PLAIN_PATH = /^(\w+\/)?\w+(\.\w+)?$/;

export function checkFolder(folder: string): void {
  if (folder === '' || isStandardOutput(folder)) throw new UsageError('an export has many files; give -o a folder');
  const stats = guarded(folder, () => statSync(folder, { throwIfNoEntry: false }));
  if (stats && !stats.isDirectory()) throw new InputError(`cannot write to ${folder}: it is not a folder`);
}

export async function writeFolder(folder: string, files: Files): Promise<void> {
  const earlier = guarded(folder, () => earlierFiles(folder));
  const all = { ...files, [MANIFEST]: [HEADING, ...Object.keys(files), ''].join('\n') };
  const foreign = Object.keys(all).find((name) => !earlier.includes(name) && existsSync(join(folder, name)));
  if (foreign) {
    throw new InputError(`${join(folder, foreign)} is not from an earlier export; move it, or choose another folder`);
  }
  const outputs = Object.entries(all).map(([name, text]) => [join(folder, name), text] as const);
  const made: (string | undefined)[] = [];
  try {
    for (const [path] of outputs)
      made.push(guarded(dirname(path), () => mkdirSync(dirname(path), { recursive: true })));
    await writeOutputs(outputs);
  } catch (error) {
    for (const path of made) if (path !== undefined) rmSync(path, { recursive: true, force: true });
    throw error;
  }
  for (const name of earlier.filter((name) => !(name in all))) {
    guarded(join(folder, name), () => rmSync(join(folder, name), { force: true }));
  }
}

function earlierFiles(folder: string): string[] {
  const path = join(folder, MANIFEST);
  const [heading, ...names] = existsSync(path) ? readFileSync(path, 'utf8').split(/\r?\n/) : [];
  return heading === HEADING ? [MANIFEST, ...names.filter((name) => PLAIN_PATH.test(name))] : [];
}

function guarded<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError('write', path, error);
  }
}
