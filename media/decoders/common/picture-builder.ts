/** Gathers a picture's macroblocks and coded blocks into shares for the back end. */
import type { Machine } from '../../../contexts/index.js';
import { IdctColumnsPlaces } from '../idct/sparse-idct.bindings.js';
import { ByteQueue } from './byte-queue.js';
import type { Step } from './codec.js';
import { CB, CR, type FrameStore, LUMA, PITCH_UNIT, planeAddress } from './frame-store.js';
import { IntList } from './int-list.js';
import { BLOCKS, Macroblock, type Structure, WHOLE_FRAME } from './macroblock.js';
import { MotionJobs } from './motion-jobs.js';
import { blocksInBatch, type PictureSettings, type Share } from './share.js';

const MAX_TOKEN_BYTES = 16_000;
/** The most that one macroblock has: 64 tokens of 3 bytes a block. */
const MACROBLOCK_TOKEN_BYTES = BLOCKS * 64 * 3;
/** Each share pays for loading an empty array, but large ones would leave threads and copies of the decoder idle. */
const SHARE_MACROBLOCKS = 256;

export interface PictureTarget {
  readonly frame: number;
  readonly structure?: Structure;
  readonly settings?: PictureSettings;
  readonly cycleMap?: Float32Array;
}

/**
 * One of these serves every picture of a size. After `begin`, `add` each sound macroblock and its coded blocks, in any
 * order. Between macroblocks, `take` a share whenever the builder `isFull`.
 */
export class PictureBuilder {
  /** The number of macroblocks in the picture. */
  size = 0;
  /** The codec appends the record and the tokens of each block that it adds. */
  readonly blocks = new ByteQueue();
  readonly tokens = new ByteQueue();
  /** Bytes of tokens that the codec holds elsewhere, or has held for this share. */
  otherTokenBytes = 0;
  /** The most that one macroblock adds to those that wait. A codec that holds its tokens twice doubles it. */
  macroblockTokenBytes = MACROBLOCK_TOKEN_BYTES;
  private target: PictureTarget = { frame: 0 };
  private structure: Structure = WHOLE_FRAME;
  private readonly jobs: MotionJobs;
  private readonly added: Uint8Array;
  private readonly slots: number;
  /** Each copy of the decoder has a share in hand. */
  private readonly copies: number;
  private readonly places = new ByteQueue();
  private readonly place = IdctColumnsPlaces.blank();
  private readonly tokenEnds = new IntList();
  private readonly jobOwners = new IntList();
  private readonly blockOwners = new IntList();
  private origins: readonly number[] = [];
  /** Of the open share. */
  private macroblockCount = 0;
  private blockCount = 0;
  private tokenEnd = 0;
  private alongside = false;

  constructor(
    readonly store: FrameStore,
    readonly machine: Machine,
  ) {
    this.jobs = new MotionJobs(store);
    this.added = new Uint8Array(store.columns * store.rows);
    this.slots = blocksInBatch(machine);
    this.copies = machine.copies;
  }

  get isFull(): boolean {
    const tokenBytes = this.tokens.length + this.otherTokenBytes + this.macroblockTokenBytes;
    return this.copies * this.macroblockCount >= SHARE_MACROBLOCKS || this.copies * tokenBytes > MAX_TOKEN_BYTES;
  }

  /** The picture before it must have been finished. */
  begin(target: PictureTarget): this {
    this.target = target;
    this.structure = target.structure ?? WHOLE_FRAME;
    this.size = this.added.length / (this.structure === WHOLE_FRAME ? 1 : 2);
    this.origins = [LUMA, CB, CR].map((plane) => planeAddress(this.store, target.frame, plane));
    this.jobs.begin(target.frame, this.structure);
    this.added.fill(0);
    this.alongside = false;
    return this;
  }

  /** Whether the address lies in the picture and has no macroblock yet. To replace one, first `fence` it off. */
  lacks(address: number): boolean {
    return address >= 0 && address < this.size && this.added[address] === 0;
  }

