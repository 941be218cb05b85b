/** The figures that ARAM's authors give for their hand mappings. Cycles are their times at 80 MHz. */

export interface PaperContext {
  readonly name: string;
  /** The contexts of ours that do its work. */
  readonly ours: readonly string[];
  readonly area?: number;
  readonly wiringOnly?: number;
  readonly macrocellShare?: number;
  readonly cyclesPerMacroblock?: number;
}

export interface PaperDecoder {
  readonly codec: string;
  readonly arch: string;
  readonly stream: string;
  readonly cyclesPerMacroblock?: number;
  readonly contexts: readonly PaperContext[];
}

function idct(cyclesPerMacroblock?: number): PaperContext[] {
  return ['rows', 'columns'].map((pass) => ({
    name: `IDCT ${pass}`,
    ours: [`idct_${pass}`],
    area: 109,
    wiringOnly: 60,
    macrocellShare: 0.918,
    cyclesPerMacroblock: cyclesPerMacroblock && cyclesPerMacroblock / 2,
  }));
}

const SHARED_MC = { name: 'MC', ours: ['mc', 'pad'], area: 118, wiringOnly: 82, macrocellShare: 0.717 };
const FRONT = ['vld', 'h263_vld', 'iq'];
const MPEG4_VLD = ['intra_vld', 'inter_vld', 'h263_vld'];
const MPEG4_IQ = ['iq', 'predict'];

export const PAPER_DECODERS: readonly PaperDecoder[] = [
  {
    codec: 'mpeg2',
    arch: 'aram',
    stream: '720 × 480 at 6 Mbit/s',
    cyclesPerMacroblock: 1933,
    contexts: [
      { name: 'VLD/IQ', ours: FRONT, area: 138, wiringOnly: 81, macrocellShare: 0.548, cyclesPerMacroblock: 402 },
      ...idct(894),
      { ...SHARED_MC, cyclesPerMacroblock: 637 },
    ],
  },
  {
    codec: 'mpeg4',
    arch: 'aram',
    stream: 'CIF at 384 kbit/s',
    cyclesPerMacroblock: 2159,
    contexts: [
      { name: 'VLD', ours: MPEG4_VLD, area: 132, wiringOnly: 37, macrocellShare: 0.524, cyclesPerMacroblock: 206 },
      { name: 'IQ', ours: MPEG4_IQ, area: 76, wiringOnly: 18, macrocellShare: 0.837, cyclesPerMacroblock: 441 },
      ...idct(894),
      { name: 'MC', ours: ['mc', 'pad'], area: 90, wiringOnly: 66, macrocellShare: 0.718, cyclesPerMacroblock: 618 },
    ],
  },
  {
    codec: 'h263',
    arch: 'aram',
    stream: 'CIF at 384 kbit/s and 30 frames a second',
    contexts: [{ name: 'VLD/IQ', ours: FRONT, area: 110, wiringOnly: 35, macrocellShare: 0.5 }, ...idct(), SHARED_MC],
  },
  {
    codec: 'mpeg4',
    arch: 'aram-x2',
    stream: 'VGA at 7.2 Mbit/s, projected',
    cyclesPerMacroblock: 1750,
    contexts: [
      { name: 'VLD', ours: MPEG4_VLD, cyclesPerMacroblock: 642 },
      { name: 'IQ', ours: MPEG4_IQ, cyclesPerMacroblock: 244 },
      { name: 'IDCT', ours: ['idct_rows', 'idct_columns'], cyclesPerMacroblock: 494 },
      { name: 'MC', ours: ['mc', 'pad'], cyclesPerMacroblock: 370 },
    ],
  },
  {
    codec: 'mpeg2',
    arch: 'aram-x6',
    stream: '1920 × 1088 at 24 Mbit/s, projected',
    cyclesPerMacroblock: 302,
    contexts: [],
  },
];

export const PAPER_IDCT = { activeCycles: 400, area: 109, clockMHz: 80 };
export const PAPER_FIR = { activeCycles: 16, area: 76, clockMHz: 88.9 };
export const PAPER_DECODER_MHZ = 80;
