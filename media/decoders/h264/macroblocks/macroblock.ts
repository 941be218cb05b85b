/** The macroblock layer (7.3.5). */
import { FIRST_INTRA_TYPE, I_PCM } from './elements.js';
import { InterReader } from './inter.js';
import { IntraReader } from './intra.js';
import { KIND } from './picture.js';
import { Predictions } from './predictions.js';
import { ResidualReader } from './residual.js';
import type { Slice } from './slice.js';

const QPS = 52;
const EVERYTHING_CODED = 47;

export class MacroblockReader {
  private readonly inter: InterReader;
  private readonly intra: IntraReader;
  private readonly predictions: Predictions;
  private readonly residual: ResidualReader;
  private qp: number;

  constructor(private readonly slice: Slice) {
    this.inter = new InterReader(slice);
    this.intra = new IntraReader(slice);
    this.predictions = new Predictions(slice);
    this.residual = new ResidualReader(slice);
    this.qp = slice.header.qp;
  }

  /** Reads the macroblock at the cursor into the band. Gives false if a frame that it predicts from is missing. */
  read(): boolean {
    const { header, elements, cursor, picture } = this.slice;
    picture.qps[cursor.address] = this.qp;
    if (header.type !== 'I' && elements.isSkipped()) {
      this.setKind(KIND.skipped | (header.type === 'B' ? KIND.direct : 0));
      this.inter.skip();
      return this.predictions.add();
    }
    const type = elements.macroblockType();
    const intraType = type - FIRST_INTRA_TYPE[header.type];
    if (intraType < 0) return this.readInter(type);
    if (intraType === 0) this.readIntraNxN();
    else if (intraType === I_PCM) this.readPcm();
    else this.readIntra16x16(intraType - 1);
    return true;
  }

  private readInter(type: number): boolean {
    const { header, elements } = this.slice;
    const kind = header.type === 'B' && type === 0 ? KIND.direct : 0;
    const allows8x8 = this.inter.read(type) && header.parameters.transform8x8;
    const isSound = this.predictions.add();
    const pattern = elements.codedBlockPattern(false);
    const is8x8 = allows8x8 && (pattern & 15) !== 0 && elements.transform8x8();
    this.readResidual(this.setKind(kind | (is8x8 ? KIND.transform8x8 : 0)), pattern);
    return isSound;
  }

  private readIntraNxN(): void {
    const { header, elements } = this.slice;
    const is8x8 = header.parameters.transform8x8 && elements.transform8x8();
    const kind = this.setKind(KIND.intra | KIND.nxn | (is8x8 ? KIND.transform8x8 : 0));
    this.intra.readBlocks(is8x8 ? 8 : 4);
    this.readResidual(kind, elements.codedBlockPattern(true));
  }

  /** The type counts the mode, then the chroma pattern, and then whether luma has AC coefficients (table 7-11). */
  private readIntra16x16(type: number): void {
    const kind = this.setKind(KIND.intra | KIND.intra16x16);
    this.intra.readWhole(type & 3);
    this.readResidual(kind, 16 * ((type >> 2) % 3) + (type >= 12 ? 15 : 0));
  }

  private readPcm(): void {
    const { elements, cursor, picture, band } = this.slice;
    const { address } = cursor;
    this.setKind(KIND.intra | KIND.pcm);
    band.addPcm(cursor.x, cursor.y, elements.pcmSamples());
    picture.qps[address] = 0;
    picture.patterns[address] = EVERYTHING_CODED;
    picture.codedDcs[address] = 7;
    for (const counts of picture.coefficientCounts) counts.fill(16, 16 * address, 16 * address + 16);
  }

  private readResidual(kind: number, pattern: number): void {
    const { elements, cursor, picture } = this.slice;
    picture.patterns[cursor.address] = pattern;
    if (pattern === 0 && !(kind & KIND.intra16x16)) return;
    this.qp = picture.qps[cursor.address] = (this.qp + elements.qpDelta() + QPS) % QPS;
    this.residual.read(kind, pattern, this.qp);
  }

  private setKind(kind: number): number {
    return (this.slice.picture.kinds[this.slice.cursor.address] = kind);
  }
}
