/** The code tables of the macroblock header, from annex B of ISO/IEC 13818-2. */
import type { PictureType } from '../common/codec.js';
import { PrefixCode } from '../common/prefix-code.js';

/** Adds 33 to the increment that follows. */
export const MACROBLOCK_ESCAPE = -1;
/** MPEG-1's padding, which means nothing. */
export const MACROBLOCK_STUFFING = 0;

/** Table B.1. */
// prettier-ignore
export const MACROBLOCK_ADDRESS_INCREMENT = new PrefixCode('macroblock_address_increment', [
  ['1', 1],              ['011', 2],            ['010', 3],            ['0011', 4],
  ['0010', 5],           ['0001 1', 6],         ['0001 0', 7],         ['0000 111', 8],
  ['0000 110', 9],       ['0000 1011', 10],     ['0000 1010', 11],     ['0000 1001', 12],
  ['0000 1000', 13],     ['0000 0111', 14],     ['0000 0110', 15],     ['0000 0101 11', 16],
  ['0000 0101 10', 17],  ['0000 0101 01', 18],  ['0000 0101 00', 19],  ['0000 0100 11', 20],
  ['0000 0100 10', 21],  ['0000 0100 011', 22], ['0000 0100 010', 23], ['0000 0100 001', 24],
  ['0000 0100 000', 25], ['0000 0011 111', 26], ['0000 0011 110', 27], ['0000 0011 101', 28],
  ['0000 0011 100', 29], ['0000 0011 011', 30], ['0000 0011 010', 31], ['0000 0011 001', 32],
  ['0000 0011 000', 33],
  ['0000 0001 000', MACROBLOCK_ESCAPE],
  ['0000 0001 111', MACROBLOCK_STUFFING],
]);

/** The flags of a macroblock_type. */
export const QUANT = 1;
export const FORWARD = 2;
export const BACKWARD = 4;
export const PATTERN = 8;
export const INTRA = 16;

/** Tables B.2 to B.4. */
export const MACROBLOCK_TYPE: Readonly<Record<PictureType, PrefixCode<number>>> = {
  I: new PrefixCode('macroblock_type', [
    ['1', INTRA],
    ['01', INTRA | QUANT],
  ]),
  P: new PrefixCode('macroblock_type', [
    ['1', FORWARD | PATTERN],
    ['01', PATTERN],
    ['001', FORWARD],
    ['0001 1', INTRA],
    ['0001 0', FORWARD | PATTERN | QUANT],
    ['0000 1', PATTERN | QUANT],
    ['0000 01', INTRA | QUANT],
  ]),
  B: new PrefixCode('macroblock_type', [
    ['10', FORWARD | BACKWARD],
    ['11', FORWARD | BACKWARD | PATTERN],
    ['010', BACKWARD],
    ['011', BACKWARD | PATTERN],
    ['0010', FORWARD],
    ['0011', FORWARD | PATTERN],
    ['0001 1', INTRA],
    ['0001 0', FORWARD | BACKWARD | PATTERN | QUANT],
    ['0000 11', FORWARD | PATTERN | QUANT],
    ['0000 10', BACKWARD | PATTERN | QUANT],
    ['0000 01', INTRA | QUANT],
  ]),
};

/** Table B.9. */
// prettier-ignore
export const CODED_BLOCK_PATTERN = new PrefixCode('coded_block_pattern', [
  ['111', 60],         ['1101', 4],         ['1100', 8],         ['1011', 16],        ['1010', 32],
  ['1001 1', 12],      ['1001 0', 48],      ['1000 1', 20],      ['1000 0', 40],      ['0111 1', 28],
  ['0111 0', 44],      ['0110 1', 52],      ['0110 0', 56],      ['0101 1', 1],       ['0101 0', 61],
  ['0100 1', 2],       ['0100 0', 62],      ['0011 11', 24],     ['0011 10', 36],     ['0011 01', 3],
  ['0011 00', 63],     ['0010 111', 5],     ['0010 110', 9],     ['0010 101', 17],    ['0010 100', 33],
  ['0010 011', 6],     ['0010 010', 10],    ['0010 001', 18],    ['0010 000', 34],    ['0001 1111', 7],
  ['0001 1110', 11],   ['0001 1101', 19],   ['0001 1100', 35],   ['0001 1011', 13],   ['0001 1010', 49],
  ['0001 1001', 21],   ['0001 1000', 41],   ['0001 0111', 14],   ['0001 0110', 50],   ['0001 0101', 22],
  ['0001 0100', 42],   ['0001 0011', 15],   ['0001 0010', 51],   ['0001 0001', 23],   ['0001 0000', 43],
  ['0000 1111', 25],   ['0000 1110', 37],   ['0000 1101', 26],   ['0000 1100', 38],   ['0000 1011', 29],
  ['0000 1010', 45],   ['0000 1001', 53],   ['0000 1000', 57],   ['0000 0111', 30],   ['0000 0110', 46],
  ['0000 0101', 54],   ['0000 0100', 58],   ['0000 0011 1', 31], ['0000 0011 0', 47], ['0000 0010 1', 55],
  ['0000 0010 0', 59], ['0000 0001 1', 27], ['0000 0001 0', 39], ['0000 0000 1', 0],
]);

/** Table B.10, without the sign bit that follows every code but the first. */
// prettier-ignore
export const MOTION_CODE = new PrefixCode('motion_code', [
  ['1', 0],             ['01', 1],            ['001', 2],           ['0001', 3],          ['0000 11', 4],
  ['0000 101', 5],      ['0000 100', 6],      ['0000 011', 7],      ['0000 0101 1', 8],   ['0000 0101 0', 9],
  ['0000 0100 1', 10],  ['0000 0100 01', 11], ['0000 0100 00', 12], ['0000 0011 11', 13], ['0000 0011 10', 14],
  ['0000 0011 01', 15], ['0000 0011 00', 16],
]);

/** Table B.11. */
export const DMVECTOR = new PrefixCode('dmvector', [
  ['11', -1],
  ['0', 0],
  ['10', 1],
]);
