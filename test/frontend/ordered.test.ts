/** Kernels that are more than one nest of loops, on the dataflow engine. Expected values are worked out by hand. */
import { expect, test } from 'vitest';
import { openMachine, type Item } from '../../contexts/index.js';
import { elaborate, emitted } from './helpers.js';

const inKernel = (body: string): string => `kernel k(in x: u8, out y: s16) {\n${body}\n}`;

async function run(source: string, x: Item[] = []): Promise<unknown> {
  const machine = await openMachine({ source, name: 'k.ara' }, { engine: 'dataflow' });
  return machine.kernel('k').launch({ inputs: { x } }).outputs.y;
}

test.each<[string, string, number[], number[]]>([
  [
    'a value above a loop is worked out once',
    'let first = x\nwhile x != 0 { emit y = x - first }',
    [5, 7, 9],
    [0, 2, 4],
  ],
  [
    'a while leaves the item that ends it',
    'while x < 5 { emit y = x }\nloop i in 0..2 { emit y = -x }',
    [1, 2, 8, 9],
    [1, 2, -8, -9],
  ],
  ['a bound is worked out once', 'var n = 3\nloop i in 0..n { n = 1\nemit y = i }', [], [0, 1, 2]],
  [
    'loops may be empty',
    'loop i in 0..3 { loop j in 0..i { emit y = 10 * i + j } }\nloop k in 4..2 { emit y = k }',
    [],
    [10, 20, 21],
  ],
  [
    'a state after its loop has every update',
    'loop i in 0..3 { state s: u9 = 1\nnext s = s + x }\nloop j in 0..1 { }\nemit y = s\nemit y = next s',
    [1, 2, 3],
    [7, 7],
  ],
  [
    'a state after an empty loop is as it starts',
    'loop i in 0..x & 0 { state s: u8 = 6\nnext s = 1 }\nemit y = s',
    [],
    [6],
  ],
  [
    'a later loop declares a name again',
    'loop i in 0..2 { let v = i }\nloop i in 0..4 { let v = 2 * i }\nemit y = v\nemit y = i',
    [],
    [6, 3],
  ],
  [
    'a loop may stand under a condition',
    'loop i in 0..3 { let n = x\nif n > 1 { loop j in 0..2 { emit y = n } } else { emit y = -1 } }',
    [4, 0, 2],
    [4, 4, -1, 2, 2],
  ],
  [
    'an array in a loop starts afresh',
    'loop i in 0..2 { array a: u8[2] = i\na[i] = 9\nemit y = 10 * a[0] + a[1] }',
    [],
    [90, 19],
  ],
  [
    'an array has rows',
    'array m: s8[3][2] = [[1, 2, 3], [4, 5, -6]]\nm[0] = m[1]\nemit y = sum(m[0])\nemit y = len(m)',
    [],
    [3, 2],
  ],
  [
    'variables carry records and fixed point',
    'var p = { a: scaled<1>(1), b: [0, 0] }\nloop i in 0..3 { p.a = p.a + 1\np.b[i & 1] = i }\nemit y = raw(p.a)\nemit y = 10 * p.b[0] + p.b[1]',
    [],
    [7, 21],
  ],
  [
    'sums are bounded through inner loops',
    'var t = 0\nloop i in 0..3 { loop j in 0..2 { t = t + x } }\nemit y = t',
    [255, 255, 255, 255, 255, 255],
    [1530],
  ],
  [
    'a state array is written as the step ends',
    'state h: u8[4] = 0\nloop i in 0..3 { next h[x & 3] = wrap<u8>(h[x & 3] + 1) }\nloop j in 0..4 { emit y = h[j] }',
    [2, 3, 2],
    [0, 0, 2, 1],
  ],
  [
    'raw loads follow stores',
    'loop i in 0..3 { store<1>(i + 1, wrap<u8>(load<1>(i) + 2)) }\nloop j in 0..4 { emit y = load<1>(j) }',
    [],
    [0, 2, 4, 6],
  ],
])('%s', async (_, body, x, y) => {
  expect(await run(inKernel(body), x)).toEqual(y);
});

test('the condition of a while may hold a loop, and a code may be parsed in order', async () => {
  const prime = 'fn is_prime(n) { loop d in 2..n { if n % d == 0 { return false } }\nreturn true }';
  expect(
    await run(`${prime}\n${inKernel('var n: u8 = x\nwhile !is_prime(n) { n = n + 1 }\nemit y = n')}`, [24]),
  ).toEqual([29]);
  const code = 'code c { "0" => { v: 1 }  "10" => { v: 2 }  "11" => { v: 3 } }';
  const body = 'while x < 2 { let s = parse(c, x == 1)\nemit y = s.v when s.done }';
  expect(await run(`${code}\n${inKernel(body)}`, [1, 0, 0, 1, 1, 2])).toEqual([2, 1, 3]);
});

