/** PNG files of 8-bit RGB pictures, and such pictures from decoded frames. */
import { deflateSync } from 'node:zlib';
import type { Frame } from '../media/decoders/common/index.js';

export interface RgbPicture {
  readonly width: number;
  readonly height: number;
  /** Three bytes a pixel, row by row. */
  readonly pixels: Uint8ClampedArray;
}

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const BIT_DEPTH = 8;
const TRUE_COLOUR = 2;
/** The filter that stores each byte less the one of the pixel to its left. */
const SUB_FILTER = 1;

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

function word(value: number): Buffer {
  return Buffer.of(value >> 24, value >> 16, value >> 8, value);
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  const crc = ~body.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
  return Buffer.concat([word(data.length), body, word(crc)]);
}

export function encodePng({ width, height, pixels }: RgbPicture): Buffer {
  const rowBytes = 3 * width;
  const rows = new Uint8Array(height * (1 + rowBytes));
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = SUB_FILTER;
    for (let i = 0; i < rowBytes; i++, from++) rows[to++] = pixels[from] - (i < 3 ? 0 : pixels[from - 3]);
  }
  const header = Buffer.concat([word(width), word(height), Buffer.of(BIT_DEPTH, TRUE_COLOUR, 0, 0, 0)]);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.of()),
  ]);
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
