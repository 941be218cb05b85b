/** Gathers one picture's coded blocks and macroblocks into batches for the back end. */
import type { Machine } from '../../contexts/index.js';
import { ByteQueue } from './byte-queue.js';
import type { FrameStore } from './frame-store.js';
import { Macroblock, type Structure, WHOLE_FRAME } from './macroblock.js';
import { MAX_JOBS_PER_BLOCK, MotionJobs, UNCODED } from './motion-jobs.js';

/** The blocks that the `coefficients` buffer of `blocks.ara` holds. */
const SLOTS = 8;
/** The most that one launch of `mc.ara` counts. */
const MAX_JOBS = 255;

/** What stays the same through a picture. */
export interface PictureSettings {
  /** Parameters of the back end's contexts, by context and name. */
  readonly params?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** The contents of shared buffers, such as quantiser matrices. */
  readonly buffers?: Readonly<Record<string, Uint8Array>>;
}

/** The streams that the back end's contexts read. */
export interface Streams<T> {
  readonly blocks: T;
  readonly tokens: T;
  readonly jobs: T;
}

/** A picture that is ready for the back end. It is plain data, and its batches do not depend on each other. */
export interface PictureWork {
  readonly kind: 'picture';
  readonly target: number;
  readonly settings: PictureSettings;
  readonly streams: Streams<Uint8Array>;
  /** Batch `i` has the bytes of each stream from `bounds[i]` up to `bounds[i + 1]`. */
  readonly bounds: Streams<Int32Array>;
  /** For each batch, the machine's mark of the last launch that read its bits. */
  readonly marks: Int32Array;
  /** For each macroblock that has jobs, in their order: its place in the frame, and the job after its last. */
  readonly places: Uint16Array;
  readonly jobEnds: Int32Array;
  /** The frames that its jobs predict from, one bit each. */
  readonly references: number;
  /** By place in the frame, the cycles spent on reading bits. */
  readonly parseCycles: Float32Array;
  readonly macroblocks: number;
  readonly concealed: number;
}

/**
 * For each coded block of a macroblock, append its record to `blocks` and its tokens to `tokens`, and call `endBlock`.
 * Then `add` the macroblock. Do all this only once the macroblock is known to be sound.
 */
export class PictureBuilder {
  readonly blocks = new ByteQueue();
  readonly tokens = new ByteQueue();
  /** The number of macroblocks in the picture. */
  readonly size: number;
  private readonly jobs: MotionJobs;
  private readonly added: Uint8Array;
  private readonly parseCycles: Float32Array;
  private readonly places: number[] = [];
  private readonly jobEnds: number[] = [];
  private readonly marks: number[] = [];
  private readonly blockEnds = [0];
  private readonly tokenEnds = [0];
  private readonly bounds: Streams<number[]> = { blocks: [0], tokens: [0], jobs: [0] };
  /** Coded blocks and jobs: how many have been placed, and how many of those are in closed batches. */
  private placedBlocks = 0;
  private closedBlocks = 0;
  private closedJobs = 0;

  constructor(
    readonly store: FrameStore,
    readonly target: number,
    readonly structure: Structure = WHOLE_FRAME,
    private readonly machine?: Pick<Machine, 'mark'>,
  ) {
    this.size = (store.columns * store.rows) / (structure === WHOLE_FRAME ? 1 : 2);
    this.jobs = new MotionJobs(store, target, structure);
    this.added = new Uint8Array(this.size);
    this.parseCycles = new Float32Array(store.columns * store.rows);
  }

  /** Whether the address lies in the picture and has no macroblock yet. Only such a macroblock may be added. */
  lacks(address: number): boolean {
    return address >= 0 && address < this.size && this.added[address] === 0;
  }

  endBlock(): void {
    this.blockEnds.push(this.blocks.length);
    this.tokenEnds.push(this.tokens.length);
  }

  add(macroblock: Macroblock): void {
    const place = this.placeInFrame(macroblock.address);
    this.added[macroblock.address] = 1;
    this.parseCycles[place] = macroblock.cycles;
    for (let block = 0; block < 6; block++) {
      const coded = (macroblock.pattern & (32 >> block)) !== 0;
      const slotsFull = coded && this.placedBlocks - this.closedBlocks === SLOTS;
      if (slotsFull || this.jobs.count - this.closedJobs + MAX_JOBS_PER_BLOCK > MAX_JOBS) this.closeBatch();
      this.jobs.addBlock(macroblock, block, coded ? this.placedBlocks++ - this.closedBlocks : UNCODED);
    }
    this.places.push(place);
    this.jobEnds.push(this.jobs.count);
  }

  /** In place of `add`, for a macroblock whose pixels the target frame already holds. */
  keep(address: number): void {
    this.added[address] = 1;
  }

  /** Ends the picture. Macroblocks that it lacks are concealed with copies from the frame `reference`. */
  finish(reference: number, settings: PictureSettings = {}): PictureWork {
    const concealed = this.conceal(reference);
    if (this.jobs.count > this.closedJobs) this.closeBatch();
    const { blocks, tokens, jobs } = this.bounds;
    return {
      kind: 'picture',
      target: this.target,
      settings,
      streams: { blocks: this.blocks.take(), tokens: this.tokens.take(), jobs: this.jobs.queue.take() },
      bounds: { blocks: Int32Array.from(blocks), tokens: Int32Array.from(tokens), jobs: Int32Array.from(jobs) },
      marks: Int32Array.from(this.marks),
      places: Uint16Array.from(this.places),
      jobEnds: Int32Array.from(this.jobEnds),
      references: this.jobs.references,
      parseCycles: this.parseCycles,
      macroblocks: this.size,
      concealed,
    };
  }

  private conceal(reference: number): number {
    const copy = new Macroblock();
    copy.copyFrom(reference, this.structure);
    let concealed = 0;
    for (copy.address = 0; copy.address < this.size; copy.address++) {
      if (!this.lacks(copy.address)) continue;
      this.add(copy);
      concealed++;
    }
    return concealed;
  }

  private closeBatch(): void {
    this.closedBlocks = this.placedBlocks;
    this.closedJobs = this.jobs.count;
    this.marks.push(this.machine?.mark() ?? 0);
    this.bounds.blocks.push(this.blockEnds[this.placedBlocks]);
    this.bounds.tokens.push(this.tokenEnds[this.placedBlocks]);
    this.bounds.jobs.push(this.jobs.queue.length);
  }

  /** The macroblock rows of two fields take turns in the frame. */
  private placeInFrame(address: number): number {
    const { columns } = this.store;
    if (this.structure === WHOLE_FRAME) return address;
    return address + (Math.floor(address / columns) + this.structure) * columns;
  }
}
