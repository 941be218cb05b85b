import { expect, it } from 'vitest';
import { openMachine } from '../../contexts/index.js';
import { Random } from '../../mapper/layout/random.js';

/** The leaves of a random tree, so that every string of bits begins with one. */
function randomRows(random: Random, count: number): string[] {
  const rows = ['0', '1'];
  while (rows.length < count) {
    const [row] = rows.splice(random.below(rows.length), 1);
    rows.push(`${row}0`, `${row}1`);
  }
  return rows.map((row) => row + 'x'.repeat(random.pick([0, 0, 1, 11])));
}

/** It reads 64 bits, and emits each row that ends, with its end. */
async function open(rows: readonly string[]) {
  const source = `
    code rows { ${rows.map((row, number) => `"${row}" => { number: ${number} }`).join('\n')} }
    kernel read(param text: u64, out found: { number: u9, end: u7 }, result steps: u7) {
      loop step in 0..64 {
        state position: u7 = 0
        let symbol = parse_ahead(rows, byte(text << position, 7))
        next position = wrap<u7>(position + symbol.length)
        emit found = { number: symbol.number, end: next position } when symbol.done && next position <= 64
        result steps = step + 1
        until next position >= 64
      }
    }`;
  return (await openMachine({ source }, { engine: 'dataflow' })).kernel('read');
}

it.each([2, 9, 40, 120])('finds the rows of a random code of %i that a search finds', async (count) => {
  const random = new Random(count);
  const rows = randomRows(random, count);
  const kernel = await open(rows);
  for (let round = 0; round < 60; round++) {
    let text = '';
    const found = [];
    while (text.length < 64) {
      const number = random.below(count);
      text += rows[number].replace(/x/g, () => `${random.below(2)}`);
      if (text.length <= 64) found.push({ number, end: text.length });
    }
    expect(kernel.launch({ params: { text: BigInt(`0b${text.slice(0, 64)}`) } }).outputs.found).toEqual(found);
  }
});

it('reads a short row and the bits that end it in one step', async () => {
  const kernel = await open(['0xxxxxxx', '10xx', '11xx']);
  expect([0n, 2n ** 64n - 1n].map((text) => kernel.launch({ params: { text } }).results.steps)).toEqual([8, 16]);
});

it('refuses a field that would hide its own', async () => {
  const source = `code c { "x" => { length: 1 } }  kernel k(in x: u8, out y: u4) { emit y = parse_ahead(c, x).length }`;
  await expect(openMachine({ source }, { engine: 'dataflow' })).rejects.toThrow('cannot have a field `length`');
});
