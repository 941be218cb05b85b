/** What the array cannot see for itself is refused on every engine, with the line. */
import { describe, expect, test } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { encodeImage } from '../../contexts/image/image-file.js';
import { loadImage, openMachine, type EngineName, type Machine } from '../../contexts/index.js';
import { elaborate } from './helpers.js';

const SOURCE = `buffer offsets: u8[4] = [0, 1, 2, 3]
kernel copy(param from: u8, param to: u8) {
  loop i in 0..4 { store<1>(to + i, load<1>(from + offsets[i])) }
}
kernel reread(param from: u8, result r: u8) {
  store<2>(8, -2)
  result r = load<1>(from)
}
kernel ratio(in x: u4, out y: u4) {
  loop i in 0..2 { emit y = 15 / x }
}`;

const file = encodeImage(await loadImage({ source: SOURCE, name: 'k.ara' }));

async function open(engine: EngineName, checks?: boolean): Promise<Machine> {
  const machine = await openMachine(decodeImage(file, 'k.arx'), { engine, checks });
  machine.memory.set([10, 11, 12, 13, 14, 15, 16, 17]);
  return machine;
}

describe.each(['dataflow', 'step', 'jit'] as const)('from an image, on %s', (engine) => {
  test('a load of a byte that an earlier step has stored is refused', async () => {
    const copy = (await open(engine)).kernel('copy');
    expect(() => copy.launch({ params: { from: 0, to: 3 } })).toThrow('k.ara:3:37: this loads the byte at 0x3,');
  });

  test('a store may overwrite what has been loaded, and a later launch may load it', async () => {
    const machine = await open(engine);
    for (let launch = 0; launch < 2; launch++) machine.kernel('copy').launch({ params: { from: 1, to: 0 } });
    expect([...machine.memory.subarray(0, 6)]).toEqual([12, 13, 14, 14, 14, 15]);
  });

  test('addresses follow the present contents of a buffer', async () => {
    const machine = await open(engine);
    machine.buffer('offsets').write([0, 1, 2, 5]);
    const launch = () => machine.kernel('copy').launch({ params: { from: 0, to: 4 } });
    expect(launch).toThrow('this loads the byte at 0x5,');
  });

  test('a load after a store of the same step is refused only where they overlap', async () => {
    const machine = await open(engine);
    const launch = (from: number) => machine.kernel('reread').launch({ params: { from } });
    expect(launch(7).results.r).toBe(17);
    expect([...machine.memory.subarray(8, 10)]).toEqual([254, 255]);
    expect(() => launch(9)).toThrow('k.ara:7:14: this loads the byte at 0x9,');
  });

  test('a divisor of 0 is refused', async () => {
    const ratio = (await open(engine)).kernel('ratio');
    expect(ratio.launch({ inputs: { x: [4, 15] } }).outputs.y).toEqual([3, 1]);
    expect(() => ratio.launch({ inputs: { x: [4, 0] } })).toThrow('k.ara:10:34: this divisor is 0');
  });
});

test('checks take no cycles, and a refused launch leaves the array as it was', async () => {
  const [checked, unchecked] = [await open('jit'), await open('jit', false)];
  expect(() => checked.kernel('copy').launch({ params: { from: 0, to: 1 } })).toThrow();
  expect([...checked.memory.subarray(0, 3)]).toEqual([10, 11, 12]);
  for (const machine of [checked, unchecked]) machine.kernel('copy').launch({ params: { from: 0, to: 4 } });
  expect(checked.cycles).toBe(unchecked.cycles);
});

test('a load that is seen to follow a store waits for it, and no other does', () => {
  const waits = (body: string): boolean[] => {
    const source = `kernel k(param a: u24, param b: u24) { loop i in 0..4 { loop j in 0..99 { ${body} } } }`;
    return elaborate(source).kernels[0].nodes.flatMap((node) => (node.op === 'load' ? node.ordered !== undefined : []));
  };
  expect(waits('store<2>(a + 2 * j, load<2>(a + 2 * (j - 3)))')).toEqual([true]);
  expect(waits('store<2>(a - j, load<1>(a - j))')).toEqual([true]);
  expect(waits('store<1>(a + i, wrap<u8>(load<1>(a + i) + j))')).toEqual([true]);
  expect(waits('store<1>(a + 99 * i + j, load<1>(a + 99 * (i - 1) + j))')).toEqual([true]);
  expect(waits('store<1>(a + 99 * i + j, load<1>(a + 99 * i + j))')).toEqual([false]);
  expect(waits('store<1>(a + 99 * i + j, load<1>(a + 99 * i + j + 1))')).toEqual([false]);
  expect(waits('store<1>(a + j, load<1>(b + j))')).toEqual([false]);
});

test.each(['dataflow', 'step', 'jit'] as const)('on %s, sums in place come out in program order', async (engine) => {
  const source = `kernel k(param a: u8, param n: u4) {
    loop i in 1..n { store<1>(a + i, wrap<u8>(load<1>(a + i) + load<1>(a + i - 1))) }
  }`;
  const machine = await openMachine({ source }, { engine });
  machine.memory.set([9, 1, 2, 3, 4, 5]);
  machine.kernel('k').launch({ params: { a: 1, n: 4 } });
  expect([...machine.memory.subarray(0, 6)]).toEqual([9, 1, 3, 6, 10, 5]);
});
