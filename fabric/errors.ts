/** A fault in an architecture file, in configuration bits, or in what a launch was given. */
export class FabricError extends Error {
  readonly userFacing = true;
  override readonly name: string = 'FabricError';
}

/** A launch whose done flag did not rise within its limit. */
export class CycleLimitError extends FabricError {
  override readonly name = 'CycleLimitError';

  constructor(readonly limit: number) {
    super(`the context did not finish within ${limit.toLocaleString('en-US')} active cycles`);
  }
}
