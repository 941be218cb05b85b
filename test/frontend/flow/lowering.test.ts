import { describe, expect, it } from 'vitest';
import { lowerProcedure } from '../../../frontend/flow/lower.js';
import { loadGraphs, openMachine } from '../../../index.js';
import { dataFor, open, run } from '../c/cases.js';
import { randomNest } from '../c/random-nest.js';
import { randomCase } from '../c/random-program.js';
import { openLowered, targetOf } from './lowered.js';

async function lowered(source: string, room = 300) {
  const { routines } = await loadGraphs({ source, name: 'f.c' }, { function: 'f' });
  return lowerProcedure(routines![0].procedure, targetOf(room));
}

async function only(source: string) {
  const { kernels, plan } = await lowered(source);
  expect(kernels).toHaveLength(1);
  const [kernel] = kernels;
  return { kernel, plan, loads: kernel.nodes.filter((node) => node.op === 'load') };
}

describe('lowered kernels agree with the interpreter', () => {
  const cases = [1, 2, 3].flatMap((seed) => [randomCase(seed, 4), randomNest(seed)]);
  it.each(cases.map((one, at) => [at % 3 === 0 ? 45 : 250, one] as const))(
    'in contexts of %i operations (%#)',
    async (room, one) => {
      const reference = await open(one, 'dataflow');
      const data = dataFor(one, reference);
      const machine = await openLowered(one.source, one.file, room, { function: one.name });
      expect(run(one, machine, data)).toEqual(run(one, reference, data));
    },
  );
});

describe('the lowering', () => {
  it('makes one step of each innermost iteration of a nest', async () => {
    const source = `void f(int a[5][30][20], int y[5][30]) {
      for (int i = 0; i < 5; i++) for (int j = 0; j < 30; j++) { y[i][j] = 0; for (int k = 0; k < 20; k++) y[i][j] += a[i][j][k]; }
    }`;
    const machine = await openLowered(source, 'f.c', 40, { function: 'f' });
    machine.array('a').set(Array.from({ length: 3000 }, (_, at) => at % 20));
    expect(machine.kernel('f').launch().cycles).toBe(3000);
    expect(machine.array('y').read()).toEqual(Array(150).fill(190));
  });

  it('unrolls a short loop within one of unknown length', async () => {
    const source = `int f(const unsigned char *x, int n) {
      int ones = 0;
      for (int i = 0; i < n; i++) for (int k = 0; k < 4; k++) ones += x[i] >> k & 1;
      return ones;
    }`;
    const { kernel } = await only(source);
    expect(kernel.nodes.filter(({ op }) => op === 'counter')).toHaveLength(1);
  });

  it('keeps a sum in the bits that its iterations can fill', async () => {
    const { kernel } = await only(
      'int f(unsigned char *a) { int s = 0; for (int i = 0; i < 200; i++) s += a[i]; return s; }',
    );
    expect(kernel.results.map(({ type }) => type.bits)).toEqual([16]);
  });

  it('computes only the bytes that are used', async () => {
    const { kernel } = await only(
      'char f(int *a) { int h = 1; for (int i = 0; i < 200; i++) h = h * 31 + a[i]; return h; }',
    );
    expect(kernel.nodes.filter(({ op }) => op === 'delay').map(({ range }) => range.hi)).toEqual([255n]);
  });

  it('reads each pixel of a stencil once', async () => {
    const { loads } = await only(`void f(short a[40][50], short b[40][50]) {
      for (int y = 1; y < 39; y++) for (int x = 1; x < 49; x++) b[y][x] = a[y - 1][x] + a[y][x - 1] + a[y][x + 1] + a[y + 1][x];
    }`);
    expect(loads).toHaveLength(1);
  });

  it('finds how many steps lie between a store and the load that needs it', async () => {
    const { loads } = await only(
      'void f(int a[90][70]) { for (int y = 1; y < 90; y++) for (int x = 0; x < 69; x++) a[y][x] = a[y - 1][x + 1] * 3; }',
    );
    expect(loads.map(({ ordered }) => ordered?.distance)).toEqual([68]);
  });

  it('places arrays by size and use', async () => {
    const { plan } = await only(`static const char weights[5] = {1, 4, 6, 4, 1};
      void f(unsigned char pixels[9000], short counts[256], int *total) {
        char last[4] = {0};
        for (int i = 0; i < 9000; i++) { counts[pixels[i]] += weights[last[i & 3] & 3]; last[pixels[i] & 3] = i; }
        *total = 7;
      }`);
    const places = ['constant table', 'external memory', 'memory cells', 'register cells', 'variables'];
    expect(plan.homes.map(({ place }) => place).sort()).toEqual(places);
  });
});

describe.each(['dataflow', 'jit'] as const)('a run on the %s engine', (engine) => {
  const source =
    'void f(signed char *a, int n, signed char d) {\n  for (int i = 1; i < n; i++)\n    a[a[i] & 3] += d;\n}';
  const launch = async (n: number) => {
    const machine = await openMachine({ source, name: 'f.c' }, { function: 'f', engine });
    machine.array('a').set([5, 2, 3, -128, 1]);
    return { machine, run: () => machine.kernel('f').launch({ params: { n, d: -3 } }) };
  };

  it('sees its own stores in order', async () => {
    const { machine, run } = await launch(5);
    run();
    expect(machine.array('a').read()).toEqual([-1, -1, 0, -128, 1]);
  });

  it('names the line of an access outside an array, and changes nothing on the array', async () => {
    const { machine, run } = await launch(6);
    expect(run).toThrow(/f\.c:3:\d+: this reads entry 5 of `a`, outside its 5 entries/);
    if (engine === 'jit') expect(machine.array('a').read()).toEqual([5, 2, 3, -128, 1]);
  });
});
