/** The channels of a picture, and JPEG's conversion between RGB and YCbCr, in which every level is used. */
import type { Raster } from '../media/formats/index.js';

export type Levels = Raster['samples'];

const [RED_WEIGHT, BLUE_WEIGHT] = [0.299, 0.114];
const GREEN_WEIGHT = 1 - RED_WEIGHT - BLUE_WEIGHT;
export const NEUTRAL_CHROMA = 128;

/** 0 to 2 are red, green and blue, which in a grey picture are alike. 3 is alpha, which is opaque if there is none. */
export function channelOf({ channels, samples, maxValue }: Raster, channel: number): Levels {
  if (channels === 1 && channel < 3) return samples;
  const plane = samples.slice(0, samples.length / channels);
  if (channel === 3 && channels % 2 === 1) return plane.fill(maxValue);
  const first = channel === 3 ? channels - 1 : channels < 3 ? 0 : channel;
  return plane.map((_, pixel) => samples[pixel * channels + first]);
}

export function hasColour({ channels, samples }: Raster): boolean {
  return channels >= 3 && samples.some((level, at) => at % channels < 3 && level !== samples[at - (at % channels)]);
}

export function hasTransparency(raster: Raster): boolean {
  return raster.channels % 2 === 0 && channelOf(raster, 3).some((alpha) => alpha < raster.maxValue);
}

export function lumaOf(raster: Raster): Levels {
  if (raster.luma || raster.channels < 3) return raster.luma ?? channelOf(raster, 0);
  return channelOf(raster, 0).map((_, pixel) => Math.round(exactLuma(raster, pixel)));
}

/** Cb and Cr, in 8 bits. */
export function chromaOf(raster: Raster): Uint8Array[] {
  const { width, height, channels, samples, maxValue } = raster;
  const difference = (channel: number, weight: number): Uint8Array => {
    const scale = 255 / maxValue / (2 - 2 * weight);
    const levels = new Uint8ClampedArray(width * height).map(
      (_, pixel) => NEUTRAL_CHROMA + scale * (samples[pixel * channels + channel] - exactLuma(raster, pixel)),
    );
    return new Uint8Array(levels.buffer);
  };
  return [difference(2, BLUE_WEIGHT), difference(0, RED_WEIGHT)];
}

/** From a grey picture, and Cb and Cr for each of its pixels. */
export function withChroma(grey: Raster, [cb, cr]: readonly Uint8Array[]): Raster {
  const { maxValue } = grey;
  const samples = new Uint16Array(3 * grey.samples.length);
  grey.samples.forEach((luma, pixel) => {
    const red = luma + (((cr[pixel] - NEUTRAL_CHROMA) * maxValue) / 255) * (2 - 2 * RED_WEIGHT);
    const blue = luma + (((cb[pixel] - NEUTRAL_CHROMA) * maxValue) / 255) * (2 - 2 * BLUE_WEIGHT);
    const green = (luma - RED_WEIGHT * red - BLUE_WEIGHT * blue) / GREEN_WEIGHT;
    samples.set(
      [red, green, blue].map((level) => Math.max(0, Math.min(maxValue, Math.round(level)))),
      3 * pixel,
    );
  });
  return { ...grey, channels: 3, samples };
}

function exactLuma({ channels, samples }: Raster, pixel: number): number {
  const at = pixel * channels;
  return RED_WEIGHT * samples[at] + GREEN_WEIGHT * samples[at + 1] + BLUE_WEIGHT * samples[at + 2];
}
