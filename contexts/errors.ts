import { suggest } from '../frontend/diagnostics.js';

/** A fault in what the user gave us. Its message names the cause, and needs no stack trace. */
export class InputError extends Error {
  readonly userFacing = true;
}

/** A launch was still running at its cycle limit. The machine stays usable, and the cycles are counted. */
export class CycleLimitError extends InputError {
  constructor(
    readonly kernel: string,
    readonly limit: number,
  ) {
    super(`kernel \`${kernel}\` was still running after ${limit.toLocaleString('en-US')} cycles`);
  }
}

export function isUserFacing(error: unknown): error is Error {
  return error instanceof Error && 'userFacing' in error && error.userFacing === true;
}

/** The entry called `name`, or an `unknownName` error. */
export function findNamed<T>(entries: readonly T[], nameOf: (entry: T) => string, name: string, missing: string): T {
  const found = entries.find((entry) => nameOf(entry) === name);
  if (found !== undefined) return found;
  throw unknownName(missing, name, entries.map(nameOf));
}

/** For example "kernel `fir` has no input `z`; did you mean `x`?", where `missing` is all before the name. */
export function unknownName(missing: string, name: string, known: readonly string[]): InputError {
  const listed = known.length === 0 ? 'there are none' : `choose from ${known.join(', ')}`;
  return new InputError(`${missing} \`${name}\`; ${suggest(name, known) ?? listed}`);
}
