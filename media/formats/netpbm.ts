/** Netpbm's bitmaps, grey maps and colour pictures, plain and binary. */
import { checkPictureSize, FormatError } from './format-error.js';
import { checkRaster, tooBright, type Raster } from './raster.js';

export interface GreyMap {
  readonly width: number;
  readonly height: number;
  /** White: 1 to 65,535. */
  readonly maxValue: number;
  /** Row by row, from the top. */
  readonly pixels: Uint16Array;
}

/** P1 to P3 are plain, and P4 to P6 their binary forms. */
const FORMATS = ['PBM', 'PGM', 'PPM'];

const OTHER_KINDS: Readonly<Record<string, string>> = {
  P1: 'a bitmap (PBM)',
  P4: 'a bitmap (PBM)',
  P3: 'a colour picture (PPM)',
  P6: 'a colour picture (PPM)',
  P7: 'a PAM picture',
};

type SampleAt = (index: number) => number;

/** Reads the numbers of a header or a plain raster, past white space and comments. */
class NumberScanner {
  private readonly token = /(?:\s|#[^\r\n]*)*([^\s#]*)/y;

  constructor(
    readonly text: string,
    readonly format: string,
  ) {
    this.token.lastIndex = 2;
  }

  get position(): number {
    return this.token.lastIndex;
  }

  next(what: string): number {
    const word = this.token.exec(this.text)![1];
    if (/^\d+$/.test(word)) return Number(word);
    if (word === '') throw new FormatError(`the ${this.format} file is cut short: it ends before ${what}`);
    const line = this.text.slice(0, this.position).split(/\r\n?|\n/).length;
    throw new FormatError(
      `line ${line} of the ${this.format} file has ${JSON.stringify(word.slice(0, 20))} in place of ${what}`,
    );
  }
}

/** The file's characters. A text editor may have saved a plain one with a byte-order mark, or in UTF-16. */
function asText(bytes: Uint8Array): string {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file[0] === 0xff && file[1] === 0xfe) return new TextDecoder('utf-16le').decode(file);
  if (file[0] === 0xfe && file[1] === 0xff) return new TextDecoder('utf-16be').decode(file);
  return file.toString('latin1').replace(/^\xef\xbb\xbf/, '');
}

/** One white space character ends the header, or CR LF if the file's length says so. */
function binaryBytes({ text, position, format }: NumberScanner, size: number): SampleAt {
  const start = position + (text.startsWith('\r\n', position) && text.length === position + 2 + size ? 2 : 1);
  if (text.length >= start + size) return (index) => text.charCodeAt(start + index);
  const found = Math.max(0, text.length - start);
  throw new FormatError(`the ${format} file is cut short: it has ${found} of ${size} bytes`);
}

function levels(scanner: NumberScanner, isBinary: boolean, count: number, maxValue: number): SampleAt {
  if (!isBinary) return (index) => scanner.next(`pixel ${index + 1} of ${count}`);
  if (maxValue <= 255) return binaryBytes(scanner, count);
  const byteAt = binaryBytes(scanner, 2 * count);
  return (index) => 256 * byteAt(2 * index) + byteAt(2 * index + 1);
}

/** In a bitmap 1 is black. Its plain digits need nothing between them, and its binary rows end on a byte. */
function bits(scanner: NumberScanner, isBinary: boolean, width: number, height: number): SampleAt {
  if (isBinary) {
    const rowBytes = Math.ceil(width / 8);
    const byteAt = binaryBytes(scanner, rowBytes * height);
    const bitAt = (x: number, y: number): number => (byteAt(y * rowBytes + (x >> 3)) >> (7 - (x & 7))) & 1;
    return (index) => 255 * (1 - bitAt(index % width, Math.floor(index / width)));
  }
  const digits = scanner.text.slice(scanner.position).replace(/\s|#[^\r\n]*/g, '');
  if (digits.length < width * height || /[^01]/.test(digits.slice(0, width * height))) {
    throw new FormatError(`the PBM file needs ${width * height} pixels, each 0 or 1`);
  }
  return (index) => (digits[index] === '0' ? 255 : 0);
}

export function isNetpbm(bytes: Uint8Array): boolean {
  return /^P[1-6]/.test(asText(bytes.subarray(0, 8)));
}

/** Reads the first picture of a file for which `isNetpbm` holds. */
export function readNetpbm(bytes: Uint8Array): Raster & { readonly samples: Uint16Array } {
  const text = asText(bytes);
  const [format, isBinary] = [FORMATS[(Number(text[1]) - 1) % 3], Number(text[1]) > 3];
  const scanner = new NumberScanner(text, format);
  const [width, height] = [scanner.next('its width'), scanner.next('its height')];
  checkPictureSize(format, width, height);
  const maxValue = format === 'PBM' ? 255 : scanner.next('its maximum value');
  if (maxValue < 1 || maxValue > 0xffff) {
    throw new FormatError(`a ${format}'s maximum value is 1 to 65535, not ${maxValue}`);
  }
  const channels = format === 'PPM' ? 3 : 1;
  const count = width * height * channels;
  const sampleAt =
    format === 'PBM' ? bits(scanner, isBinary, width, height) : levels(scanner, isBinary, count, maxValue);
  const samples = new Uint16Array(Math.min(count, 8 * text.length)).map((_, index) => {
    const value = sampleAt(index);
    if (value > maxValue) throw tooBright(format, value, Math.floor(index / channels), width, maxValue);
    return value;
  });
  return { width, height, maxValue, channels, samples };
}

/** Reads the first picture of a file. */
export function readPgm(bytes: Uint8Array): GreyMap {
  const magic = asText(bytes.subarray(0, 8)).slice(0, 2);
  if (magic === '') throw new FormatError('the PGM file is empty');
  if (magic !== 'P2' && magic !== 'P5') {
    const kind = OTHER_KINDS[magic];
    throw new FormatError(`not a PGM file: it ${kind ? `is ${kind}` : 'does not begin with P2 or P5'}`);
  }
  const { width, height, maxValue, samples } = readNetpbm(bytes);
  return { width, height, maxValue, pixels: samples };
}

/** Writes the binary form: PGM for one channel, and PPM for three. */
export function writeNetpbm(raster: Raster): Uint8Array {
  const { width, height, maxValue, channels, samples } = raster;
  checkRaster(channels === 1 ? 'PGM' : 'PPM', raster);
  const sampleBytes = maxValue > 255 ? 2 : 1;
  const body = Buffer.alloc(samples.length * sampleBytes);
  samples.forEach((value, index) => body.writeUIntBE(value, index * sampleBytes, sampleBytes));
  return Buffer.concat([Buffer.from(`P${channels === 1 ? 5 : 6}\n${width} ${height}\n${maxValue}\n`), body]);
}

export function writePgm({ pixels, ...shape }: GreyMap): Uint8Array {
  return writeNetpbm({ ...shape, channels: 1, samples: pixels });
}
