/** The add-multiply-add macrocell, under many settings, against a model of the patent's datapath. */
import { expect } from 'vitest';
import { openMachine, type EngineName } from '../../../contexts/index.js';
import { Random } from '../../support/random-source.js';
import { sourceFile } from '../../workspace.js';
import { noise } from './inputs.js';
import { clamp, range } from './sound-oracles.js';

const FORMATS = [10, 12, 14];

/** Indices 0 to 26 cover every combination of formats, and 0 to 48 every pair of first operations. */
function settingsFor(index: number) {
  const random = new Random(index);
  const pair = (count: number) => [random.below(count), random.below(count)];
  const [F_IN, F_C, F_OUT] = [1, 3, 9].map((unit) => FORMATS[Math.floor(index / unit) % 3]);
  return {
    ...{ PRE_A: index % 7, PRE_B: Math.floor(index / 7) % 7, PRE_M: pair(7), PRE_D: pair(7), F_IN, F_C, F_OUT },
    ...{ T: pair(3), C: pair(2), D: pair(4), Y: [0, random.below(5)], Y_BY_U: random.below(2) },
    ...{ UPPER: random.below(4), LOWER: random.below(3), WRAP: random.below(2) },
  };
}

function model(settings: ReturnType<typeof settingsFor>, items: readonly number[][]): number[] {
  const { PRE_A, PRE_B, PRE_M, PRE_D, F_IN, F_C, F_OUT, T, C, D, Y, Y_BY_U, UPPER, LOWER, WRAP } = settings;
  const word = (value: number) => ((WRAP ? value : clamp(value, -32768, 32767)) << 16) >> 16;
  const add = (bits: number, ...operands: [value: number, code: number][]) => {
    const one = 2 ** bits;
    const terms = operands.map(([x, code]) => [x, -x, Math.abs(x), -Math.abs(x), 0, one, x < 0 ? -one : one][code]);
    const bothNegated = operands.every(([x, code]) => code === 1 || (x < 0 ? code === 2 || code === 6 : code === 3));
    return word(terms[0] + terms[1] - Number(bothNegated));
  };
  const products = [0, 0];
  return items.map(([a, b, c, d]) => {
    const s = add(F_IN, [a, PRE_A], [b, PRE_B]);
    const side = Number(s < 0);
    const m = word(Math.floor(([s, a, b][T[side]] * [c, d][C[side]]) / 2 ** (F_IN + F_C - F_OUT)));
    const addend = [c, d, ...products][D[side]];
    products.unshift(m);
    const u = add(F_OUT, [m, PRE_M[side]], [addend, PRE_D[side]]);
    const y = [u, a, b, m, addend][Y[Y_BY_U ? Number(u < 0) : side]];
    const [half, one] = [2 ** (F_OUT - 1), 2 ** F_OUT];
    return clamp(y, [-Infinity, 0, 1 - half][LOWER], [Infinity, half - 1, one - 1, one][UPPER]);
  });
}

export async function expectAddMultiplyAdd(engine: EngineName, indices: readonly number[], steps: number) {
  const kernels = indices.map((index) => {
    const settings = Object.entries(settingsFor(index)).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
    return `kernel k${index}(in x: s16[4], out y: s16) {
      loop i in 0..${steps} { emit y = add_multiply_add<${settings}>(x[0], x[1], x[2], x[3]) }
    }`;
  });
  const machine = await openMachine(sourceFile(kernels.join('\n')), { engine });
  const random = new Random(1);
  for (const index of indices) {
    const x = range(steps).map(() => [...noise(random, 4, random.pick([9, 13, 16]))]);
    const { outputs } = machine.kernel(`k${index}`).launch({ inputs: { x } });
    expect(outputs.y, JSON.stringify(settingsFor(index))).toEqual(model(settingsFor(index), x));
  }
}
