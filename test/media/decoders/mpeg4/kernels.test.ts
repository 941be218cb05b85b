import { describe, expect, it } from 'vitest';
import { openMachine } from '../../../../contexts/index.js';
import { Random } from '../../../../mapper/layout/random.js';
import type { BitWriter } from '../../../support/bit-writer.js';
import { clamp } from '../../../support/dct.js';
import { list, type Mode } from '../h263/clip.js';
import { blocksOfTable, INTER_EVENTS, INTRA_EVENTS, writeEvents } from '../h263/events.js';
import { EVENTS, expectDamage, expectTokens, type Token, tokensOf } from '../h263/vld-checks.js';
import { SCANS } from '../mpeg2/clip.js';
import { writeDc } from './writer.js';

const machine = await openMachine('builtin:mpeg4');

describe.each([
  ['inter_vld', INTER_EVENTS],
  ['intra_vld', INTRA_EVENTS],
] as const)('%s', (name, table) => {
  const vld = machine.kernel(name);

  function expectBlocks(blocks: number[][], mode: Mode): void {
    const write = (out: BitWriter) => blocks.forEach((block) => writeEvents(out, 'mpeg4', table, block, 0, mode));
    const parts = blocks.map(() => EVENTS);
    expectTokens(vld, parts, write, blocks.flatMap(tokensOf));
  }

  it('decodes every row of its table, with either sign', () => {
    expect(table).toHaveLength(102);
    expectBlocks([...blocksOfTable(table, 0, 0, () => 1), ...blocksOfTable(table, 0, 0, () => -1)], 0);
  });

  it.each([1, 2] as const)('decodes every row in escape mode %i', (mode) => {
    const blocks = blocksOfTable(table, mode, 0, (row) => (row % 2 === 0 ? 1 : -1));
    expect(blocks.length).toBeGreaterThan(80);
    expectBlocks(blocks, mode);
  });

  it('decodes the third escape mode at every run', () => {
    const blocks = list(64, (run) => [...list(run, () => 0), 65 * run - 2048]);
    expectBlocks([...blocks, list(64, (position) => (position % 2 === 0 ? 2047 : -1))], 3);
  });

  it.each([
    ['no bits', ''],
    ['a string that is no code', '10 0  0000 0000 0111'],
    ['a 65th coefficient', `${'10 0'.repeat(64)} 0111 0`],
    ['a missing first marker', '0000 011 11 1 000000 0 0000 0000 0001 1'],
    ['a missing second marker', '0000 011 11 1 000000 1 0000 0000 0001 0'],
  ])('stops at %s', (_, bits) => expectDamage(vld, bits));
});

describe.each([false, true])('DC differentials with chroma %s', (chroma) => {
  const vld = machine.kernel('intra_vld');
  const part = { dc: true, chroma, last: true };

  it('are decoded at every size', () => {
    const magnitudes = list(11, (size) => [1 << size, (1 << size) | (0x555 >> (11 - size)), (2 << size) - 1]).flat();
    const levels = [0, ...magnitudes.flatMap((magnitude) => [magnitude, -magnitude]), -2048];
    const parts = levels.map(() => part);
    const tokens = levels.map((level) => ({ position: 0, last: 1, level }));
    expectTokens(vld, parts, (out) => levels.forEach((level) => writeDc(out, level, chroma)), tokens);
  });

  it('stop at a size that is no code, or a missing marker', () => {
    expectDamage(vld, '0000 0000 0000 1111', part);
    expectDamage(vld, `${chroma ? '0000 0000 1' : '0000 0001'} 1 0000 0000 0 1111`, part);
  });
});

describe('predict', () => {
  const [zigzag, vertical] = SCANS;
  const scans = [zigzag, vertical.map((place) => 8 * (place % 8) + (place >> 3)), vertical];
  const saturate = (value: number) => clamp(value, -2048, 2047) + 0;

  /** The standard's `//`. */
  const divide = (dividend: number, divisor: number) => Math.sign(dividend) * Math.round(Math.abs(dividend) / divisor);

  it('follows the standard’s formulas, up to the largest levels', () => {
    const random = new Random(4);
    for (let trial = 0; trial < 600; trial++) {
      const level = () => random.below(trial % 2 === 0 ? 4096 : 16) - (trial % 2 === 0 ? 2048 : 8);
      const [scan, quantiser, dcScaler] = [trial % 3, 1 + (trial % 31), 8 + random.below(39)];
      const neighbourQuantiser = 1 + random.below(31);
      const neighbour = [random.below(2048), ...list(7, () => level() * neighbourQuantiser)];
      const residuals = list(random.below(65), () => (random.chance(0.3) ? level() : 0));

      const wanted = list(64, (place) => residuals[scans[scan].indexOf(place)] ?? 0);
      for (let entry = 0; entry < (scan === 0 ? 1 : 8); entry++) {
        const place = scan === 1 ? entry : 8 * entry;
        wanted[place] = saturate(wanted[place] + divide(neighbour[entry], entry === 0 ? dcScaler : quantiser));
      }
      const kept = (place: number) => (place === 0 ? saturate(wanted[0] * dcScaler) : wanted[place] * quantiser);

      const { outputs } = machine.kernel('predict').launch({
        params: { scan, quantiser, dc_scaler: dcScaler },
        inputs: { residuals: tokensOf(residuals), neighbour },
      });
      const tokens = outputs.tokens as Token[];
      const levelAt = (place: number) => tokens.find(({ position }) => scans[scan][position] === place)?.level ?? 0;
      expect(list(64, levelAt)).toEqual(wanted);
      expect(tokens.findIndex(({ last }) => last === 1)).toBe(tokens.length - 1);
      expect(list(8, (entry) => outputs.row[entry] ?? 0)).toEqual(list(8, kept));
      expect(list(8, (entry) => outputs.column[entry] ?? 0)).toEqual(list(8, (entry) => kept(8 * entry)));
    }
  });
});
