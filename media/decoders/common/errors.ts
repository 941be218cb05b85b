/** What can be wrong with a video stream. */

/** A stream that cannot be decoded at all. */
export class VideoError extends Error {
  readonly userFacing = true;
}

/** A stream that uses a coding tool which the decoders lack. */
export class UnsupportedError extends VideoError {
  constructor(readonly tool: string) {
    super(`the stream uses ${tool}, which this decoder does not support`);
  }
}

/** Pictures whose frames do not fit in memory. */
export class TooLargeError extends VideoError {}

/** Bits that break the syntax. A codec catches this, warns, and resumes at the next start code or marker. */
export class DamageError extends VideoError {}

/** Runs `parse`, and returns what is wrong if it meets damage. */
export function* damageIn<T>(parse: Iterable<T>): Generator<T, string | undefined> {
  try {
    yield* parse;
    return undefined;
  } catch (error) {
    if (error instanceof DamageError) return error.message;
    throw error;
  }
}
