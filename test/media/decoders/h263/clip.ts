/** H.263 and MPEG-4 pictures as the values of their syntax elements, and seeded random ones that use all of them. */
import { Random } from '../../../../mapper/layout/random.js';

/** 0 is the table's own code, and 1 to 3 are MPEG-4's escape modes. H.263's only escape counts as 3. */
export type Mode = 0 | 1 | 2 | 3;

export interface Macroblock {
  readonly type: 'skipped' | 'inter' | 'inter4v' | 'intra';
  /** Six lists of levels in scan order. An intra block's first is H.263's DC level, or MPEG-4's differential. */
  readonly blocks: readonly (readonly number[])[];
  /** The x and y differences of each vector, in half pixels. */
  readonly differences?: readonly number[];
  readonly dquant?: number;
  readonly acPrediction?: boolean;
  /** Used for every event that it can code. */
  readonly mode?: Mode;
  /** A stuffing code comes before it. */
  readonly stuffed?: boolean;
  /** It starts a GOB header or a video packet. */
  readonly resync?: { readonly quantiser: number; readonly extension?: boolean; readonly aligned?: boolean };
}

export interface Picture {
  readonly type: 'I' | 'P';
  readonly quantiser: number;
  /** None in a VOP that is not coded. */
  readonly macroblocks: readonly Macroblock[];
  readonly fcode?: number;
  readonly rounding?: number;
  readonly dcThreshold?: number;
  /** Bytes of PSUPP. */
  readonly supplement?: readonly number[];
}

export interface Clip {
  readonly width: number;
  readonly height: number;
  readonly pictures: readonly Picture[];
}

export type Standard = 'h263' | 'mpeg4';

export const SKIPPED: Macroblock = { type: 'skipped', blocks: [[], [], [], [], [], []] };

export function list<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** An intra macroblock whose pixels are all 128, among others like it. */
export function grey(standard: Standard): Macroblock {
  return { type: 'intra', blocks: list(6, () => [standard === 'h263' ? 128 : 0]) };
}

/** `types` is such as `IPP`. Coefficients stay far from saturation, where decoders differ. */
export function randomClip(seed: number, standard: Standard, width: number, height: number, types: string): Clip {
  const random = new Random(seed);
  const mpeg4 = standard === 'mpeg4';
  const between = (lowest: number, highest: number) => lowest + random.below(highest - lowest + 1);
  const oneIn = (count: number) => random.below(count) === 0;
  const columns = Math.ceil(width / 16);
  const rows = Math.ceil(height / 16);
  const gob = columns * Math.ceil(rows / 18);

  function block(intra: boolean): number[] {
    const levels = list(64, () => 0);
    for (let events = oneIn(2) ? 0 : between(1, 4); events > 0; events--) {
      levels[between(0, oneIn(3) ? 63 : 14)] = between(-3, 3);
    }
    if (intra) levels[0] = mpeg4 ? between(-3, 3) : between(60, 200);
    return levels;
  }

  /** A packet's first coded macroblock keeps its quantiser: FFmpeg would take the one before the change as running. */
  let first = true;

  function macroblock(address: number, pictureType: 'I' | 'P', fcode: number): Macroblock {
    const type = pictureType === 'I' ? 'intra' : (['skipped', 'inter', 'inter4v', 'intra'] as const)[between(0, 3)];
    const starts = address > 0 && (mpeg4 ? oneIn(9) : address % gob === 0 && oneIn(2));
    const resync = starts ? { quantiser: between(1, 31), extension: oneIn(2), aligned: oneIn(2) } : undefined;
    first ||= starts || address === 0;
    if (type === 'skipped') return { ...SKIPPED, resync, stuffed: oneIn(8) };
    const keepsQuantiser = first || type === 'inter4v';
    first = false;
    const reach = oneIn(3) ? 16 << fcode : 3;
    return {
      type,
      resync,
      stuffed: oneIn(8),
      blocks: list(6, () => block(type === 'intra')),
      differences: list({ inter: 2, inter4v: 8, intra: 0 }[type], () => between(-reach, reach)),
      dquant: keepsQuantiser ? 0 : between(-2, 2),
      acPrediction: oneIn(2),
      mode: between(0, 3) as Mode,
    };
  }

  const pictures = [...types].map((letter): Picture => {
    const type = letter === 'I' ? 'I' : 'P';
    const fcode = mpeg4 && type === 'P' ? between(1, 7) : 1;
    return {
      type,
      fcode,
      quantiser: between(1, 31),
      rounding: between(0, 1),
      dcThreshold: between(0, 7),
      supplement: list(between(0, 2), () => between(0, 255)),
      macroblocks: list(columns * rows, (address) => macroblock(address, type, fcode)),
    };
  });
  return { width, height, pictures };
}
