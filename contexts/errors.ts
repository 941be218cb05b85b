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
