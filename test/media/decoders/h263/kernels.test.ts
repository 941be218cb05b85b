import { describe, expect, it } from 'vitest';
import { openMachine } from '../../../../contexts/index.js';
import type { BitWriter } from '../../../support/bit-writer.js';
import { clamp } from '../../../support/dct.js';
import { list } from './clip.js';
import { blocksOfTable, INTER_EVENTS, writeEvents } from './events.js';
import { EVENTS, expectDamage, expectTokens, tokensOf } from './vld-checks.js';

const machine = await openMachine('builtin:h263');

describe('h263_vld', () => {
  const vld = machine.kernel('h263_vld');

  function expectBlocks(blocks: number[][], mode: 0 | 3): void {
    const write = (out: BitWriter) => blocks.forEach((block) => writeEvents(out, 'h263', INTER_EVENTS, block, 0, mode));
    const parts = blocks.map(() => EVENTS);
    expectTokens(vld, parts, write, blocks.flatMap(tokensOf));
  }

  it.each([1, -1])('decodes every row of TCOEF with the sign %i', (sign) => {
    const blocks = blocksOfTable(INTER_EVENTS, 0, 0, () => sign);
    expect(blocks).toHaveLength(102);
    expectBlocks(blocks, 0);
  });

  it('decodes escapes of every run and level', () => {
    const levels = list(255, (index) => index - 127).filter((level) => level !== 0);
    const blocks = levels.map((level, index) => [...list(index % 64, () => 0), level]);
    expectBlocks([...blocks, list(64, (position) => 127 - 4 * position)], 3);
  });

  it('decodes every INTRADC', () => {
    const codes = list(255, (index) => index + 1).filter((code) => code !== 128);
    const parts = codes.map(() => ({ ...EVENTS, dc: true, last: true }));
    const tokens = codes.map((code) => ({ position: 0, last: 1, level: code === 255 ? 128 : code }));
    expectTokens(vld, parts, (out) => codes.forEach((code) => out.bits(8, code)), tokens);
  });

  it.each([
    ['no bits', ''],
    ['a string that is no code', '10 0  0000 0000 0111'],
    ['a 65th coefficient', `${'10 0'.repeat(64)} 0111 0`],
    ['a run past the block', '10 0  0000 011 1 111111 0000 0001'],
  ])('stops at %s', (_, bits) => expectDamage(vld, bits));
});

it('reconstructs levels as the standard does, for every quantiser', () => {
  const levels = [-2048, -1024, -127, -33, -2, -1, 0, 1, 2, 32, 33, 127, 1023, 2047];
  const zigzag = [0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11];
  const tokens = levels.map((level, position) => ({ position, last: position === levels.length - 1, level }));
  for (let quantiser = 1; quantiser <= 31; quantiser++) {
    const inter = { scan: 0, quantiser, intra: false, dc_scaler: 8 };
    const inputs = {
      blocks: [inter, { ...inter, intra: true, dc_scaler: quantiser + 15 }],
      tokens: [...tokens, { position: 0, last: true, level: 50 }],
    };
    machine.kernel('iq').launch({ inputs });
    const written = machine.buffer('dequantised').read(0, 65);
    const magnitude = (level: number) => quantiser * (2 * Math.abs(level) + 1) - (quantiser % 2 === 0 ? 1 : 0);
    const wanted = levels.map((level) => clamp(Math.sign(level) * magnitude(level), -2048, 2047));
    expect(zigzag.map((place) => written[place])).toEqual(wanted);
    expect(written[64]).toBe(Math.min(50 * (quantiser + 15), 2047));
  }
});
