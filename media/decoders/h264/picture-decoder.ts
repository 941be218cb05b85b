/** Reads the slices of one picture after another into bands, conceals what they lack, and yields the work. */
import type { Machine } from '../../../contexts/index.js';
import type { Step } from '../common/codec.js';
import { DamageError, damageIn } from '../common/errors.js';
import type { GolombReader } from './headers/golomb.js';
import type { SliceHeader } from './headers/slice-header.js';
import type { CavlcPorts } from './kernels/h264-cavlc.bindings.js';
import { CabacBlocks } from './macroblocks/cabac-blocks.js';
import { CabacElements } from './macroblocks/cabac.js';
import { CavlcElements, openCavlc } from './macroblocks/cavlc.js';
import { Cursor } from './macroblocks/cursor.js';
import { MacroblockReader } from './macroblocks/macroblock.js';
import { MISSING, Picture } from './macroblocks/picture.js';
import type { Slice } from './macroblocks/slice.js';
import { findEdges } from './macroblocks/strengths.js';
import type { Layout } from './pictures/layout.js';
import type { Reference, References } from './pictures/references.js';
import { SINGLE } from './pictures/weights.js';
import type { Reconstruction } from './reconstruction/back-end.js';
import { Band, type BandArrays } from './reconstruction/band.js';
import { type Edges, emptyEdges } from './reconstruction/edges.js';

export class PictureDecoder {
  /** The first fault of the current picture. */
  damage?: string;
  /** Its macroblocks that are made up, or predicted from a frame that is missing. */
  concealed = 0;
  private readonly picture: Picture;
  private readonly band: Band;
  private readonly edges: Edges;
  private readonly cavlc: CavlcPorts;
  private readonly cabac: CabacBlocks;
  private frame!: Reference;
  private cycleMap?: Float32Array;
  /** The macroblock that is being read. */
  private reading = MISSING;
  /** That of the frame before, which conceals for an IDR picture. It may be the picture's own. */
  private lastSlot?: number;

  constructor(
    private readonly machine: Machine,
    private readonly layout: Layout,
    private readonly references: References,
  ) {
    this.picture = new Picture(layout.columns, layout.rows);
    this.band = new Band(layout);
    this.edges = emptyEdges(this.picture.size);
    this.cavlc = openCavlc(machine);
    this.cabac = new CabacBlocks(machine);
  }

  begin(frame: Reference, cycleMap: Float32Array | undefined): void {
    this.frame = frame;
    this.cycleMap = cycleMap;
    this.damage = undefined;
    this.concealed = 0;
    this.picture.begin(frame.slot);
  }

  /** Reads a slice's data up to its end, or to the first macroblock with damage. */
  *readSlice(header: SliceHeader, reader: GolombReader): Generator<Step> {
    const { band } = this;
    const { weightScale } = header.parameters;
    if (weightScale.some((weight, k) => weight !== band.weightScale[k])) yield* this.flushBand();
    band.weightScale = weightScale;
    const damage = yield* damageIn(this.readData(header, reader));
    if (!damage) return;
    this.damage ??= damage;
    band.dropMacroblock();
    if (this.reading !== MISSING) this.picture.forget(this.reading);
    this.reading = MISSING;
  }

  /** Conceals the macroblocks that no slice gave, from the latest reference or with grey, and filters the picture. */
  *finish(): Generator<Step> {
    const { picture, band, edges } = this;
    const source = this.references.frames.at(-1)?.slot ?? this.lastSlot;
    for (let address = 0; address < picture.size; address++) {
      if (picture.has(address)) continue;
      const [x, y] = [16 * (address % picture.columns), 16 * Math.floor(address / picture.columns)];
      if (source === undefined) band.addGrey(x, y);
      else if (source !== this.frame.slot) band.addPrediction(x, y, 16, 16, source, 0, SINGLE);
      band.endMacroblock();
      this.countConcealed('slices are missing');
      if (band.isFull) yield* this.flushBand();
    }
    yield* this.flushBand();
    if (findEdges(picture, edges)) yield* this.inPlanes(() => edges, 0);
    this.lastSlot = this.frame.slot;
  }

  private *readData(header: SliceHeader, reader: GolombReader): Generator<Step> {
    const { picture, band, frame } = this;
    const cursor = new Cursor(picture, picture.headers.length);
    const elements = header.parameters.cabac
      ? new CabacElements(reader, header, cursor, this.cabac)
      : new CavlcElements(reader, header.type, cursor, this.cavlc, this.machine);
    const lists = this.references.lists(header, frame.order);
    const slice: Slice = { header, picture, order: frame.order, lists, cursor, elements, band };
    const macroblocks = new MacroblockReader(slice);
    for (let address = header.firstMacroblock, ends = false; !ends; address++) {
      ends = this.readMacroblock(slice, macroblocks, address);
      reader.chargeFields(this.machine);
      if (band.isFull) yield* this.flushBand();
    }
  }

  /** Gives whether the slice ends with it. */
  private readMacroblock({ header, cursor, elements }: Slice, macroblocks: MacroblockReader, address: number): boolean {
    const { picture, cycleMap } = this;
    if (address === picture.size) throw new DamageError('a slice goes on past the end of its picture');
    if (picture.has(address)) throw new DamageError('slices overlap');
    const cyclesBefore = cycleMap ? this.machine.cycles : 0;
    cursor.moveTo((this.reading = address));
    const isSound = macroblocks.read();
    const ends = elements.endsSlice();
    this.reading = MISSING;
    picture.headers[picture.slices[address]] = header;
    this.band.endMacroblock();
    if (!isSound) this.countConcealed('a reference frame is missing');
    if (cycleMap) cycleMap[address] += this.machine.cycles - cyclesBefore;
    return ends;
  }

  private countConcealed(cause: string): void {
    this.damage ??= cause;
    this.concealed++;
  }

  private *flushBand(): Generator<Step> {
    const { band } = this;
    if (band.macroblocks > 0) yield* this.inPlanes((chroma) => band.arrays(chroma), band.tokenBytes);
    band.clear();
  }

  /** Both halves add to the cycle map, so they take turns if there is one. */
  private *inPlanes(arraysOf: (chroma: boolean) => BandArrays | Edges, tokenBytes: number): Generator<Reconstruction> {
    const { layout, frame, cycleMap } = this;
    for (const chroma of [false, true]) {
      const data = { layout, slot: frame.slot, chroma, cycleMap };
      yield { kind: 'work', data, arrays: arraysOf(chroma), tokenBytes, alongside: chroma && !cycleMap };
    }
  }
}
