/** Whole compilations of folded kernels, placed, routed and run from their bits. */
import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../contexts/options.js';
import { compileReport, loadImage, openMachine } from '../../contexts/index.js';
import { ARAM } from './helpers.js';

const x = Array.from({ length: 48 }, (_, i) => ((i * 7919) % 60001) - 30000);

async function expectOnEveryEngine(
  image: Awaited<ReturnType<typeof loadImage>>,
  inputs: number[] | number[][],
  y: number[],
) {
  for (const engine of ENGINES) {
    const machine = await openMachine(image, { engine });
    expect(
      machine
        .kernel('k')
        .launch({ inputs: { x: inputs } })
        .outputs.y.flat(),
      engine,
    ).toEqual(y);
  }
}

function kernel(ports: string, body: string, before = '') {
  return { source: `${before}\nkernel k(${ports}, param count: u16 = len(x)) { loop i in 0..count { ${body} } }` };
}

describe('a folded kernel', () => {
  const taps = Array.from({ length: 24 }, (_, k) => ((k * k * 1237 + 4099) % 30011) - 15000);
  const filter = (count: number, before = '') =>
    kernel(
      'in x: s16, out y: s16',
      `emit y = sat<s16>(sum([for k in 0..${count}: H[k] * delay(x, k)]) >> 17)`,
      `const H = [${taps}]\n${before}`,
    );
  const filtered = (count: number) =>
    x.map((_, n) => Math.floor(taps.slice(0, count).reduce((sum, tap, k) => sum + tap * (x[n - k] ?? 0), 0) / 2 ** 17));

  it('fits a filter of 96 multipliers’ work into one context', async () => {
    const image = await loadImage(filter(24));
    expect(compileReport(image).contexts).toMatchObject([{ interval: 6 }]);
    await expectOnEveryEngine(image, x, filtered(24));
  });

  it('takes the rate that its source asks for', async () => {
    const image = await loadImage(filter(6, 'const STEP_CYCLES = 6'));
    expect(compileReport(image).contexts).toMatchObject([{ interval: 6, cells: { multiplier: 4 } }]);
    await expectOnEveryEngine(image, x, filtered(6));
  });

  it('is refused where the rate or the area cannot be had', async () => {
    const twice = kernel('in x: s16, out y: s16', 'emit y = x  emit y = x@1');
    await expect(loadImage(twice, { stepCycles: 1 })).rejects.toThrow(
      /takes 2 cycles, not 1, because of the port of `y`/,
    );
    await expect(loadImage(filter(2), { maxArea: 3 })).rejects.toThrow(/needs an area of \d+, but may have 3/);
  });

  it('passes items of 17 bytes both ways', async () => {
    const bytes = x.slice(0, 34).map((sample) => sample & 255);
    const image = await loadImage(kernel('in x: u8[17], out y: u8[17]', 'emit y = [for k in 0..17: x[16 - k]]'));
    await expectOnEveryEngine(
      image,
      [bytes.slice(0, 17), bytes.slice(17)],
      [...bytes.slice(0, 17).reverse(), ...bytes.slice(17).reverse()],
    );
  });
});

it('an array of basic cells alone runs a kernel of several cycles a step', async () => {
  const arch = { ...ARAM, name: 'basic', tile: ['B'], repeats: { x: 8, y: 8, mirror: false } };
  const image = await loadImage(kernel('in x: s16, out y: s16', 'emit y = x  emit y = x@2'), { arch });
  await expectOnEveryEngine(
    image,
    x,
    x.flatMap((sample, n) => [sample, x[n - 2] ?? 0]),
  );
});
