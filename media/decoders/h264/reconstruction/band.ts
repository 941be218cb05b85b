/** A band is a run of one picture's macroblocks that have been read, and wait to be reconstructed together. */
import type { Layout } from '../pictures/layout.js';
import type { Weights } from '../pictures/weights.js';
import { CodedBlocks } from './coded-blocks.js';
import { DC, LUMA_16X16_MODES } from './intra-modes.js';
import { Items, Records } from './lists.js';

/** A band ends with the macroblock that reaches either of these. */
const MOST_MACROBLOCKS = 2048;
const MOST_TOKEN_BYTES = 1 << 18;

export const NO_SLOT = -1;

/** The fields of an inter prediction's record. Its place and size are in luma samples. */
export const PREDICTION = {
  ...{ x: 0, y: 1, width: 2, height: 3, slot: 4, vector: 5, secondSlot: 6, secondVector: 7, weights: 8, size: 17 },
} as const;

/** The fields of an intra macroblock's record. It has 16 luma modes in raster order, or one for 16 × 16. */
export const INTRA = { x: 0, y: 1, blockSize: 2, sides: 3, chromaMode: 4, modes: 5, size: 21 } as const;

/** The fields of an I_PCM macroblock's record. */
export const PCM = { x: 0, y: 1, size: 2 } as const;

/** What the back end gets of a band, for luma or for chroma. */
export type BandArrays = {
  readonly predictions: Int32Array;
  readonly intra: Int32Array;
  readonly pcm: Int32Array;
  readonly pcmSamples: Uint8Array;
  readonly blocks: Int32Array;
  readonly tokens: Uint8Array;
  readonly weightScale: Uint8Array;
};

export class Band {
  readonly luma = new CodedBlocks();
  readonly chroma = new CodedBlocks();
  /** The scaling lists of all its blocks. */
  weightScale: Uint8Array = new Uint8Array(0);
  macroblocks = 0;
  private readonly predictions = new Records(PREDICTION.size);
  private readonly intra = new Records(INTRA.size);
  private readonly pcm = new Records(PCM.size);
  private readonly pcmSamples = [new Items(1), new Items(1)];
  private readonly lists = [
    ...[this.predictions, this.intra, this.pcm, ...this.pcmSamples],
    ...[this.luma.records, this.luma.tokens, this.chroma.records, this.chroma.tokens],
  ];
  /** Their lengths after the last whole macroblock. */
  private readonly kept = this.lists.map(() => 0);

  constructor(readonly layout: Layout) {}

  get tokenBytes(): number {
    return this.luma.tokens.length + this.chroma.tokens.length;
  }

  get isFull(): boolean {
    return this.macroblocks >= MOST_MACROBLOCKS || this.tokenBytes >= MOST_TOKEN_BYTES;
  }

  addPrediction(
    x: number,
    y: number,
    width: number,
    height: number,
    slot: number,
    vector: number,
    weights: Weights,
  ): void {
    const at = this.predictions.add();
    const { values } = this.predictions;
    values[at + PREDICTION.x] = x;
    values[at + PREDICTION.y] = y;
    values[at + PREDICTION.width] = width;
    values[at + PREDICTION.height] = height;
    values[at + PREDICTION.slot] = slot;
    values[at + PREDICTION.vector] = vector;
    values[at + PREDICTION.secondSlot] = NO_SLOT;
    for (let k = 0; k < weights.length; k++) values[at + PREDICTION.weights + k] = weights[k];
  }

  /** Of the rectangle that was last added. */
  addSecondPrediction(slot: number, vector: number): void {
    const { values, length } = this.predictions;
    values[length - PREDICTION.size + PREDICTION.secondSlot] = slot;
    values[length - PREDICTION.size + PREDICTION.secondVector] = vector;
  }

  /** Its luma modes start at `modes[first]`. */
  addIntra(
    x: number,
    y: number,
    blockSize: number,
    sides: number,
    chromaMode: number,
    modes: Uint8Array,
    first: number,
  ): void {
    const at = this.intra.add();
    const { values } = this.intra;
    values[at + INTRA.x] = x;
    values[at + INTRA.y] = y;
    values[at + INTRA.blockSize] = blockSize;
    values[at + INTRA.sides] = sides;
    values[at + INTRA.chromaMode] = chromaMode;
    for (let k = 0; k < (blockSize === 16 ? 1 : 16); k++) values[at + INTRA.modes + k] = modes[first + k];
  }

  /** DC prediction with no neighbours is grey. */
  addGrey(x: number, y: number): void {
    this.addIntra(x, y, 16, 0, DC, LUMA_16X16_MODES, LUMA_16X16_MODES.indexOf(DC));
  }

  addPcm(x: number, y: number, samples: Uint8Array): void {
    const at = this.pcm.add();
    this.pcm.values[at + PCM.x] = x;
    this.pcm.values[at + PCM.y] = y;
    this.pcmSamples[0].append(samples, 0, 256);
    this.pcmSamples[1].append(samples, 256, samples.length);
  }

  endMacroblock(): void {
    this.macroblocks++;
    for (let k = 0; k < this.lists.length; k++) this.kept[k] = this.lists[k].length;
  }

  /** Takes back what has been added since `endMacroblock`. */
  dropMacroblock(): void {
    this.lists.forEach((list, k) => (list.length = this.kept[k]));
  }

  arrays(chroma: boolean): BandArrays {
    const { records, tokens } = chroma ? this.chroma : this.luma;
    return {
      predictions: this.predictions.view(),
      intra: this.intra.view(),
      pcm: this.pcm.view(),
      pcmSamples: this.pcmSamples[chroma ? 1 : 0].view(),
      blocks: records.view(),
      tokens: tokens.view(),
      weightScale: this.weightScale,
    };
  }

  clear(): void {
    this.macroblocks = 0;
    this.kept.fill(0);
    this.dropMacroblock();
  }
}
