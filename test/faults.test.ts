/** Faults that users of similar tools have reported, each tried here from the command line or the host API. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ENGINES, loadArchitecture, loadImage, openMachine, type Architecture } from '../contexts/index.js';
import { arac, sourceFile, workspace } from './workspace.js';

const FIR = 'examples/fir.ara';

function arrayOf(tile: string[]): Architecture {
  return { ...loadArchitecture('aram'), name: 'custom', tile, repeats: { x: 1, y: 1, mirror: false } };
}

function archFile(architecture: Architecture): string {
  return workspace().write('custom.json', JSON.stringify(architecture));
}

/** Two adders and six port bytes fit this column of three cells, but one adder's lines must pass the other's. */
function compileUnroutable(...flags: string[]) {
  const source = 'kernel add(in first: u16, in second: u16, out y: u16) {\n  emit y = wrap<u16>(first + second)\n}';
  const arch = archFile({ ...arrayOf(['B', 'B', 'B']), tracks: { word: 1, flag: 1 } });
  return arac('compile', sourceFile(source), '--arch', arch, ...flags);
}

test('the router ends on every seed, even where there is no route (nextpnr 179)', async () => {
  for (const seed of ['1', '2', '3']) {
    expect(await compileUnroutable('--seed', seed)).toMatchObject({ code: 1, stderr: expect.stringMatching(/rout/) });
  }
});

test('one seed gives the same image and drawing in any folder (nextpnr 716)', async () => {
  const outputs = [];
  for (const [name, seed] of [
    ['a/fir.ara', '7'],
    ['deeper/b/fir.ara', '7'],
    ['c/fir.ara', '8'],
  ]) {
    const files = workspace();
    await arac(
      'compile',
      files.write(name, readFileSync(FIR)),
      '--seed',
      seed,
      '--no-cache',
      '-o',
      files.path('x.arx'),
    );
    await arac('view', files.path('x.arx'), '-o', files.path('x.svg'));
    outputs.push([String(files.read('x.arx')), String(files.read('x.svg'))]);
  }
  expect(outputs[1]).toEqual(outputs[0]);
  expect(outputs[2][0]).not.toEqual(outputs[0][0]);
});

test('a carry chain that fits nowhere is refused with its source line (nextpnr-xilinx 34)', async () => {
  const islands = arrayOf(['BBRBBRBB', 'RRRRRRRR', 'BBRBBRBB', 'RRRRRRRR', 'BBRBBRBB', 'RRRRRRRR']);
  const file = sourceFile('kernel add(in a: u32, in b: u32, out y: u32) {\n  emit y = wrap<u32>(a + b)\n}');
  const { code, stderr } = await arac('compile', file, '--arch', archFile(islands));
  expect(code).toBe(1);
  expect(stderr).toMatch(/kernel\.ara:2:\d+: error: .*adjacent/);
  expect(stderr).toContain('2 |   emit y = wrap<u32>(a + b)');
});

