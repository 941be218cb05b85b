import { expect, test } from 'vitest';
import { loadImage, openMachine, shareMemory } from '../../contexts/index.js';
import { sourceFile } from '../workspace.js';

const PROGRAM = `
buffer notes: u8[200]

kernel keep(in x: u8, out y: u8, param n: 1..200 = len(x), param to: u24) {
  loop i in 0..n {
    emit y = notes[i]
    notes[i] = x
    store<2>(wrap<u24>(to + 2 * i), x * x)
  }
}

kernel peek(param from: u24, result word: u16) { result word = load<2>(from) }
`;

test.each(['jit', 'step'] as const)('machines on seats share external memory and no more, on %s', async (engine) => {
  const image = await loadImage(sourceFile(PROGRAM));
  const machines = await Promise.all(shareMemory(image, 3).map((seat) => openMachine(image, { engine, seat })));
  const keep = (at: number, x: number[], to: number) =>
    machines[at].kernel('keep').launch({ params: { to }, inputs: { x } }).outputs.y;
  const peek = (at: number, from: number) => machines[at].kernel('peek').launch({ params: { from } }).results.word;

  expect([keep(2, [200, 3], 0xffffff), keep(1, [9, 8], 100), keep(0, [7, 7], 200)]).toEqual(Array(3).fill([0, 0]));
  expect([keep(2, [1, 1], 300), keep(1, [1, 1], 300)]).toEqual([
    [200, 3],
    [9, 8],
  ]);
  expect([peek(1, 0xffffff), peek(0, 1), peek(2, 102), machines[1].memory[200]]).toEqual([40000, 9, 64, 49]);
});

test('seats are refused where they cannot work', async () => {
  const image = await loadImage(sourceFile(PROGRAM));
  const [seat] = shareMemory(image, 1);
  expect(() => shareMemory(image, 65)).toThrow('from 1 to 64, not 65');
  await expect(openMachine(image, { seat, engine: 'dataflow' })).rejects.toThrow('cannot share its memory');
  await expect(openMachine(image, { seat: { ...seat, size: 1 } })).rejects.toThrow('fewer memory cells');
});