test.each([
  ['an overflow', 'var n: u4 = 0\nwhile x != 0 { n = n + x }', 'k.ara:3:20: this sum is out of range: `n` is u4'],
  ['an index', 'array a: u8[9]\nwhile x != 0 { a[x] = 1 }', /k\.ara:3:16: .*\b9\b/],
  ['the index of a row', 'array a: u8[9][4]\nwhile x != 0 { a[0][x] = 1 }', '`a` has entries 0 to 8'],
  [
    'the index of a table',
    'table t: u8[3] = [1, 2, 3]\nwhile x != 0 { emit y = t[x] }',
    'k.ara:3:27: this index is out of range',
  ],
  ['a divisor', 'while x != 0 { emit y = 1 / (x - 9) }', 'k.ara:2:29: this divisor is 0'],
])('%s that cannot be proved away is checked', async (_, body, message) => {
  await run(inKernel(body), [2]);
  await expect(run(inKernel(body), [8, 9].slice(Number(!body.includes('u4'))))).rejects.toThrow(message);
});

test('jumps keep a nest a nest', () => {
  const body = `loop i in 0..9 {
    continue when x == 1
    var first = -1
    for k in 0..8 { if bit(x, k) { first = k\nbreak } }
    if first < 0 { break }
    emit y = first
  }`;
  expect(emitted(inKernel(body), { inputs: { x: [12, 1, 160, 0, 2] } })).toEqual([2, 5]);
});

test('a source may have the new words as its own names', () => {
  const source = `fn while(a) { return a + 1 }
    kernel k(in array: u8, out y: u8) {
      var at = array   var break = 2   let continue = 1
      while(at)
      if while(break) > 2 { at = continue ? array : 0 }
      for hold in 0..while(0) { break = hold }
      if at > while (0) { emit y = at + break }
    }
    kernel j(out y: u8) { var while = 1
      while = while + 1
      if while > 1 { emit y = while }
      for k in 0..while { } }`;
  expect(elaborate(source).procedures).toBeUndefined();
  expect(emitted(source, { inputs: { array: [7] } })).toEqual([7]);
});

test.each([
  ['does nothing', '', 'u8', 'loop i in 1..n { emit y = i }', { from: 0n, results: [] }],
  [
    'gives constants',
    ', result r: u16',
    'u8',
    'loop i in 0..n { state s: u16 = 5\nnext s = s + i }\nresult r = next s',
    { from: 0n, results: [5n] },
  ],
  [
    'is told apart',
    ', result r: u8',
    's8',
    'loop i in 0..n { emit y = i }\nresult r = n > 0 ? 1 : 7',
    { from: -128n, results: [7n] },
  ],
  ['would emit', '', 'u8', 'loop i in 0..n { emit y = i }\nemit y = 9 when n == 0', undefined],
  ['would run another loop', '', 'u8', 'loop i in 0..n { }\nif n == 0 { loop j in 0..2 { emit y = j } }', undefined],
  ['would divide by 0', ', result r: u8', 'u8', 'loop i in 0..n { emit y = i }\nresult r = 9 / n', undefined],
  ['would set no result', ', result r: u8', 'u8', 'loop i in 0..n { result r = i }', undefined],
])('a nest whose empty launch %s', (_, ports, type, body, idle) => {
  const [kernel] = elaborate(`kernel k(out y: u8, param n: ${type}${ports}) { ${body} }`).kernels;
  expect(kernel.params[0].idle).toEqual(idle);
});

test('a buffer may have rows, and joins kernels of both kinds', async () => {
  const source = `buffer m: s8[3][2] = [[1, 2, 3]]
    kernel fill() { loop c in 0..3 { m[1][c] = -m[0][2 - c] - 1 & -8 | c } }
    kernel sums(out y: s10) {
      loop r in 0..2 { emit y = sum(m[r]) }
      loop c in 0..len(m[0]) { m[0][c] = m[1][c] }
    }`;
  const machine = await openMachine({ source }, { engine: 'dataflow' });
  expect(machine.kernels.map((kernel) => kernel.launch().outputs)).toEqual([{}, { y: [6, -21] }]);
  expect(machine.buffer('m').read()).toEqual([-8, -7, -6, -8, -7, -6]);
});

test('arrays at addresses may overlap only if both are only read', async () => {
  const launch = async (body: string, q: number) => {
    const arrays = 'array a: u16[] at 10\narray b: u8[] at q';
    const source = `kernel k(param q: u8, out y: u17) { ${arrays}\nloop i in 0..4 { ${body} } }`;
    return (await openMachine({ source, name: 'k.ara' }, { engine: 'dataflow' })).kernel('k').launch({ params: { q } });
  };
  for (const q of [6, 18]) await launch('a[i] = b[i]', q);
  await launch('emit y = a[i] + b[i]', 10);
  await expect(launch('a[i] = b[i]', 17)).rejects.toThrow('k.ara:3:18: this entry of `a` lies in `b`');
  await expect(launch('a[i] = b[i]', 7)).rejects.toThrow('this entry of `b` lies in `a`');
});
