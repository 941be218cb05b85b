/** Netpbm grey maps, plain (P2) and binary (P5). */
import { checkPictureSize, FormatError } from './format-error.js';

export interface GreyMap {
  readonly width: number;
  readonly height: number;
  /** White: 1 to 65,535. */
  readonly maxValue: number;
  /** Row by row, from the top. */
  readonly pixels: Uint16Array;
}

const OTHER_KINDS: Readonly<Record<string, string>> = {
  P1: 'a bitmap (PBM)',
  P4: 'a bitmap (PBM)',
  P3: 'a colour picture (PPM)',
  P6: 'a colour picture (PPM)',
  P7: 'a PAM picture',
};

/** Reads the numbers of a header or a plain raster, past white space and comments. */
class NumberScanner {
  private readonly token = /(?:\s|#[^\r\n]*)*([^\s#]*)/y;

  constructor(readonly text: string) {
    this.token.lastIndex = 2;
  }

  get position(): number {
    return this.token.lastIndex;
  }

  next(what: string): number {
    const word = this.token.exec(this.text)![1];
    if (/^\d+$/.test(word)) return Number(word);
    if (word === '') throw new FormatError(`the PGM file is cut short: it ends before ${what}`);
    const line = this.text.slice(0, this.position).split(/\r\n?|\n/).length;
    throw new FormatError(`line ${line} of the PGM file has ${JSON.stringify(word.slice(0, 20))} in place of ${what}`);
  }
}

/** The file's characters. A text editor may have saved a plain one with a byte-order mark, or in UTF-16. */
function asText(file: Buffer): string {
  if (file[0] === 0xff && file[1] === 0xfe) return new TextDecoder('utf-16le').decode(file);
  if (file[0] === 0xfe && file[1] === 0xff) return new TextDecoder('utf-16be').decode(file);
  return file.toString('latin1').replace(/^\xef\xbb\xbf/, '');
}

function checkMaxValue(maxValue: number): void {
  if (maxValue < 1 || maxValue > 0xffff) throw new FormatError(`a PGM's maximum value is 1 to 65535, not ${maxValue}`);
}

function checkPixel(value: number, index: number, { width, maxValue }: Omit<GreyMap, 'pixels'>): number {
  if (value <= maxValue) return value;
  const place = `(${index % width}, ${Math.floor(index / width)})`;
  throw new FormatError(`pixel ${place} is ${value}, above the PGM's maximum value of ${maxValue}`);
}

/** One white space character ends the header, or CR LF if the file's length says so. */
function binaryRaster({ text, position }: NumberScanner, count: number, pixelBytes: number): (index: number) => number {
  const size = count * pixelBytes;
  const start = position + (text.startsWith('\r\n', position) && text.length === position + 2 + size ? 2 : 1);
  if (text.length < start + size) {
    throw new FormatError(`the PGM file is cut short: it has ${Math.max(0, text.length - start)} of ${size} bytes`);
  }
  if (pixelBytes === 1) return (index) => text.charCodeAt(start + index);
  return (index) => 256 * text.charCodeAt(start + 2 * index) + text.charCodeAt(start + 2 * index + 1);
}

/** Reads the first picture of a file. */
export function readPgm(bytes: Uint8Array): GreyMap {
  const text = asText(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (text === '') throw new FormatError('the PGM file is empty');
  const magic = text.slice(0, 2);
  if (magic !== 'P2' && magic !== 'P5') {
    const kind = OTHER_KINDS[magic];
    throw new FormatError(`not a PGM file: it ${kind ? `is ${kind}` : 'does not begin with P2 or P5'}`);
  }
  const scanner = new NumberScanner(text);
  const [width, height] = [scanner.next('its width'), scanner.next('its height')];
  checkPictureSize('PGM', width, height);
  const shape = { width, height, maxValue: scanner.next('its maximum value') };
  checkMaxValue(shape.maxValue);
  const count = width * height;
  const pixelAt =
    magic === 'P5'
      ? binaryRaster(scanner, count, shape.maxValue > 255 ? 2 : 1)
      : (index: number): number => scanner.next(`pixel ${index + 1} of ${count}`);
  const pixels = new Uint16Array(Math.min(count, text.length)).map((_, i) => checkPixel(pixelAt(i), i, shape));
  return { ...shape, pixels };
}

/** Writes the binary form. */
export function writePgm(picture: GreyMap): Uint8Array {
  const { width, height, maxValue, pixels } = picture;
  checkPictureSize('PGM', width, height);
  checkMaxValue(maxValue);
  if (pixels.length !== width * height) {
    throw new FormatError(`a ${width} × ${height} picture has ${width * height} pixels, not ${pixels.length}`);
  }
  const pixelBytes = maxValue > 255 ? 2 : 1;
  const raster = Buffer.alloc(pixels.length * pixelBytes);
  pixels.forEach((value, i) => raster.writeUIntBE(checkPixel(value, i, picture), i * pixelBytes, pixelBytes));
  return Buffer.concat([Buffer.from(`P5\n${width} ${height}\n${maxValue}\n`), raster]);
}
