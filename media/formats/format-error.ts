/** A file of sound, pictures or numbers that cannot be read, or data that such a file cannot hold. */
export class FormatError extends Error {
  readonly userFacing = true;
}

/** The most pixels a side that a picture may have. */
const MAX_PICTURE_SIDE = 16384;

export function checkPictureSize(format: string, width: number, height: number): void {
  if ([width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_PICTURE_SIDE)) return;
  throw new FormatError(`a ${format} picture has 1 to ${MAX_PICTURE_SIDE} pixels a side, not ${width} × ${height}`);
}
