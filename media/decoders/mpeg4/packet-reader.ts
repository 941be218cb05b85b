/** MPEG-4's video packets and macroblocks (clauses 6.2.5.2 to 6.2.7), with and without data partitioning. */
import type { Machine, ParamPort } from '../../../contexts/index.js';
import { BlockReader } from '../h263/block-reader.js';
import type { CodedMacroblock } from '../h263/coded-picture.js';
import type { Reconstruction } from '../h263/reconstruction.js';
import { readQuantiser, SegmentReader } from '../h263/segment-reader.js';
import { readVectors } from '../h263/vectors.js';
import type { BitReader } from '../common/bit-reader.js';
import type { Step } from '../common/codec.js';
import { DamageError } from '../common/errors.js';
import { BLOCKS } from '../common/macroblock.js';
import { bitsFor } from './layer-header.js';
import { bindInterVld, bindIntraVld, IntraVldTokens } from './vld.bindings.js';
import { checkHeaderExtension, type VopHeader } from './vop-header.js';

/** What closes a packet's first partition: dc_marker in an I-VOP, and motion_marker in a P-VOP. */
const PARTITION_MARKERS = {
  I: { bits: 19, value: 0b110_1011_0000_0000_0001 },
  P: { bits: 17, value: 0b1_1111_0000_0000_0001 },
};

/** The two contexts of `vld.ara`. */
export interface VldContexts {
  readonly inter: BlockReader;
  readonly intra: BlockReader;
  readonly firstPosition: ParamPort;
}

export function vldContexts(machine: Machine): VldContexts {
  const intra = bindIntraVld(machine);
  return {
    inter: new BlockReader(machine, bindInterVld(machine)),
    intra: new BlockReader(machine, intra),
    firstPosition: intra.params.first_position,
  };
}

export class PacketReader extends SegmentReader<VopHeader> {
  /** That of the packet's previous coded macroblock. */
  private runningQuantiser?: number;

  constructor(
    reader: BitReader,
    header: VopHeader,
    frames: Reconstruction,
    private readonly vld: VldContexts,
  ) {
    super(reader, header, frames);
  }

  /** A resync marker starts on a byte, with 15 + fcode zeros and a one. */
  protected findMarker(from: number): number {
    const { bytes } = this.reader;
    for (let at = bytes.indexOf(0, (from + 7) >> 3); at >= 0; at = bytes.indexOf(0, at + 1)) {
      if (bytes[at + 1] === 0 && bytes[at + 2] >> (8 - this.header.fcode) === 1) return 8 * at;
    }
    return 8 * bytes.length;
  }

  protected readSegmentHeader(): number {
    const { reader, header } = this;
    const size = this.picture.macroblocks.length;
    reader.skip(16 + header.fcode);
    const first = reader.read(bitsFor(size));
    if (first >= size) throw new DamageError(`invalid macroblock number ${first}`);
    this.quantiser = readQuantiser(reader);
    if (reader.flag()) checkHeaderExtension(reader, header);
    return first;
  }

  /** A zero, and then ones up to the end of the byte. */
  protected atPadding(): boolean {
    const bits = this.end - this.reader.position;
    return bits === 0 || (bits <= 8 && this.reader.peek(bits) === (1 << (bits - 1)) - 1);
  }

  protected *readMacroblocks(): Generator<Step> {
    this.runningQuantiser = undefined;
    if (this.header.layer.dataPartitioned) yield* this.readPartitions();
    else while (this.moreMacroblocks()) if (this.readCombined()) yield* this.frames.flush();
  }

  private readCombined(): boolean {
    const macroblock = this.readType();
    if (macroblock.skipped) return this.accept(macroblock);
    this.readPattern(macroblock);
    this.readDquant(macroblock);
    readVectors(this.reader, this.picture, macroblock, this.header.fcode);
    return this.accept(macroblock, this.readBlocks(macroblock, macroblock.separateDc, macroblock.pattern));
  }

  /** First come an I-VOP's DC values or a P-VOP's vectors, then the rest of the headers, and then the events. */
  private *readPartitions(): Generator<Step> {
    const intra = this.header.type === 'I';
    const first = this.address;
    while (!this.takePartitionMarker()) {
      const macroblock = this.readType();
      if (intra) this.readDcValues(macroblock);
      else if (!macroblock.skipped) readVectors(this.reader, this.picture, macroblock, this.header.fcode);
      this.address++;
    }
    const macroblocks = this.picture.macroblocks.slice(first, this.address);
    this.address = first;
    for (const macroblock of macroblocks) {
      if (macroblock.skipped) continue;
      this.readPattern(macroblock);
      if (!intra) this.readDcValues(macroblock);
    }
    for (const macroblock of macroblocks) {
      macroblock.earlierDc = macroblock.separateDc;
      if (this.accept(macroblock, this.readBlocks(macroblock, false, macroblock.pattern))) yield* this.frames.flush();
    }
  }

  private takePartitionMarker(): boolean {
    const { bits, value } = PARTITION_MARKERS[this.header.type];
    this.skipStuffing();
    if (this.reader.peek(bits) === value) {
      this.reader.skip(bits);
      return true;
    }
    if (this.address === this.picture.macroblocks.length || this.reader.position >= this.end) {
      throw new DamageError('the marker between partitions is missing');
    }
    return false;
  }

  private readPattern(macroblock: CodedMacroblock): void {
    macroblock.acPrediction = macroblock.type.intra && this.reader.flag();
    this.readCbpy(macroblock);
  }

  /** Also settles how intra DC values are coded, which depends on the quantiser before its change. */
  protected override readDquant(macroblock: CodedMacroblock): void {
    super.readDquant(macroblock);
    macroblock.separateDc = macroblock.type.intra && (this.runningQuantiser ?? this.quantiser) < this.header.dcVlcLimit;
    this.runningQuantiser = this.quantiser;
  }

  private readDcValues(macroblock: CodedMacroblock): void {
    this.readDquant(macroblock);
    if (!macroblock.separateDc) return;
    const { tokens } = this.readBlocks(macroblock, true, 0);
    const { dcLevels } = this.picture.blocks;
    for (let block = 0; block < BLOCKS; block++) {
      dcLevels[BLOCKS * macroblock.address + block] = IntraVldTokens.get.level(tokens, block * IntraVldTokens.bytes);
    }
  }

  private readBlocks(macroblock: CodedMacroblock, dc: boolean, pattern: number): BlockReader {
    const { vld } = this;
    const { intra } = macroblock.type;
    if (intra) vld.firstPosition.set(macroblock.separateDc && !dc ? 1 : 0);
    return (intra ? vld.intra : vld.inter).read(this.reader, macroblock, dc, pattern);
  }
}
