/** Turns coded pictures into work for the back end. Each is predicted from the one before, so two frames take turns. */
import type { Step } from '../common/codec.js';
import { frameStore } from '../common/frame-store.js';
import { BLOCKS, Macroblock, patternBit } from '../common/macroblock.js';
import { PictureBuilder } from '../common/picture-builder.js';
import type { PictureSettings } from '../common/picture-work.js';
import { Reach } from './borders.js';
import { type CodedMacroblock, CodedPicture } from './coded-picture.js';
import { chromaComponent } from './vectors.js';

/** A block that lies further out than this reads the same pixels as it would here. */
const BORDER = 16;

/** The `block` record of `iq.ara`. */
const BLOCK_BYTES = 2;
const QUANTISER_BIT = 2;
const INTRA = 1 << 7;
const DC_SCALER_BIT = 8;

/** The frames of a run of pictures of one size. */
export class Reconstruction {
  readonly picture: CodedPicture;
  /** The frame that holds the latest picture. */
  latest = 0;
  private readonly builder: PictureBuilder;
  private readonly macroblock = new Macroblock();
  /** By macroblock, whether both frames hold the same pixels. Skipping such a one again needs no copy. */
  private readonly alike: boolean[];

  /** Throws if the size is past the limit. */
  constructor(width: number, height: number) {
    this.picture = new CodedPicture(frameStore(width, height, { border: BORDER }));
    this.builder = new PictureBuilder(this.picture.store);
    this.alike = this.picture.macroblocks.map(() => false);
  }

  hasSize(width: number, height: number): boolean {
    return this.picture.store.width === width && this.picture.store.height === height;
  }

  /** Builds `picture` into the other frame, and clears it for the next. What is not sound in it is concealed. */
  *build(settings?: PictureSettings): Generator<Step> {
    const { picture, macroblock } = this;
    const reference = this.latest;
    this.latest = 1 - reference;
    const builder = this.builder.begin(this.latest);
    const luma = new Reach(picture.store, true);
    const chroma = new Reach(picture.store, false);
    for (const vector of macroblock.vectors[0]) vector.frame = reference;
    for (const coded of picture.macroblocks) {
      const unchanged = coded.sound && coded.skipped;
      if (unchanged && this.alike[coded.address]) builder.keep(coded.address);
      else if (coded.sound) this.add(coded, builder, luma, chroma);
      this.alike[coded.address] = unchanged;
    }
    picture.clear();
    const launches = [...luma.sides(reference), ...chroma.sides(reference)];
    if (launches.length > 0) yield { kind: 'launch', context: 'pad', launches };
    yield builder.finish(reference, settings);
  }

  private add(coded: CodedMacroblock, builder: PictureBuilder, luma: Reach, chroma: Reach): void {
    const { macroblock } = this;
    macroblock.address = coded.address;
    macroblock.cycles = coded.cycles;
    macroblock.pattern = coded.filled;
    this.addBlocks(coded, builder);
    macroblock.partition = coded.type.vectors === 4 ? 'quarters' : 'whole';
    macroblock.predictions = coded.type.intra ? 0 : 1;
    if (!coded.type.intra) this.setVectors(coded, luma, chroma);
    builder.add(macroblock);
  }

  private addBlocks(coded: CodedMacroblock, builder: PictureBuilder): void {
    const { tokens, blocks } = this.picture;
    const shared = (coded.quantiser << QUANTISER_BIT) | (coded.type.intra ? INTRA : 0);
    for (let index = 0; index < BLOCKS; index++) {
      if ((coded.filled & patternBit(index)) === 0) continue;
      const at = BLOCKS * coded.address + index;
      const record = blocks.scans[at] | shared | (blocks.dcScalers[at] << DC_SCALER_BIT);
      builder.addBlock(record, BLOCK_BYTES, tokens.bytes, blocks.starts[at], blocks.ends[at]);
    }
  }

  /**
   * With four vectors, no block starts beyond the visible picture's right or bottom edge. That changes nothing unless
   * the size is no multiple of 16, and there it is what FFmpeg does, in its encoder too.
   */
  private setVectors(coded: CodedMacroblock, luma: Reach, chroma: Reach): void {
    const { width, height } = this.picture.store;
    const { xs, ys } = this.picture.blocks;
    const vectors = this.macroblock.vectors[0];
    const slack = coded.type.vectors === 4 ? 0 : 4 * BORDER;
    const left = 16 * coded.column;
    const top = 16 * coded.row;
    let sumX = 0;
    let sumY = 0;
    for (let index = 0; index < vectors.length; index++) {
      const x = xs[BLOCKS * coded.address + index];
      const y = ys[BLOCKS * coded.address + index];
      const blockX = 2 * left + 16 * (index & 1);
      const blockY = 2 * top + 16 * (index >> 1);
      vectors[index].x = Math.min(x, 2 * width + slack - blockX);
      vectors[index].y = Math.min(y, 2 * height + slack - blockY);
      luma.include(blockX + vectors[index].x, blockY + vectors[index].y);
      sumX += x;
      sumY += y;
    }
    vectors[0].chromaX = Math.min(chromaComponent(sumX), (width & ~1) + slack - left);
    vectors[0].chromaY = Math.min(chromaComponent(sumY), (height & ~1) + slack - top);
    chroma.include(left + vectors[0].chromaX, top + vectors[0].chromaY);
  }
}
