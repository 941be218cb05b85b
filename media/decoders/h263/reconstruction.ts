/** Turns coded macroblocks into work for the back end. Each picture is predicted from the last, so two frames take turns. */
import type { Machine } from '../../../contexts/index.js';
import type { CodecHost, Show, Step } from '../common/codec.js';
import { frameStore, GREY_FRAME, placesOf } from '../common/frame-store.js';
import { BLOCKS, Macroblock, patternBit } from '../common/macroblock.js';
import { PictureBuilder } from '../common/picture-builder.js';
import type { Launches, PictureSettings } from '../common/share.js';
import type { BlockReader } from './block-reader.js';
import { Reach } from './borders.js';
import { type CodedMacroblock, CodedPicture } from './coded-picture.js';
import { IqBlocks } from './iq.bindings.js';
import { chromaComponent } from './vectors.js';

/** A block that lies further out than this reads the same pixels as it would here. */
const BORDER = 16;

/** The step of an intra block's DC level. H.263 has no other. */
const PLAIN_DC_SCALER = 8;

/** Takes the blocks of intra macroblocks, where they need more work before IQ. */
export interface IntraStage {
  add(macroblock: CodedMacroblock, blocks: BlockReader): void;
  /** Adds them all to the builder. */
  flush(): void;
}

/** The frames of a run of pictures of one size. */
export class Reconstruction {
  readonly picture: CodedPicture;
  readonly builder: PictureBuilder;
  intraStage?: IntraStage;
  /** The frames of the picture being built, or else of the latest. */
  private target = GREY_FRAME;
  private reference = GREY_FRAME;
  private cycleMap?: Float32Array;
  private reaches: readonly Reach[] = [];
  private readonly macroblock = new Macroblock();
  private readonly record = { ...IqBlocks.blank(), dc_scaler: PLAIN_DC_SCALER };
  /** By macroblock, whether both frames hold the same pixels. Skipping such a one again needs no copy. */
  private readonly alike: Uint8Array;

  /** Throws if the size is past the limit. */
  constructor(
    width: number,
    height: number,
    machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.picture = new CodedPicture(frameStore(width, height, { border: BORDER }));
    this.builder = new PictureBuilder(this.picture.store, machine);
    this.alike = new Uint8Array(this.picture.macroblocks.length);
  }

  hasSize(width: number, height: number): boolean {
    return this.picture.store.width === width && this.picture.store.height === height;
  }

  get hasPicture(): boolean {
    return this.target !== GREY_FRAME;
  }

  /** What a `Show` needs of the latest picture. */
  get latest(): Pick<Show, 'kind' | 'places' | 'macroblockCycles'> {
    return { kind: 'show', places: placesOf(this.picture.store, this.target), macroblockCycles: this.cycleMap };
  }

  begin(settings?: PictureSettings): void {
    const { store, macroblocks } = this.picture;
    [this.reference, this.target] = [this.target, this.target === 0 ? 1 : 0];
    this.cycleMap = this.host.cycleMap(macroblocks.length);
    this.builder.begin({ frame: this.target, settings, cycleMap: this.cycleMap });
    this.reaches = [new Reach(store, true), new Reach(store, false)];
    for (const vector of this.macroblock.vectors[0]) vector.frame = this.reference;
  }

  /** Adds a sound macroblock. Unless it is skipped, `blocks` has just read its tokens. */
  add(coded: CodedMacroblock, blocks?: BlockReader): void {
    const { macroblock, builder, alike } = this;
    const { address, skipped, type } = coded;
    if (skipped && alike[address]) return builder.keep(address);
    alike[address] = skipped && this.reference !== GREY_FRAME ? 1 : 0;
    macroblock.address = address;
    macroblock.cycles = coded.cycles;
    macroblock.partition = type.vectors === 4 ? 'quarters' : 'whole';
    macroblock.predictions = type.intra ? 0 : 1;
    if (!type.intra) this.setVectors(coded, this.reaches[0], this.reaches[1]);
    builder.add(macroblock);
    if (blocks && type.intra && this.intraStage) this.intraStage.add(coded, blocks);
    else if (blocks) this.addBlocks(coded, blocks);
  }

  /** Gives the work for the macroblocks so far. */
  *flush(): Generator<Step> {
    this.intraStage?.flush();
    const launches = this.reference === GREY_FRAME ? [] : this.reaches.flatMap((reach) => reach.sides(this.reference));
    if (launches.length > 0) {
      const data: Launches = { context: 'pad', stride: this.picture.store.stride, launches };
      yield { kind: 'work', data, arrays: {} };
      this.builder.fence();
    }
    yield* this.builder.take();
  }

  /** Ends the picture, and conceals what it lacks. */
  *finish(): Generator<Step> {
    yield* this.flush();
    yield* this.builder.finish(this.reference);
  }

  private addBlocks({ address, quantiser, type }: CodedMacroblock, blocks: BlockReader): void {
    const { builder, record } = this;
    record.quantiser = quantiser;
    record.intra = type.intra ? 1 : 0;
    let end = 0;
    for (let block = 0, coded = 0; block < BLOCKS; block++) {
      if ((blocks.pattern & patternBit(block)) === 0) continue;
      const [at, bytes] = [builder.blocks.extend(IqBlocks.bytes), blocks.bytesOf(coded++)];
      IqBlocks.pack(builder.blocks.bytes, at, record);
      builder.addBlock(address, block, bytes, type.intra);
      end += bytes;
    }
    if (end > 0) builder.tokens.append(blocks.tokens, 0, end);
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
