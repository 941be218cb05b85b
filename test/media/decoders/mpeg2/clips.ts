/** Clips that use every tool and every code. */
import { Random } from '../../../../mapper/layout/random.js';
import { type Block, type Clip, type Coefficient, COEFFICIENT_CODES, type Macroblock, type Picture } from './clip.js';
import { predict, quantiserScale } from './model.js';

type Header = Omit<Picture, 'macroblocks'>;

const NO_BLOCKS = new Array<undefined>(6).fill(undefined);

export interface ClipShape {
  readonly mpeg1?: boolean;
  /** Frames in coding order. A capital is a frame picture, and a small letter two fields. */
  readonly types: string;
  readonly columns?: number;
  readonly rows?: number;
}

export function randomClip(seed: number, { mpeg1, types, columns = 4, rows = 4 }: ClipShape): Clip {
  const random = new Random(seed);
  const clip = { mpeg1, columns, rows, frames: [] };
  const frames = [...types].map((letter, index) => {
    const type = letter.toUpperCase() as Picture['type'];
    const firstField = random.below(2);
    const fields = letter === type ? [undefined] : [firstField, 1 - firstField];
    return fields.map((field, second) => {
      const fieldType = second && index > 0 && type === 'I' ? 'P' : type;
      const header = randomHeader(random, clip, fieldType, field, index === 0);
      return { ...header, macroblocks: new MacroblockMaker(random, clip, header).makeAll() };
    });
  });
  return { ...clip, frames };
}

function randomHeader(
  random: Random,
  { mpeg1 }: Clip,
  type: Header['type'],
  field: number | undefined,
  first: boolean,
) {
  const flag = (): boolean => random.chance(0.5);
  const matrix = (): number[] => Array.from({ length: 64 }, (_, at) => (at === 0 ? 8 : 8 + random.below(40)));
  const matrices = flag() && (first || !mpeg1) ? [matrix(), matrix()] : undefined;
  if (mpeg1) return { type, matrices, fullPel: flag() };
  return {
    type,
    field,
    matrices,
    topFieldFirst: field === undefined && flag(),
    dcPrecision: random.below(4),
    nonLinear: flag(),
    tableOne: flag(),
    alternateScan: flag(),
    concealment: flag(),
  };
}

class MacroblockMaker {
  constructor(
    private readonly random: Random,
    private readonly clip: Clip,
    private readonly header: Header,
  ) {}

  makeAll(): Macroblock[] {
    const { clip, header, random } = this;
    const made: Macroblock[] = [];
    while (made.length < (clip.columns * clip.rows) / (header.field === undefined ? 1 : 2)) {
      const column = made.length % clip.columns;
      const skips = column > 0 && column < clip.columns - 1 && random.chance(0.2);
      const macroblock = (skips && this.skippedAfter(made.at(-1)!)) || this.coded();
      if (this.staysInside(macroblock, made.length)) made.push(macroblock);
    }
    return made;
  }

  private get wholeMotion(): Macroblock['motion'] {
    return this.header.field === undefined ? 'frame' : 'field';
  }

  private still() {
    return { still: true, motion: this.wholeMotion, vectors: [[{ x: 0, y: 0, field: this.header.field }], []] };
  }

  private skippedAfter(previous: Macroblock): Macroblock | undefined {
    const { type, field } = this.header;
    const skipped = { skipped: true, scaleCode: 1, blocks: NO_BLOCKS };
    if (type === 'P') return { ...skipped, ...this.still() };
    if (previous.intra) return undefined;
    const scale = field === undefined && previous.motion === 'field' ? 2 : 1;
    const vectors = previous.vectors.map((list) => list.slice(0, 1).map(({ x, y }) => ({ x, y: scale * y, field })));
    return { ...skipped, motion: this.wholeMotion, vectors };
  }

  private coded(): Macroblock {
    const { random, header, clip } = this;
    const intra = header.type === 'I' || random.chance(0.03);
    const scaleCode = 1 + random.below(31);
    const density = intra ? 1 : random.pick([0, 0.5]);
    const blocks = NO_BLOCKS.map(() => (random.chance(density) ? this.block(intra, scaleCode) : undefined));
    const common = {
      intra,
      scaleCode,
      blocks,
      fieldDct: !clip.mpeg1 && header.field === undefined && random.chance(0.5),
    };
    if (intra) return { ...common, ...this.moving(this.wholeMotion, [header.concealment === true, false]) };
    if (header.type === 'P' && blocks.some(Boolean) && random.chance(0.05)) return { ...common, ...this.still() };
    const motions: Macroblock['motion'][] = header.field === undefined ? ['frame', 'field'] : ['field', '16x8'];
    const motion = clip.mpeg1
      ? 'frame'
      : random.pick(header.type === 'P' ? [...motions, 'dual-prime' as const] : motions);
    const directions = header.type === 'P' ? 1 : 1 + random.below(3);
    return { ...common, ...this.moving(motion, [(directions & 1) !== 0, (directions & 2) !== 0]) };
  }

  private moving(motion: Macroblock['motion'], directions: readonly boolean[]) {
    const { random, header } = this;
    const reach = random.pick([3, 15]);
    const component = (): number => (random.below(2 * reach + 1) - reach) * (header.fullPel ? 2 : 1);
    const vector = () => ({ x: component(), y: component(), field: motion === 'frame' ? undefined : random.below(2) });
    const count = motion === '16x8' || (motion === 'field' && header.field === undefined) ? 2 : 1;
    const vectors = directions.map((used) => Array.from({ length: used ? count : 0 }, vector));
    return {
      motion,
      vectors,
      dmv: motion === 'dual-prime' ? { x: random.below(3) - 1, y: random.below(3) - 1 } : undefined,
    };
  }

