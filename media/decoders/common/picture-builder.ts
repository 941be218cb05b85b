/** Gathers one picture's coded blocks and macroblocks into batches for the back end. */
import type { Machine } from '../../../contexts/index.js';
import { ByteQueue } from './byte-queue.js';
import type { FrameStore } from './frame-store.js';
import { IntList } from './int-list.js';
import { BLOCKS, Macroblock, patternBit, type Structure, WHOLE_FRAME } from './macroblock.js';
import { MAX_JOBS_PER_BLOCK, MotionJobs, UNCODED } from './motion-jobs.js';
import type { PictureSettings, PictureWork, Streams } from './picture-work.js';

/** The blocks that the `coefficients` buffer of `blocks.ara` holds. */
const SLOTS = 8;
/** The most that one launch of `mc.ara` counts. */
const MAX_JOBS = 255;

/**
 * One of these serves every picture of a size. After `begin`, call `addBlock` for each coded block of a macroblock, and
 * then `add` the macroblock. Do so only once the macroblock is known to be sound.
 */
export class PictureBuilder {
  /** The number of macroblocks in the picture. */
  size = 0;
  private target = 0;
  private structure: Structure = WHOLE_FRAME;
  private readonly blocks = new ByteQueue();
  private readonly tokens = new ByteQueue();
  private readonly jobs: MotionJobs;
  private readonly added: Uint8Array;
  private readonly parseCycles: Float32Array;
  private readonly places = new IntList();
  private readonly jobEnds = new IntList();
  private readonly marks = new IntList();
  private readonly bounds: Streams<IntList> = { blocks: new IntList(), tokens: new IntList(), jobs: new IntList() };
  /** Where each coded block of the macroblock being added begins, in `blocks` and in `tokens`. */
  private readonly blockStarts = new Int32Array(BLOCKS + 1);
  private readonly tokenStarts = new Int32Array(BLOCKS + 1);
  private codedBlocks = 0;
  /** Tokens that are yet to be copied. Those of a macroblock mostly lie together, and are copied at once. */
  private readonly pending = { source: this.tokens.bytes as Uint8Array, start: 0, end: 0 };
  /** The slots that the open batch has filled, and the jobs before its first. */
  private usedSlots = 0;
  private closedJobs = 0;

  constructor(
    readonly store: FrameStore,
    private readonly machine?: Pick<Machine, 'mark'>,
  ) {
    this.jobs = new MotionJobs(store);
    this.added = new Uint8Array(store.columns * store.rows);
    this.parseCycles = new Float32Array(store.columns * store.rows);
  }

  /** The picture before it must have been finished. */
  begin(target: number, structure: Structure = WHOLE_FRAME): this {
    this.target = target;
    this.structure = structure;
    this.size = this.added.length / (structure === WHOLE_FRAME ? 1 : 2);
    this.jobs.begin(target, structure);
    this.added.fill(0);
    this.parseCycles.fill(0);
    this.usedSlots = this.closedJobs = this.blockStarts[0] = this.tokenStarts[0] = 0;
    for (const list of Object.values(this.bounds)) list.push(0);
    return this;
  }

  /** Whether the address lies in the picture and has no macroblock yet. Only such a macroblock may be added. */
  lacks(address: number): boolean {
    return address >= 0 && address < this.size && this.added[address] === 0;
  }

  /** `record` has `size` bytes for the `blocks` stream. The tokens must stay as they are until `add`. */
  addBlock(record: number, size: number, tokens: Uint8Array, start: number, end: number): void {
    const { pending } = this;
    if (tokens !== pending.source || start !== pending.end) {
      this.copyPending();
      pending.source = tokens;
      pending.start = start;
    }
    pending.end = end;
    this.blocks.appendWord(record, size);
    this.blockStarts[++this.codedBlocks] = this.blocks.length;
    this.tokenStarts[this.codedBlocks] = this.tokens.length + end - pending.start;
  }

  add(macroblock: Macroblock): void {
    const { jobs } = this;
    const place = this.placeInFrame(macroblock.address);
    this.added[macroblock.address] = 1;
    this.parseCycles[place] = macroblock.cycles;
    this.copyPending();
    jobs.moveTo(macroblock);
    for (let block = 0, placed = 0; block < BLOCKS; block++) {
      const coded = (macroblock.pattern & patternBit(block)) !== 0;
      const slotsFull = coded && this.usedSlots === SLOTS;
      if (slotsFull || jobs.count - this.closedJobs + MAX_JOBS_PER_BLOCK > MAX_JOBS) this.closeBatch(placed);
      jobs.addBlock(macroblock, block, coded ? this.usedSlots++ : UNCODED);
      if (coded) placed++;
    }
    this.codedBlocks = 0;
    this.blockStarts[0] = this.blocks.length;
    this.tokenStarts[0] = this.tokens.length;
    this.places.push(place);
    this.jobEnds.push(jobs.count);
  }

  /** In place of `add`, for a macroblock whose pixels the target frame already holds. */
  keep(address: number): void {
    this.added[address] = 1;
  }

  /** Ends the picture. Macroblocks that it lacks are concealed with copies from the frame `reference`. */
  finish(reference: number, settings: PictureSettings = {}): PictureWork {
    const concealed = this.conceal(reference);
    if (this.jobs.count > this.closedJobs) this.closeBatch(0);
    const { blocks, tokens, jobs } = this.bounds;
    return {
      kind: 'picture',
      target: this.target,
      settings,
      streams: { blocks: this.blocks.take(), tokens: this.tokens.take(), jobs: this.jobs.queue.take() },
      bounds: { blocks: blocks.take(), tokens: tokens.take(), jobs: jobs.take() },
      marks: this.marks.take(),
      places: this.places.take(),
      jobEnds: this.jobEnds.take(),
      parseCycles: this.parseCycles,
      macroblocks: this.size,
      concealed,
    };
  }

  private copyPending(): void {
    const { pending } = this;
    if (pending.end > pending.start) this.tokens.append(pending.source, pending.start, pending.end);
    pending.start = pending.end;
  }

  private conceal(reference: number): number {
    let concealed = 0;
    let copy: Macroblock | undefined;
    for (let address = -1; (address = this.added.indexOf(0, address + 1)) >= 0 && address < this.size; concealed++) {
      copy ??= new Macroblock();
      copy.copyFrom(reference, this.structure);
      copy.address = address;
      this.add(copy);
    }
    return concealed;
  }

  /** The batch ends after `placed` of the coded blocks of the macroblock being added. */
  private closeBatch(placed: number): void {
    this.usedSlots = 0;
    this.closedJobs = this.jobs.count;
    this.marks.push(this.machine?.mark() ?? 0);
    this.bounds.blocks.push(this.blockStarts[placed]);
    this.bounds.tokens.push(this.tokenStarts[placed]);
    this.bounds.jobs.push(this.jobs.queue.length);
  }

  /** The macroblock rows of two fields take turns in the frame. */
  private placeInFrame(address: number): number {
    const { columns } = this.store;
    if (this.structure === WHOLE_FRAME) return address;
    return address + (Math.floor(address / columns) + this.structure) * columns;
  }
}
