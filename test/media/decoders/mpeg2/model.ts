/** The decoding process of ISO/IEC 13818-2, clause 7, sample by sample and without regard for speed. */
import { DEFAULT_MATRICES } from '../../../../media/decoders/mpeg2/matrices.js';
import { clamp, inverseDct } from '../../../support/dct.js';
import { type Block, type Clip, type Macroblock, type Picture, SCANS, type Vector } from './clip.js';

export type Planes = readonly ArrayLike<number>[];

/** Reads a reference: `s` is the direction, and `line` counts lines of the frame. */
export type Fetch = (s: number, plane: number, x: number, line: number) => number;

/** The order in which a clip's frames are shown: B frames at once, and the others when the next of their kind comes. */
export function displayOrder({ frames }: Clip): number[] {
  const order: number[] = [];
  frames.forEach(([{ type }], index) => order.splice(type === 'B' ? -1 : order.length, 0, index));
  return order;
}

/**
 * The largest distance of any sample from its exact value. Predictions are made from `decoded` itself, which is in
 * coding order, so errors do not build up: a right decoder stays at a half, or just above where its IDCT rounds.
 */
export function largestError(clip: Clip, decoded: readonly Planes[]): number {
  let matrices = [DEFAULT_MATRICES.nonIntra, DEFAULT_MATRICES.intra];
  let anchors: Planes[] = [];
  let largest = 0;
  clip.frames.forEach((pictures, index) => {
    const frame = decoded[index];
    const isB = pictures[0].type === 'B';
    pictures.forEach((picture, second) => {
      matrices = picture.matrices?.map((list) => list.map((_, at) => list[SCANS[0].indexOf(at)])) ?? matrices;
      const fetch: Fetch = (s, plane, x, line) => {
        const reference = isB ? anchors[1 - s] : second && line % 2 !== picture.field ? frame : anchors[0];
        return reference[plane][line * clip.columns * sizeOf(plane) + x];
      };
      picture.macroblocks.forEach((macroblock, address) => {
        const residuals = macroblock.blocks.map(
          (block) => block && inverseDct(dequantise(clip, picture, macroblock, block, matrices)),
        );
        predict(clip, picture, macroblock, address, fetch, (plane, x, y, at, prediction) => {
          const exact = clamp(prediction + residualAt(macroblock, residuals, plane, x, y), 0, 255);
          largest = Math.max(largest, Math.abs(frame[plane][at] - exact));
        });
      });
    });
    if (!isB) anchors = [frame, anchors[0]];
  });
  return largest;
}

/** Visits each sample of a macroblock, with its place in the macroblock and in its plane. */
export function predict(
  clip: Clip,
  picture: Picture,
  macroblock: Macroblock,
  address: number,
  fetch: Fetch,
  visit: (plane: number, x: number, y: number, at: number, prediction: number) => void,
): void {
  for (const plane of [0, 1, 2]) {
    const size = sizeOf(plane);
    const left = size * (address % clip.columns);
    for (let y = 0; y < size; y++) {
      const row = size * Math.floor(address / clip.columns) + y;
      const line = picture.field === undefined ? row : 2 * row + picture.field;
      const sources = macroblock.intra ? [] : sourcesOf(picture, macroblock, line % 2, y >= size / 2);
      for (let x = 0; x < size; x++) {
        const values = sources.map(({ s, vector }) => interpolate(fetch, s, plane, left + x, line, vector));
        visit(plane, x, y, line * clip.columns * size + left + x, roundedMean(values));
      }
    }
  }
}

function sizeOf(plane: number): number {
  return plane === 0 ? 16 : 8;
}

function roundedMean(values: readonly number[]): number {
  return values.length === 0 ? 0 : Math.round(values.reduce((sum, value) => sum + value) / values.length);
}

function sourcesOf(picture: Picture, macroblock: Macroblock, parity: number, lower: boolean) {
  const { motion, vectors, dmv } = macroblock;
  if (dmv) {
    // Tables 7-11 and 7-12, by the parity of the field that is predicted.
    const m = picture.field !== undefined ? [1, 1] : picture.topFieldFirst ? [1, 3] : [3, 1];
    const e = [-1, 1];
    const scaled = (value: number): number => Math.sign(value) * Math.round(Math.abs((value * m[parity]) / 2));
    const [{ x, y }] = vectors[0];
    const opposite = { x: scaled(x) + dmv.x, y: scaled(y) + e[parity] + dmv.y, field: 1 - parity };
    return [{ x, y, field: parity }, opposite].map((vector) => ({ s: 0, vector }));
  }
  const r = motion === '16x8' ? Number(lower) : motion === 'field' && picture.field === undefined ? parity : 0;
  return vectors.flatMap((list, s) => (list.length > 0 ? [{ s, vector: list[r] }] : []));
}

/** The mean of the samples on either side of the place that the vector points to, each way. */
function interpolate(fetch: Fetch, s: number, plane: number, x: number, line: number, vector: Vector): number {
  const { field } = vector;
  const u = x + Math.trunc(vector.x / (plane === 0 ? 1 : 2)) / 2;
  const v = (field === undefined ? line : line >> 1) + Math.trunc(vector.y / (plane === 0 ? 1 : 2)) / 2;
  const above = field === undefined ? Math.floor(v) : 2 * Math.floor(v) + field;
  const below = field === undefined ? Math.ceil(v) : 2 * Math.ceil(v) + field;
  const left = fetch(s, plane, Math.floor(u), above) + fetch(s, plane, Math.floor(u), below);
  const right = fetch(s, plane, Math.ceil(u), above) + fetch(s, plane, Math.ceil(u), below);
  return Math.round((left + right) / 4);
}

function residualAt(
  { fieldDct }: Macroblock,
  residuals: readonly (Float64Array | undefined)[],
  plane: number,
  x: number,
  y: number,
): number {
  const [half, row] = fieldDct && plane === 0 ? [y % 2, y >> 1] : [y >> 3, y % 8];
  return residuals[plane === 0 ? 2 * half + (x >> 3) : 3 + plane]?.[8 * row + (x % 8)] ?? 0;
}

export function quantiserScale({ nonLinear }: Pick<Picture, 'nonLinear'>, code: number): number {
  const octave = (code - 1) >> 3;
  return nonLinear ? (code - 8 * octave + 8) * 2 ** octave - 8 : 2 * code;
}

export function dequantise(
  { mpeg1 }: Pick<Clip, 'mpeg1'>,
  picture: Omit<Picture, 'macroblocks'>,
  { intra, scaleCode }: Pick<Macroblock, 'intra' | 'scaleCode'>,
  { dc, coefficients }: Block,
  matrices: readonly (readonly number[])[],
): number[] {
  const values = new Array<number>(64).fill(0);
  if (dc !== undefined) values[0] = dc * (8 >> (picture.dcPrecision ?? 0));
  let place = intra ? 0 : -1;
  for (const { run, level } of coefficients) {
    const position = SCANS[picture.alternateScan ? 1 : 0][(place += run + 1)];
    const weight = matrices[intra ? 1 : 0][position];
    let value = Math.trunc(
      ((2 * level + (intra ? 0 : Math.sign(level))) * weight * quantiserScale(picture, scaleCode)) / 32,
    );
    if (mpeg1 && value % 2 === 0) value -= Math.sign(value);
    values[position] = clamp(value, -2048, 2047) + 0;
  }
  if (!mpeg1 && values.reduce((sum, value) => sum + value) % 2 === 0) values[63] += values[63] % 2 === 0 ? 1 : -1;
  return values;
}
