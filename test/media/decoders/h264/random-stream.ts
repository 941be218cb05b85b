/**
 * Seeded streams with no residual, for what x264 never writes: long-term references and every marking operation, all
 * three kinds of order count, explicit weights in B slices, direct prediction of 4 × 4 blocks, and every partition.
 */
import { Random } from '../../../../mapper/layout/random.js';
import {
  DEFAULTS,
  NON_REFERENCE_OFFSET,
  ORDER_CYCLE,
  ORDER_LSB_BITS,
  parameterSets,
  type Settings,
  Unit,
  writePcm,
} from './writer.js';

type SliceType = 'P' | 'B' | 'I';
interface Held {
  frameNum: number;
  longTerm?: number;
}

/** For each B mb_type from 1, the lists of each partition; for each sub_mb_type, its lists and its number of pieces. */
const B_TYPES = [
  '1',
  '2',
  '3',
  ...['11', '22', '12', '21', '13', '23', '31', '32', '33'].flatMap((pair) => [pair, pair]),
];
const B_SUB_LISTS = [0, 1, 2, 3, 1, 1, 2, 2, 3, 3, 1, 2, 3];
const B_SUB_PIECES = [0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 4, 4, 4];

export function randomStream(seed: number, pictures = 16, overrides: Partial<Settings> = {}): Buffer {
  const random = new Random(seed);
  const settings = {
    ...DEFAULTS,
    ...{ columns: 1 + random.below(4), rows: 1 + random.below(3), references: 1 + random.below(5) },
    ...{
      orderType: seed % 3,
      inference: random.chance(0.5),
      weightedP: random.chance(0.5),
      weightedB: random.below(3),
    },
    chromaOffsets: [random.below(25) - 12, random.below(25) - 12],
    crop: [0, random.below(4), random.below(3), random.below(4)],
    ...overrides,
  };
  const writer = new StreamWriter(random, settings);
  return Buffer.concat([parameterSets(settings), ...Array.from({ length: pictures }, () => writer.picture()).flat()]);
}

class StreamWriter {
  private held: Held[] = [];
  private frameNum = 0;
  /** Pictures since the order counts started. Each second pair is shown the other way round. */
  private index = 0;
  private wasReference = true;
  /** The last picture that dropped all references. FFmpeg keeps its old order count, so B pictures must not meet it. */
  private restarted?: Held;

  constructor(
    private readonly random: Random,
    private readonly settings: Settings,
  ) {}

  picture(): Buffer[] {
    const { random, settings, index } = this;
    const isIdr = this.held.length === 0;
    const isReference = isIdr || !this.wasReference || random.chance(0.7);
    const types: SliceType[] = this.held.some((frame) => frame === this.restarted) ? ['P'] : ['P', 'B', 'B'];
    const type = isIdr ? 'I' : random.pick(types);
    const order = 2 * (index + [0, 0, 1, -1][index % 4]);
    const lists = { I: [], P: [0], B: [0, 1] }[type];
    const counts = lists.map(() => 1 + random.below(this.held.length));
    const modifications = counts.map((count) => this.modifications(count));
    const { frameNum } = this;
    const markings = isReference && !isIdr ? this.markings() : undefined;
    const spatial = random.chance(0.5);

    const slices: Buffer[] = [];
    for (let first = 0, total = settings.columns * settings.rows; first < total;) {
      const unit = new Unit(isIdr ? 5 : 1, isReference)
        .ue(first, 'PBI'.indexOf(type), 0)
        .bits(settings.frameNumBits, frameNum);
      if (settings.interlace !== 'none') unit.flags(true, false);
      if (isIdr) unit.ue(0);
      if (settings.orderType === 0) unit.bits(ORDER_LSB_BITS, order);
      if (settings.orderType === 1) unit.se(order - expectedOrder(frameNum, isReference));
      if (type === 'B') unit.flags(spatial);
      if (type !== 'I') unit.flags(true).ue(...counts.map((count) => count - 1));
      for (const codes of modifications) unit.flags(codes.length > 0).ue(...codes);
      if (type === 'P' ? settings.weightedP : type === 'B' && settings.weightedB === 1) this.writeWeights(unit, counts);
      if (isIdr) unit.flags(false, false);
      if (markings) unit.flags(markings.length > 0).ue(...markings);
      const disable = random.pick([0, 0, 1, 2]);
      unit.se(random.below(26)).ue(disable);
      if (disable !== 1) unit.se(random.below(13) - 6, random.below(13) - 6);
      const length = random.chance(0.5) ? total - first : 1 + random.below(total - first);
      this.writeMacroblocks(unit, type, counts, length);
      slices.push(unit.finish());
      first += length;
    }
    if (isIdr) this.held.push({ frameNum });
    if (isReference) this.frameNum++;
    this.wasReference = isReference;
    this.index++;
    return slices;
  }

  private modifications(count: number): number[] {
    let before = this.frameNum;
    const codes = Array.from({ length: this.random.below(count + 1) }, () => {
      const { frameNum, longTerm } = this.random.pick(this.held);
      if (longTerm !== undefined) return [2, longTerm];
      const step = frameNum - before;
      before = frameNum;
      return step > 0 ? [1, step - 1] : [0, (-step || 2 ** this.settings.frameNumBits) - 1];
    }).flat();
    return codes.length > 0 ? [...codes, 3] : [];
  }

