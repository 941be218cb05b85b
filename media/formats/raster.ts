/** A picture in grey or colour, whatever file it came from. */
import { checkPictureSize, FormatError } from './format-error.js';

export interface Raster {
  readonly width: number;
  readonly height: number;
  /** White: 1 to 65,535. */
  readonly maxValue: number;
  /** 1 for grey and 3 for red, green and blue, and one more for alpha. */
  readonly channels: number;
  /** Row by row from the top, with each pixel's channels side by side. */
  readonly samples: Uint8Array | Uint16Array;
  /** Where the file holds one. Vivid colours are clipped in RGB, so theirs would differ. */
  readonly luma?: Uint8Array;
}

/** Of a compressed picture. Its file may be a thousand times smaller. */
export const MAX_DECODED_PIXELS = 50_000_000;

export function checkDecodedSize(format: string, width: number, height: number): void {
  checkPictureSize(format, width, height);
  if (width * height <= MAX_DECODED_PIXELS) return;
  throw new FormatError(`the ${format} picture is ${width} × ${height}, and the limit is 50 million pixels`);
}

export function checkRaster(format: string, { width, height, maxValue, channels, samples }: Raster): void {
  checkPictureSize(format, width, height);
  if (!(maxValue >= 1 && maxValue <= 0xffff)) {
    throw new FormatError(`a ${format}'s maximum value is 1 to 65535, not ${maxValue}`);
  }
  if (samples.length !== width * height * channels) {
    const found = samples.length / channels;
    throw new FormatError(`a ${width} × ${height} picture has ${width * height} pixels, not ${found}`);
  }
  const bright = samples.findIndex((sample) => sample > maxValue);
  if (bright >= 0) throw tooBright(format, samples[bright], Math.floor(bright / channels), width, maxValue);
}

export function tooBright(format: string, value: number, pixel: number, width: number, maxValue: number): FormatError {
  const place = `(${pixel % width}, ${Math.floor(pixel / width)})`;
  return new FormatError(`pixel ${place} is ${value}, above the ${format}'s maximum value of ${maxValue}`);
}

/** The same picture with another level for white. */
export function withWhite(raster: Raster, maxValue: number): Raster {
  if (maxValue === raster.maxValue) return raster;
  const samples = new (maxValue > 255 ? Uint16Array : Uint8Array)(raster.samples.length);
  raster.samples.forEach((sample, index) => (samples[index] = Math.round((sample * maxValue) / raster.maxValue)));
  return { ...raster, maxValue, samples, luma: undefined };
}
