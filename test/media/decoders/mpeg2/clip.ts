/** A stream as its syntax elements: `writer.ts` turns it into bits, and `model.ts` says what it should decode to. */
import { readFileSync } from 'node:fs';

export interface Clip {
  readonly mpeg1?: boolean;
  /** In macroblocks. */
  readonly columns: number;
  readonly rows: number;
  /** In coding order. Each frame is one frame picture or two field pictures. */
  readonly frames: readonly (readonly Picture[])[];
}

export interface Picture {
  readonly type: 'I' | 'P' | 'B';
  /** 0 for the top field and 1 for the bottom. A frame picture has neither. */
  readonly field?: number;
  readonly topFieldFirst?: boolean;
  readonly dcPrecision?: number;
  readonly nonLinear?: boolean;
  readonly tableOne?: boolean;
  readonly alternateScan?: boolean;
  readonly concealment?: boolean;
  readonly fullPel?: boolean;
  /** Non-intra and intra, in zigzag order. MPEG-1 can load them only with the first picture. */
  readonly matrices?: readonly (readonly number[])[];
  /** Each row is a slice. */
  readonly macroblocks: readonly Macroblock[];
}

export interface Macroblock {
  readonly skipped?: boolean;
  readonly intra?: boolean;
  /** A P picture's macroblock that implies its zero vector. */
  readonly still?: boolean;
  readonly motion: 'frame' | 'field' | '16x8' | 'dual-prime';
  /** Forward and backward. An intra macroblock's forward vector is for concealment. */
  readonly vectors: readonly (readonly Vector[])[];
  readonly dmv?: Vector;
  readonly fieldDct?: boolean;
  readonly scaleCode: number;
  readonly blocks: readonly (Block | undefined)[];
}

/** In half pixels, and in the lines of `field` if it has one. */
export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly field?: number;
}

export interface Block {
  /** In an intra block. */
  readonly dc?: number;
  readonly coefficients: readonly Coefficient[];
}

export interface Coefficient {
  readonly run: number;
  readonly level: number;
}

function kernelText(path: string): string {
  return readFileSync(new URL(`../../../../media/decoders/${path}`, import.meta.url), 'utf8');
}

/** The rows of a code in the kernel's source whose meaning is a call: its bits, and the call's arguments. */
function rowsOf(code: string, prefix = ''): { bits: string; values: number[] }[] {
  const [body] = new RegExp(`^code ${code}\\b[^]*?^}`, 'm').exec(kernelText('mpeg2/code-tables.ara'))!;
  return [...body.matchAll(/"([01 ]+?)(?: x)?" +=> \w+\(([\d, ]+)\)/g)].map(([, bits, values]) => ({
    bits: prefix + bits,
    values: values.split(',').map(Number),
  }));
}

/** Tables B.14 and B.15, and B.12 and B.13. The slow tests have FFmpeg confirm that they are the standard's. */
export const COEFFICIENT_CODES = [rowsOf('table_zero').slice(1), rowsOf('table_one')].map((rows) => [
  ...rows,
  ...rowsOf('long_codes', '0000 0000 0'),
]);
export const DC_SIZE_CODES = [rowsOf('dct_dc_size_luminance'), rowsOf('dct_dc_size_chrominance')];

export const SCANS = [...kernelText('common/scans.ara').matchAll(/= (\[[^\]]*\])/g)].map(
  ([, list]) => JSON.parse(list) as number[],
);