  /** Chooses operations, and carries them out. With none, the window slides. */
  private markings(): number[] {
    const { random, settings } = this;
    const current: Held = { frameNum: this.frameNum };
    const isShort = (frame: Held): boolean => frame.longTerm === undefined;
    const drop = (gone: (frame: Held) => boolean): Held[] => (this.held = this.held.filter((frame) => !gone(frame)));
    const back = (frame: Held): number => current.frameNum - frame.frameNum - 1;
    const codes: number[] = [];
    if (this.index % 4 === 0 && random.chance(0.2)) {
      codes.push(5);
      this.restarted = current;
      this.held = [];
      this.index = this.frameNum = current.frameNum = 0;
    } else if (random.chance(0.5) || !this.held.some(isShort)) {
      const limit = 1 + random.below(settings.references);
      codes.push(4, limit);
      drop((frame) => (frame.longTerm ?? 0) >= limit);
      const promoted = random.pick([current, ...this.held.filter(isShort)]);
      const longTerm = random.below(limit);
      if (random.chance(0.6)) {
        codes.push(...(promoted === current ? [6] : [3, back(promoted)]), longTerm);
        drop((frame) => frame.longTerm === longTerm);
        promoted.longTerm = longTerm;
      }
      const spare = this.held.filter((frame) => frame !== promoted);
      if (this.held.length === settings.references) {
        const gone = spare.length > 0 ? random.pick(spare) : promoted;
        codes.push(...(isShort(gone) ? [1, back(gone)] : [2, gone.longTerm!]));
        drop((frame) => frame === gone);
      }
    } else if (this.held.length === settings.references) {
      this.held.splice(this.held.findIndex(isShort), 1);
    }
    this.held.push(current);
    return codes.length > 0 ? [...codes, 0] : [];
  }

  private writeWeights(unit: Unit, counts: number[]): void {
    const { random } = this;
    const shifts = [0, 0].map(() => random.below(counts.length === 2 ? 7 : 8));
    unit.ue(...shifts);
    for (let entry = 0; entry < counts[0] + (counts.at(1) ?? 0); entry++) {
      shifts.forEach((shift, chroma) => {
        const isCoded = random.chance(0.7);
        unit.flags(isCoded);
        for (let plane = 0; isCoded && plane <= chroma; plane++) {
          const weight = random.chance(0.9)
            ? Math.round(2 ** shift * (0.6 + random.fraction() / 2))
            : -random.below(60);
          unit.se(
            Math.min(weight, counts.length === 2 ? 64 : 127),
            random.chance(0.9) ? random.below(21) - 10 : random.below(256) - 128,
          );
        }
      });
    }
  }

  private writeMacroblocks(unit: Unit, type: SliceType, counts: number[], length: number): void {
    const { random } = this;
    for (let left = length; left > 0; left--) {
      if (type !== 'I') {
        const run = Math.min(left, random.pick([0, 0, 0, 1, 2]));
        unit.ue(run);
        if ((left -= run) === 0) return;
      }
      if (type === 'I' || random.chance(0.15)) {
        const [level, noise] = [60 + random.below(100), random.pick([4, 12, 90])];
        writePcm(unit, { I: 25, P: 30, B: 48 }[type], () => level + random.below(noise));
      } else {
        this.writeInter(unit, type, counts);
      }
    }
  }

  private writeInter(unit: Unit, type: SliceType, counts: number[]): void {
    const { random } = this;
    const isB = type === 'B';
    const kind = random.chance(0.3) ? (isB ? 22 : 3 + random.below(2)) : random.below(isB ? 22 : 3);
    const subTypes = kind >= (isB ? 22 : 3) ? [0, 0, 0, 0].map(() => random.below(isB ? 13 : 4)) : [];
    const wholes = [...(isB ? (B_TYPES[kind - 1] ?? '') : (['1', '11', '11'][kind] ?? ''))];
    const parts = [
      ...wholes.map((lists) => ({ lists: Number(lists), pieces: 1 })),
      ...subTypes.map((sub) =>
        isB ? { lists: B_SUB_LISTS[sub], pieces: B_SUB_PIECES[sub] } : { lists: 1, pieces: [1, 2, 2, 4][sub] },
      ),
    ];
    const using = (list: number): typeof parts => parts.filter(({ lists }) => (lists >> list) & 1);
    unit.ue(kind, ...subTypes);
    counts.forEach((count, list) => {
      if (count === 1 || (!isB && kind === 4)) return;
      using(list).forEach(() => (count === 2 ? unit.flags(random.chance(0.5)) : unit.ue(random.below(count))));
    });
    counts.forEach((_, list) => {
      for (let left = 2 * using(list).reduce((sum, { pieces }) => sum + pieces, 0); left > 0; left--) {
        const reach = random.pick([0, 1, 1, 6, 6, 6, 6, 200]);
        unit.se(random.below(2 * reach + 1) - reach);
      }
    });
    unit.ue(0);
  }
}

/** expectedPicOrderCnt, as 8.2.1.2 gives it. */
function expectedOrder(frameNum: number, isReference: boolean): number {
  const frames = Array.from(
    { length: Math.max(0, frameNum - Number(!isReference)) },
    (_, k) => ORDER_CYCLE[k % ORDER_CYCLE.length],
  );
  return frames.reduce((sum, offset) => sum + offset, isReference ? 0 : NON_REFERENCE_OFFSET);
}