  add(macroblock: Macroblock): void {
    const { jobs } = this;
    const { address, cycles } = macroblock;
    const first = jobs.count;
    this.added[address] = 1;
    this.macroblockCount++;
    jobs.add(macroblock);
    if (!this.target.cycleMap) return;
    this.addCycles(address, cycles);
    for (let job = first; job < jobs.count; job++) this.jobOwners.push(this.placeInFrame(address));
  }

  /** Adds block 0 to 5 of a macroblock, which has the next `tokenBytes` of `tokens`. */
  addBlock(address: number, block: number, tokenBytes: number, intra: boolean, fieldDct = false): void {
    const { place, structure } = this;
    const { columns, stride } = this.store;
    const row = (address / columns) | 0;
    const column = address - row * columns;
    const isLuma = block < 4;
    const x = isLuma ? 16 * column + 8 * (block & 1) : 8 * column;
    const y = isLuma ? 16 * row + (fieldDct ? 1 : 8) * (block >> 1) : 8 * row;
    const line = structure === WHOLE_FRAME ? y : 2 * y + structure;
    place.address = this.origins[isLuma ? LUMA : block - 3] + line * stride + x;
    place.pitch = ((structure !== WHOLE_FRAME || (isLuma && fieldDct) ? 2 : 1) * stride) / PITCH_UNIT;
    place.intra = intra ? 1 : 0;
    const at = this.places.extend(IdctColumnsPlaces.bytes);
    IdctColumnsPlaces.pack(this.places.bytes, at, place);
    this.tokenEnd += tokenBytes;
    if (++this.blockCount % this.slots === 0) this.tokenEnds.push(this.tokenEnd);
    if (this.target.cycleMap) this.blockOwners.push(this.placeInFrame(address));
  }

  /** Notes what the front end has spent on a macroblock. */
  addCycles(address: number, cycles: number): void {
    if (this.target.cycleMap) this.target.cycleMap[this.placeInFrame(address)] += cycles;
  }

  /** In place of `add`, for a macroblock whose pixels the target frame already holds. */
  keep(address: number): void {
    this.added[address] = 1;
  }

  /** The next share waits for all that come before it. */
  fence(): void {
    this.alongside = false;
  }

  /** Closes the open share, and gives it unless it is empty. */
  *take(): Generator<Share> {
    if (this.macroblockCount === 0) return;
    const { jobs, alongside, target } = this;
    if (this.blockCount % this.slots !== 0) this.tokenEnds.push(this.tokenEnd);
    const tokenBytes = this.copies * (this.tokens.length + this.otherTokenBytes);
    const { readsGrey } = jobs;
    const data = { settings: target.settings ?? {}, stride: this.store.stride, readsGrey, cycleMap: target.cycleMap };
    const arrays = {
      jobs: jobs.take(),
      blocks: this.blocks.take(),
      tokens: this.tokens.take(),
      tokenEnds: this.tokenEnds.take(),
      places: this.places.take(),
      jobOwners: this.jobOwners.take(),
      blockOwners: this.blockOwners.take(),
    };
    this.macroblockCount = this.blockCount = this.tokenEnd = this.otherTokenBytes = 0;
    this.alongside = true;
    yield { kind: 'work', data, arrays, tokenBytes, alongside };
  }

  /** Ends the picture. It conceals the macroblocks that it lacks with copies from `reference`, and counts them. */
  *finish(reference: number): Generator<Step, number> {
    let concealed = 0;
    let copy: Macroblock | undefined;
    for (let address = -1; (address = this.added.indexOf(0, address + 1)) >= 0 && address < this.size; concealed++) {
      copy ??= new Macroblock();
      copy.copyFrom(reference, this.structure);
      copy.address = address;
      this.add(copy);
      if (this.isFull) yield* this.take();
    }
    yield* this.take();
    yield { kind: 'picture', macroblocks: this.size, concealed };
    return concealed;
  }

  /** The macroblock rows of two fields take turns in the frame. */
  private placeInFrame(address: number): number {
    const { columns } = this.store;
    if (this.structure === WHOLE_FRAME) return address;
    return address + (Math.floor(address / columns) + this.structure) * columns;
  }
}
