/** Runs a VLD context on written bits, and compares its tokens with the levels that were written. */
import { expect } from 'vitest';
import type { KernelHandle } from '../../../../contexts/index.js';
import { BitWriter } from '../../../support/bit-writer.js';

export type Token = {
  readonly position: number;
  readonly last: number;
  readonly level: number;
};

export const EVENTS = { dc: false, chroma: false, last: false };

/** A token for each level that is not 0. */
export function tokensOf(levels: readonly number[]): Token[] {
  const coded = [...levels.keys()].filter((position) => levels[position] !== 0);
  return coded.map((position) => ({ position, last: Number(position === coded.at(-1)), level: levels[position] }));
}

function launch(kernel: KernelHandle, parts: readonly (typeof EVENTS)[], out: BitWriter, firstBit: number) {
  const listed = parts.map((part, index) => ({ ...part, final: index === parts.length - 1 }));
  const [first_byte = 0, ...bytes] = out.bytes();
  return kernel.launch({ params: { first_byte, first_bit: firstBit }, inputs: { bytes, parts: listed } });
}

/** The bits start anywhere in a byte, and more codes follow them, which must be left alone. */
export function expectTokens(
  kernel: KernelHandle,
  parts: readonly (typeof EVENTS)[],
  write: (out: BitWriter) => void,
  tokens: readonly Token[],
): void {
  for (const firstBit of [0, 3, 7]) {
    const out = new BitWriter().bits(firstBit, -1);
    write(out);
    const end = out.length;
    const { results, outputs } = launch(kernel, parts, out.code('0111 0'.repeat(8)), firstBit);
    expect(results).toEqual({ end_bit: end, damaged: 0 });
    expect(outputs.tokens).toEqual(tokens);
    const ends = tokens.flatMap(({ last }, index) => (last ? [index + 1] : []));
    expect(outputs.lengths).toEqual(ends.map((end, block) => end - (ends[block - 1] ?? 0)));
  }
}

export function expectDamage(kernel: KernelHandle, bits: string, part = EVENTS): void {
  expect(launch(kernel, [part], new BitWriter().code(bits), 0).results.damaged).toBe(1);
}