  /** Levels are kept to what pictures can hold. */
  private block(intra: boolean, scaleCode: number): Block {
    const { random, header } = this;
    const largest = Math.ceil(60 / quantiserScale(header, scaleCode));
    const coefficients: Coefficient[] = [];
    for (let free = intra ? 63 : 64; free > 0 && coefficients.length < 5;) {
      const run = random.below(random.chance(0.7) ? Math.min(free, 4) : free);
      coefficients.push({ run, level: random.pick([-1, 1]) * (1 + random.below(largest)) });
      free -= run + 1;
    }
    return { dc: intra ? random.below(256 << (header.dcPrecision ?? 0)) : undefined, coefficients };
  }

  private staysInside(macroblock: Macroblock, address: number): boolean {
    const { clip } = this;
    let inside = true;
    const check = (_s: number, plane: number, x: number, line: number): number => {
      const size = plane === 0 ? 16 : 8;
      inside &&= x >= 0 && x < size * clip.columns && line >= 0 && line < size * clip.rows;
      return 0;
    };
    predict(clip, { ...this.header, macroblocks: [] }, macroblock, address, check, () => {});
    return inside;
  }
}

/** Intra pictures that hold each row of the block layer's tables with both signs, and escapes of every kind. */
function everyCodeClip(mpeg1: boolean): Clip {
  const escapes = [41, 63, 64, 65, 127, 128, 129, 200, 255, ...(mpeg1 ? [] : [256, 511])];
  const levels = [
    ...COEFFICIENT_CODES[0].map(({ values: [run, level] }) => ({ run, level })),
    ...escapes.map((level) => ({ run: 0, level })),
    ...[32, 33, 48, 62].map((run) => ({ run, level: 1 })),
  ];
  const coefficients = levels.flatMap(({ run, level }) => [level, -level].map((signed) => ({ run, level: signed })));
  const picture = (tableOne: boolean, dcPrecision: number, block: (index: number) => Block): Picture[] => {
    const macroblocks = Array.from({ length: 44 }, (_, address): Macroblock => {
      const blocks = NO_BLOCKS.map((_, index) => block(6 * address + index));
      const largest = Math.max(1, ...blocks.flatMap((made) => made.coefficients.map(({ level }) => Math.abs(level))));
      const scaleCode = Math.max(1, Math.min(31, Math.floor(250 / largest)));
      return { intra: true, motion: 'frame', vectors: [[], []], scaleCode, blocks };
    });
    return [{ type: 'I', tableOne, dcPrecision, macroblocks }];
  };
  const withLevels = (index: number): Block => ({ dc: 128, coefficients: coefficients.slice(index, index + 1) });
  const dcBits = mpeg1 ? 8 : 11;
  // Every other macroblock returns to 0, so that each size of differential comes with both signs.
  const withDc = (index: number): Block => {
    const address = Math.floor(index / 6);
    return { dc: address % 2 === 0 ? 0 : 2 ** (1 + ((address >> 1) % dcBits)) - 1, coefficients: [] };
  };
  const frames = [picture(false, 0, withLevels), picture(false, dcBits - 8, withDc)];
  return { mpeg1, columns: 22, rows: 2, frames: mpeg1 ? frames : [...frames, picture(true, 0, withLevels)] };
}

/** A P picture with every coded_block_pattern, and one with every address increment and their escape. */
function everyHeaderCodeClip(): Clip {
  const base = randomClip(1, { types: 'I', columns: 36, rows: 2 });
  const still = { still: true, motion: 'frame', vectors: [[{ x: 0, y: 0 }], []], scaleCode: 10 } as const;
  const coded = (pattern: number): Macroblock => ({
    ...still,
    blocks: NO_BLOCKS.map((_, k) => (pattern & (32 >> k) ? { coefficients: [{ run: k, level: 1 }] } : undefined)),
  });
  const skipped: Macroblock = { ...still, skipped: true, blocks: NO_BLOCKS };
  const row = (increment: number): Macroblock[] =>
    Array.from({ length: 36 }, (_, column) => ([0, increment, 35].includes(column) ? coded(33) : skipped));
  const pictures = [
    Array.from({ length: 72 }, (_, address) => coded(1 + (address % 63))),
    ...Array.from({ length: 9 }, (_, k) => [...row(2 * k), ...row(2 * k + 1)]),
  ];
  return { ...base, frames: [...base.frames, ...pictures.map((macroblocks) => [{ type: 'P' as const, macroblocks }])] };
}

export const CLIPS: Readonly<Record<string, (seed: number) => Clip>> = {
  'frame pictures': (seed) => randomClip(seed, { types: 'IPPB' }),
  'field pictures': (seed) => randomClip(seed, { types: 'ipbi' }),
  'frame and field pictures in turn': (seed) => randomClip(seed, { types: 'IpBPb' }),
  'MPEG-1': (seed) => randomClip(seed, { mpeg1: true, types: 'IPBP' }),
};

export const TABLE_CLIPS: Readonly<Record<string, () => Clip>> = {
  "MPEG-2's block codes": () => everyCodeClip(false),
  "MPEG-1's block codes": () => everyCodeClip(true),
  'the macroblock header codes': everyHeaderCodeClip,
};