test('an unroutable design is refused with the sites, the signals and what to try (VTR 1453)', async () => {
  const { stderr } = await compileUnroutable();
  expect(stderr).toMatch(/\(0, \d\)/);
  expect(stderr).toMatch(/`(first|second|y)/);
  expect(stderr).toContain('help: ');
});

test('a combinational loop is shown in order, with positions (CIRCT 2873)', async () => {
  const file = sourceFile(`kernel knot(in x: u8, out y: u8) {
  loop i in 0..4 {
    state a: u8 = 0
    state b: u8 = 0
    next a = (next b) & x
    next b = (next a) | 1
    emit y = a
  }
}`);
  const { code, stderr } = await arac('compile', file);
  expect(code).toBe(1);
  expect(stderr).toMatch(/kernel\.ara:\d:\d+: `next b` needs `next a`\n.*kernel\.ara:\d:\d+: `next a` needs `next b`/);
});

test('without multiplier cells, a multiply is lowered or refused by name (CGRA-Flow 22)', async () => {
  const aram = loadArchitecture('aram');
  const arch = { ...aram, name: 'no-multipliers', tile: aram.tile.map((row) => row.replace('X', 'B')) };
  const file = sourceFile('kernel times(in a: u8, in b: u8, out y: u16) {\n  emit y = a * b\n}');
  const outcome = await openMachine(file, { arch }).then(
    (machine) => [
      machine.kernel('times').launch({ inputs: { a: [200], b: [99] } }).outputs.y,
      machine.report().contexts[0].cells.multiplier,
    ],
    (error: Error) => error.message,
  );
  if (typeof outcome === 'string') expect(outcome).toMatch(/kernel\.ara:2:\d+: error: .*multiplier/s);
  else expect(outcome).toEqual([[19_800], 0]);
});

test.each(['fir', 'sad', 'blur'])('%s takes no more cycles on a larger array (CGRA-Mapper 16)', async (name) => {
  const cycles = [];
  for (const arch of ['aram', 'aram-x2']) {
    const [kernel] = (await openMachine(`examples/${name}.ara`, { arch })).kernels;
    for (const input of kernel.inputs) input.bind(new Uint8Array(256 * input.layout.bytes));
    cycles.push(kernel.run());
  }
  expect(cycles[1]).toBeLessThanOrEqual(cycles[0]);
});

test('one command goes from source to output (VectorCGRA 98)', async () => {
  const files = workspace();
  const x = files.write('impulse.txt', '16 0 0 0 0 0');
  await arac('run', FIR, '--no-cache', '--in', `x=${x}`, '--out', `y=${files.path('y.txt')}`);
  expect(String(files.read('y.txt'))).toBe('1\n4\n6\n4\n1\n0\n');
});

test('a failed stage leaves no file behind, and no old one half replaced (Morpher 11)', async () => {
  const files = workspace();
  const old = files.write('old.arx', 'as it was');
  const unroutable = await compileUnroutable('-o', old);
  const outputs = [`y=${files.path('y.txt')}`, `y=${files.path('negative.pgm')}`];
  const unwritable = await arac(
    'run',
    FIR,
    '--in',
    'x=examples/data/square-wave.txt',
    '--size',
    '4x4',
    '--out',
    ...outputs,
  );
  expect([unroutable.code, unwritable.code]).toEqual([1, 1]);
  expect([files.list(), String(files.read('old.arx'))]).toEqual([['old.arx'], 'as it was']);
});

test.each([1, 7, 8, 9, 16, 17, 32, 64])(
  'the engines agree with exact arithmetic at %i bits (XLS 4242)',
  async (bits) => {
    const kernel = (
      type: string,
    ) => `kernel ${type}_ops(in a: ${type}, in b: ${type}, out sum: ${type}, out less: bool) {
    loop i in 0..8 {
      emit sum = wrap<${type}>(a + b)
      emit less = a < b
    }
  }`;
    const image = await loadImage(sourceFile(`${kernel(`u${bits}`)}\n${kernel(`s${bits}`)}`));
    const machines = await Promise.all(ENGINES.map((engine) => openMachine(image, { engine })));
    for (const [index, narrow] of [BigInt.asUintN, BigInt.asIntN].entries()) {
      const { lo, hi } = image.contexts[index].inputs[0].fields[0].type.range;
      const values = fc.array(fc.oneof(fc.bigInt(lo, hi), fc.constantFrom(lo, hi, 0n)), { minLength: 8, maxLength: 8 });
      const property = fc.property(values, values, (a, b) => {
        const runs = machines.map((machine) => machine.kernels[index].launch({ inputs: { a, b } }));
        for (const { outputs } of runs) {
          expect(outputs.sum.map(String)).toEqual(a.map((value, i) => String(narrow(bits, value + b[i]))));
          expect(outputs.less).toEqual(a.map((value, i) => Number(value < b[i])));
        }
        expect(runs[0].cycles).toBe(runs[1].cycles);
      });
      fc.assert(property, { seed: bits, numRuns: 10 });
    }
  },
);
