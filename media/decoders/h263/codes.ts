/** The codes of a macroblock's header. MPEG-4 took them over from H.263. */
import { PrefixCode } from '../common/prefix-code.js';

export interface MacroblockType {
  readonly intra: boolean;
  readonly changesQuantiser: boolean;
  readonly vectors: 0 | 1 | 4;
}

/** A macroblock's type, and which of its chroma blocks are coded. */
export interface Mcbpc {
  readonly type: MacroblockType;
  readonly cbpc: number;
}

export const INTER: MacroblockType = { intra: false, changesQuantiser: false, vectors: 1 };
const INTER_Q: MacroblockType = { intra: false, changesQuantiser: true, vectors: 1 };
const INTER_4V: MacroblockType = { intra: false, changesQuantiser: false, vectors: 4 };
const INTRA: MacroblockType = { intra: true, changesQuantiser: false, vectors: 0 };
const INTRA_Q: MacroblockType = { intra: true, changesQuantiser: true, vectors: 0 };

function mcbpc(type: MacroblockType, cbpc: number): Mcbpc {
  return { type, cbpc };
}

/** Both MCBPC tables also have this code, `0000 0000 1`, which stands for no macroblock. */
export const STUFFING = { bits: 9, value: 1 };

/** For I pictures. */
export const INTRA_MCBPC = new PrefixCode('MCBPC', [
  ['1', mcbpc(INTRA, 0b00)],
  ['001', mcbpc(INTRA, 0b01)],
  ['010', mcbpc(INTRA, 0b10)],
  ['011', mcbpc(INTRA, 0b11)],
  ['0001', mcbpc(INTRA_Q, 0b00)],
  ['0000 01', mcbpc(INTRA_Q, 0b01)],
  ['0000 10', mcbpc(INTRA_Q, 0b10)],
  ['0000 11', mcbpc(INTRA_Q, 0b11)],
]);

/** For P pictures. */
export const INTER_MCBPC = new PrefixCode('MCBPC', [
  ['1', mcbpc(INTER, 0b00)],
  ['0011', mcbpc(INTER, 0b01)],
  ['0010', mcbpc(INTER, 0b10)],
  ['0001 01', mcbpc(INTER, 0b11)],
  ['011', mcbpc(INTER_Q, 0b00)],
  ['0000 111', mcbpc(INTER_Q, 0b01)],
  ['0000 110', mcbpc(INTER_Q, 0b10)],
  ['0000 0010 1', mcbpc(INTER_Q, 0b11)],
  ['010', mcbpc(INTER_4V, 0b00)],
  ['0000 101', mcbpc(INTER_4V, 0b01)],
  ['0000 100', mcbpc(INTER_4V, 0b10)],
  ['0000 0101', mcbpc(INTER_4V, 0b11)],
  ['0001 1', mcbpc(INTRA, 0b00)],
  ['0000 0100', mcbpc(INTRA, 0b01)],
  ['0000 0011', mcbpc(INTRA, 0b10)],
  ['0000 011', mcbpc(INTRA, 0b11)],
  ['0001 00', mcbpc(INTRA_Q, 0b00)],
  ['0000 0010 0', mcbpc(INTRA_Q, 0b01)],
  ['0000 0001 1', mcbpc(INTRA_Q, 0b10)],
  ['0000 0001 0', mcbpc(INTRA_Q, 0b11)],
]);

/** The coded luma blocks of an intra macroblock. Other macroblocks have the complement. */
export const CBPY = new PrefixCode('CBPY', [
  ['0011', 0b0000],
  ['0010 1', 0b0001],
  ['0010 0', 0b0010],
  ['1001', 0b0011],
  ['0001 1', 0b0100],
  ['0111', 0b0101],
  ['0000 10', 0b0110],
  ['1011', 0b0111],
  ['0001 0', 0b1000],
  ['0000 11', 0b1001],
  ['0101', 0b1010],
  ['1010', 0b1011],
  ['0100', 0b1100],
  ['1000', 0b1101],
  ['0110', 0b1110],
  ['11', 0b1111],
]);

/** The change of quantiser for each value of DQUANT's two bits. */
export const DQUANT = [-1, -2, 1, 2];

/** A vector's difference, by magnitude in half pixels. A sign bit follows every code but the first. */
export const MVD = new PrefixCode('MVD', [
  ['1', 0],
  ['01', 1],
  ['001', 2],
  ['0001', 3],
  ['0000 11', 4],
  ['0000 101', 5],
  ['0000 100', 6],
  ['0000 011', 7],
  ['0000 0101 1', 8],
  ['0000 0101 0', 9],
  ['0000 0100 1', 10],
  ['0000 0100 01', 11],
  ['0000 0100 00', 12],
  ['0000 0011 11', 13],
  ['0000 0011 10', 14],
  ['0000 0011 01', 15],
  ['0000 0011 00', 16],
  ['0000 0010 11', 17],
  ['0000 0010 10', 18],
  ['0000 0010 01', 19],
  ['0000 0010 00', 20],
  ['0000 0001 11', 21],
  ['0000 0001 10', 22],
  ['0000 0001 01', 23],
  ['0000 0001 00', 24],
  ['0000 0000 111', 25],
  ['0000 0000 110', 26],
  ['0000 0000 101', 27],
  ['0000 0000 100', 28],
  ['0000 0000 011', 29],
  ['0000 0000 010', 30],
  ['0000 0000 0011', 31],
  ['0000 0000 0010', 32],
]);
