/** Lays CAVLC's codes out as the binary trees that `h264-cavlc.ara` walks. */
import { CHROMA_DC_COEFF_TOKEN, CHROMA_DC_TOTAL_ZEROS, COEFF_TOKEN, RUN_BEFORE, TOTAL_ZEROS } from './cavlc-codes.js';

const PAGE_ENTRIES = 256;
const ZEROS_PAGE = 2;
const RUNS_PAGE = 3;
const LEAF = 128;
/** Bits that are no code give more coefficients, or more zeros, than a block can have. */
const INVALID = LEAF + 31;
const CHROMA_DC_ROOTS = 32;

export interface Root {
  readonly page: number;
  readonly node: number;
}

type Code = readonly (readonly [bits: string, value: number])[];

const entries = new Uint8Array(4 * PAGE_ENTRIES).fill(INVALID);
const usedNodes = [0, 0, 0, 0];

function plant(page: number, code: Code): Root {
  const root = usedNodes[page]++;
  for (const [bits, value] of code) {
    let node = root;
    [...bits].forEach((bit, depth) => {
      const at = PAGE_ENTRIES * page + 2 * node + Number(bit);
      if (depth === bits.length - 1) entries[at] = LEAF + value;
      else node = entries[at] === INVALID ? (entries[at] = usedNodes[page]++) : entries[at];
    });
  }
  return { page, node: root };
}

function counting(codes: string): Code {
  return codes.split(' ').map((bits, value) => [bits, value]);
}

function coeffTokens(rows: readonly string[]): Code {
  return rows.flatMap((codes, total) => counting(codes).map(([bits, ones]) => [bits, 32 * ones + total] as const));
}

/** From an nC of 8, six bits hold TotalCoeff - 1 and TrailingOnes. */
const FIXED_LENGTH = coeffTokens(COEFF_TOKEN[0]).map(([, value]) => {
  const bits = value === 0 ? 3 : 4 * ((value % 32) - 1) + (value >> 5);
  return [bits.toString(2).padStart(6, '0'), value] as const;
});

// The kernel computes the roots of run_before, so they come first in their page.
for (const codes of RUN_BEFORE) plant(RUNS_PAGE, counting(codes));

/** For nC from 0, 2, 4 and 8. */
export const COEFF_TOKEN_ROOTS = [...COEFF_TOKEN.map(coeffTokens), FIXED_LENGTH].map((code, k) => plant(k >> 1, code));
export const CHROMA_DC_ROOT = plant(RUNS_PAGE, coeffTokens(CHROMA_DC_COEFF_TOKEN));

export const ZEROS_ROOTS = new Uint8Array(2 * CHROMA_DC_ROOTS);
[TOTAL_ZEROS, CHROMA_DC_TOTAL_ZEROS].forEach((tables, chroma) => {
  tables.forEach(
    (codes, k) => (ZEROS_ROOTS[CHROMA_DC_ROOTS * chroma + k + 1] = plant(ZEROS_PAGE, counting(codes)).node),
  );
});

export const CODE_TREES: Uint8Array = entries;
