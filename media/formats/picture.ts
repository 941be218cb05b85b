/** A picture in any format that arac reads. Its content says which, as extensions are often wrong. */
import { tagAt } from '../containers/byte-reader.js';
import { FormatError } from './format-error.js';
import { readJpeg } from './jpeg.js';
import { isNetpbm, readNetpbm } from './netpbm.js';
import { readPng } from './png.js';
import type { Raster } from './raster.js';

const OTHER_FORMATS = { GIF: /^GIF8/, BMP: /^BM/, TIFF: /^(II\*|MM.\*)/s, WebP: /^RIFF.{4}WEBP/s, PAM: /^P7/ };

export async function readPicture(bytes: Uint8Array): Promise<Raster> {
  if (bytes.length === 0) throw new FormatError('the file is empty');
  if (tagAt(bytes, 1, 3) === 'PNG') return readPng(bytes);
  if (bytes[0] === 0xff && bytes[1] === 0xd8) return readJpeg(bytes);
  if (isNetpbm(bytes)) return readNetpbm(bytes);
  const [other] = Object.entries(OTHER_FORMATS).find(([, magic]) => magic.test(tagAt(bytes, 0, 12))) ?? [];
  throw new FormatError(`not a PNG, JPEG, PGM or PPM file${other ? `: it is ${other}; save it as PNG` : ''}`);
}
