import '../../../support/reuse-machines.js';
import { describe, expect, it } from 'vitest';
import { openMachine } from '../../../../contexts/index.js';
import { Random } from '../../../../mapper/layout/random.js';
import { BitWriter } from '../../../support/bit-writer.js';
import { dequantise, quantiserScale } from './model.js';

describe.each([
  { program: 'mpeg2', mpeg1: false, largestLevel: 2047 },
  { program: 'mpeg1', mpeg1: true, largestLevel: 255 },
])('$program', ({ program, mpeg1, largestLevel }) => {
  it('dequantises exactly, saturation and mismatch control included', async () => {
    const machine = await openMachine(`builtin:${program}`);
    const random = new Random(1);
    const matrices = [0, 1].map(() => Array.from({ length: 64 }, () => 1 + random.below(random.pick([4, 255]))));
    machine.buffer('quantiser_matrices').write(matrices.flat());
    for (let round = 0; round < 200; round++) {
      const picture = {
        type: 'P',
        alternateScan: random.chance(0.5),
        nonLinear: !mpeg1,
        dcPrecision: round % 4,
      } as const;
      const macroblock = { intra: random.chance(0.5), scaleCode: 1 + random.below(31) };
      const dc = macroblock.intra ? random.below(256 << picture.dcPrecision) : undefined;
      const coefficients = Array.from({ length: random.pick([9, 63]) }, () => ({
        run: 0,
        level: random.pick([-1, 1]) * (1 + random.below(random.pick([3, largestLevel]))),
      }));
      const levels = [...(dc === undefined ? [] : [dc]), ...coefficients.map(({ level }) => level)];
      const tokens = levels.map((level, place) => ({ place, level }));
      if (tokens.length < 64) tokens.push({ place: 63, level: 0 });
      const blocks = [{ intra: macroblock.intra, quantiser_scale: quantiserScale(picture, macroblock.scaleCode) }];
      const params = { alternate_scan: picture.alternateScan, intra_dc_mult: 8 >> picture.dcPrecision };

      machine.buffer('dequantised').write(new Uint8Array(64));
      const { outputs } = machine.kernel('iq').launch({ params, inputs: { blocks, tokens } });
      const wanted = dequantise({ mpeg1 }, picture, macroblock, { dc, coefficients }, matrices);
      expect(machine.buffer('dequantised').read(0, 64)).toEqual(wanted);
      const rows = wanted.flatMap((value, at) => (value === 0 ? [] : [at >> 3]));
      expect(outputs.rows).toEqual(expect.arrayContaining(rows));
      expect(new Set(outputs.rows).size).toBe(outputs.rows.length);
    }
  });

  it.each([
    ['nothing but zeros', ''],
    ['an invalid code', '0000 0000 0000 1111 1111'],
    ['a 65th coefficient', '10' + '110'.repeat(64) + '10'],
    ['a run past the end of the block', '0110 0000 01 111111 0000 0001 0000 10'],
  ])('stops reading at %s', async (_, bits) => {
    const machine = await openMachine(`builtin:${program}`);
    const [first_byte = 0, ...bytes] = new BitWriter().code(bits).bytes();
    const { results } = machine.kernel('vld').launch({
      params: { first_byte, first_bit: 0, last_block: 0, macroblock_intra: false, use_table_one: false },
      inputs: { bytes, dc_predictors: [] },
      maxCycles: 1000,
    });
    expect(results.damaged).toBe(1);
  });
});

it("reads the whole range of MPEG-2's escapes, from any first bit", async () => {
  const machine = await openMachine('builtin:mpeg2');
  [2047, -2047, 1024, -1024, 1, -1, 1365, -683].forEach((level, first_bit) => {
    const stream = new BitWriter().bits(first_bit, -1).code('0000 01 111111').bits(12, level).code('10');
    const [first_byte, ...bytes] = stream.bytes();
    const { results, outputs } = machine.kernel('vld').launch({
      params: { first_byte, first_bit, last_block: 0, macroblock_intra: false, use_table_one: false },
      inputs: { bytes, dc_predictors: [] },
    });
    expect(outputs.tokens).toEqual([{ place: 63, level }]);
    expect(results).toEqual({ end_bit: stream.length, damaged: 0 });
  });
});
