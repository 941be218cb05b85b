import { beforeAll, describe, expect, it } from 'vitest';
import { type Machine, openMachine } from '../../../../contexts/index.js';
import { inverseDct } from '../../../support/dct.js';
import { expectAccuracy, RUNS, transformOnArray } from './ieee1180.js';

describe('builtin:idct', () => {
  let machine: Machine;
  beforeAll(async () => void (machine = await openMachine('builtin:idct')));

  it('meets the first of the six runs of IEEE 1180', () => expectAccuracy(machine, RUNS[0]));

  it("takes a tenth less area than the hand mapping's 109, and fewer than its 400 cycles for six blocks", async () => {
    const fresh = await openMachine('builtin:idct');
    for (const kernel of fresh.kernels) kernel.launch({ params: { blocks: 6 } });
    const { contexts } = fresh.report();
    expect(contexts.map(({ activeCycles, latency }) => activeCycles - latency)).toEqual([6 * 64 + 12, 6 * 64 + 8]);
    for (const { area, activeCycles, fmaxMHz } of contexts) {
      expect(area).toBeLessThanOrEqual(98);
      expect(activeCycles).toBeLessThanOrEqual(400);
      expect(fmaxMHz).toBeGreaterThanOrEqual(80);
    }
  });

  it('turns zeros into zeros', () => {
    const zeros = new Array<number>(64).fill(0);
    expect(transformOnArray(machine, [zeros])).toEqual(zeros);
  });

  it.each([2047, -2048])('transforms a lone coefficient of %i at every position', (level) => {
    for (let position = 0; position < 64; position++) {
      const block = Array.from({ length: 64 }, (_, at) => (at === position ? level : 0));
      const wanted = inverseDct(block);
      const errors = transformOnArray(machine, [block]).map((value, at) => Math.abs(value - wanted[at]));
      expect(Math.max(...errors)).toBeLessThan(0.6);
    }
  });

  it('leaves the blocks beyond its count alone', () => {
    const rest = Array.from({ length: 7 * 64 }, (_, at) => at - 200);
    machine.buffer('coefficients').write(rest, 64);
    transformOnArray(machine, [new Array<number>(64).fill(3)]);
    expect(machine.buffer('coefficients').read(64, rest.length)).toEqual(rest);
  });
});
