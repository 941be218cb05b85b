/** 8-bit RGB pictures, from decoded frames and as URLs. */
import { encode } from 'fast-png';
import { toBase64 } from '../contexts/image/base64.js';
import type { Frame } from '../media/decoders/common/index.js';

export interface RgbPicture {
  readonly width: number;
  readonly height: number;
  /** Three bytes a pixel, row by row. */
  readonly pixels: Uint8ClampedArray;
}

export function pngUrl({ width, height, pixels }: RgbPicture): string {
  return `data:image/png;base64,${toBase64(encode({ width, height, data: pixels, channels: 3 }))}`;
}

/** By BT.601, taking every `step`-th pixel of every `step`-th row. */
export function rgbOf({ planes: [luma, cb, cr], format }: Frame, step: number): RgbPicture {
  const [width, height] = [Math.ceil(format.width / step), Math.ceil(format.height / step)];
  const chromaWidth = Math.ceil(format.width / 2);
  const pixels = new Uint8ClampedArray(3 * width * height);
  for (let y = 0, to = 0; y < format.height; y += step) {
    for (let x = 0; x < format.width; x += step) {
      const chroma = (y >> 1) * chromaWidth + (x >> 1);
      const [grey, blue, red] = [1.164 * (luma[y * format.width + x] - 16), cb[chroma] - 128, cr[chroma] - 128];
      pixels[to++] = grey + 1.596 * red;
      pixels[to++] = grey - 0.392 * blue - 0.813 * red;
      pixels[to++] = grey + 2.017 * blue;
    }
  }
  return { width, height, pixels };
}
