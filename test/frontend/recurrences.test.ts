/** States that are never narrowed in the source: whatever the compiler accepts must really fit. */
import { expect, test } from 'vitest';
import { CompileError, type Kernel } from '../../frontend/index.js';
import { Random } from '../support/random-source.js';
import { elaborate, runKernel } from './helpers.js';

function randomSource(random: Random): string {
  const small = (): number => random.below(12);
  const state = (): string => random.pick(['s', 't']);
  const condition = (): string =>
    [
      random.pick(['s', 't', 'x', 'j', 's + 1']),
      random.pick(['<', '>=', '==', '!=']),
      random.oneIn(4) ? state() : small(),
    ].join(' ');
  const step = (name: string): string =>
    random.pick([
      `${name} + x`,
      `${name} + 1`,
      `${name} + 1`,
      `${name} - x`,
      `${name} + (${state()} >> 2)`,
      `${small()}`,
      `${state()} - ${name}`,
    ]);
  const update = (name: string): string =>
    `next ${name} = ${random.oneIn(2) ? `${condition()} ? ${step(name)} : ${step(name)}` : step(name)}` +
    (random.oneIn(2) ? ` when ${condition()}` : '');
  const declare = (name: string): string =>
    `state ${name}: ${random.pick(['u4', 'u6', 's6', 's8'])} = ${random.below(4)}`;
  const outer = (): string => (random.oneIn(3) ? update('s').replaceAll(/\b[tj]\b/g, 'x') : '');
  return `kernel k(in x: u2, out y: s8[2]) {
    loop i in 0..${1 + random.below(4)} {
      ${declare('s')} ${outer()}
      loop j in 0..${1 + random.below(9)} {
        ${declare('t')} ${update('t')} ${random.oneIn(4) ? '' : update('s')}
        take x emit y = [s, next t]
      }
      ${outer()}
    }
  }`;
}

function accepted(source: string): Kernel | undefined {
  try {
    return elaborate(source).kernels[0];
  } catch (error) {
    if (error instanceof CompileError && /can reach| is -?\d+, but/.test(error.message)) return undefined;
    throw error;
  }
}

test('accepted states keep to their ranges, and behave as they do with room to spare', () => {
  let count = 0;
  for (let seed = 0; seed < Number(process.env.RANDOM_KERNELS ?? 150); seed++) {
    const random = new Random(seed);
    const source = randomSource(random);
    const kernel = accepted(source);
    if (!kernel) continue;
    count++;
    const wrapping = source
      .replaceAll(/(state \w): \w+/g, '$1: s32')
      .replaceAll(/(next \w) = (.*?)(?= when| next|\s*$)/gm, '$1 = wrap<s32>($2)');
    const [roomy] = elaborate(wrapping.replace('s8[2]', 's32[2]')).kernels;
    for (const draw of [() => 3, () => 0, () => random.below(4)]) {
      const inputs = { x: Array.from({ length: 40 }, draw) };
      expect(runKernel(kernel, { inputs }), source).toEqual(runKernel(roomy, { inputs }));
    }
  }
  expect(count).toBeGreaterThan(25);
});
