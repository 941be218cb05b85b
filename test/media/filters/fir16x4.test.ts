import { expect, it } from 'vitest';
import { openMachine } from '../../../contexts/index.js';

function tap(band: number, k: number) {
  const t = k - 7.5;
  const lowPass = (Math.sin((Math.PI * t) / 8) / (Math.PI * t)) * Math.cos((Math.PI * t) / 17) ** 2;
  return Math.round(65536 * lowPass * Math.cos((Math.PI * (2 * band + 1) * t) / 8));
}

it('filters four streams by direct convolution, in 16 active cycles a sample and the paper’s area and clock', async () => {
  const sample = (n: number, band: number) => (n % 7 === 0 ? -32768 : (((n + 3) * 7919 * (band + 5)) % 65536) - 32768);
  const x = Array.from({ length: 50 }, (_, n) => [0, 1, 2, 3].map((band) => sample(n, band)));
  const machine = await openMachine('builtin:fir16x4');
  const { outputs } = machine.kernel('filters').launch({ inputs: { x } });

  const convolved = (n: number, band: number) =>
    Array.from({ length: 16 }, (_, k) => tap(band, k) * (x[n - k]?.[band] ?? 0)).reduce((sum, term) => sum + term, 0);
  expect(outputs.y).toEqual(x.map((item, n) => item.map((_, band) => convolved(n, band))));
  const [context] = machine.report().contexts;
  expect(context.activeCycles - 16 * x.length).toBeLessThanOrEqual(3);
  expect(context.area).toBeLessThanOrEqual(76);
  expect(context.fmaxMHz).toBeGreaterThanOrEqual(88.9);
});
