import { expect, test } from 'vitest';
import { elaborateLibrary, evaluateFragment, printFragment } from '../../frontend/index.js';
import { elaborate, emitted, refusal } from './helpers.js';

const ADDERS = `
/// Adds bytewise.
/// The carry travels on links.
macrocell chain(a: u16, b: u16) {
  behaviour { return wrap<u16>(a + b) }
  cells when highest(a + b) < 256 { return basic(op: "add", a: a, b: b).y }
  cells {
    var cells = [basic(op: "add", a: a, b: b)]
    for k in 1..2 { cells = cells ++ [basic(op: "add", a: byte(a, k), b: byte(b, k), lower: cells[k - 1])] }
    return join([for cell in cells: cell.y])
  }
}`;

const USERS = `
macrocell total<WEIGHTS = [1, 1]>(x: u8, const step) {
  behaviour { state sum: u16 = 0  next sum = chain(sum, WEIGHTS[x & 1] * step)  return sum }
  cells { return chain(x, step) }
}`;

const library = elaborateLibrary([
  { name: 'users.ara', text: USERS },
  { name: 'adders.ara', text: ADDERS },
]);
const [total, chain] = library;
const upTo = (hi: bigint) => ({ lo: 0n, hi });
const just = (value: bigint) => ({ lo: value, hi: value });

test('a macrocell describes itself', () => {
  expect(chain.doc).toBe('Adds bytewise.\nThe carry travels on links.');
  expect(total).toMatchObject({ generics: [[1n, 1n]], inputs: [{ name: 'x', constant: false }, { constant: true }] });
});

test('implementations depend on the ranges of the inputs, and are remembered', () => {
  expect(chain.implementations([upTo(100n), upTo(100n)])).toHaveLength(2);
  const wide = chain.implementations([upTo(1000n), just(300n)]);
  expect(wide.map(printFragment)).toMatchSnapshot();
  expect(chain.implementations([upTo(1000n), just(300n)])).toBe(wide);
});

test('another macrocell is inlined in a behaviour, and named in an implementation', () => {
  const ranges = [upTo(255n), just(5n)];
  const behaviour = total.behaviour(ranges, [[1n, 10n]]);
  expect(
    evaluateFragment(
      behaviour,
      [0n, 1n, 2n, 0n].map((x) => [x, 5n]),
    ),
  ).toEqual([0n, 5n, 55n, 60n]);
  expect(behaviour.nodes.some(({ op }) => op === 'macro')).toBe(false);
  expect(total.implementations(ranges)[0].nodes.at(-1)).toMatchObject({ op: 'macro', macrocell: 'chain' });
});

const caller = (call: string): string => `kernel k(in x: u8, out y: u16) { loop i in 0..3 { emit y = ${call} } }`;

test('a kernel calls the library with no import, and its own names come first', () => {
  const inputs = { x: [1, 0, 1] };
  expect(emitted(caller('total<[2, 3]>(x, 10)'), { inputs }, { library })).toEqual([0, 30, 50]);
  expect(emitted(`fn total(a, b) { return b }\n${caller('total(x, 7)')}`, { inputs }, { library })).toEqual([7, 7, 7]);
  const { nodes } = elaborate(caller('total<[2, 3]>(x, 10)'), { library }).kernels[0];
  expect(nodes.find(({ op }) => op === 'macro')).toMatchObject({ macrocell: 'total', generics: [[2n, 3n]] });
});

test('operands must suit the inputs', () => {
  expect(refusal(caller('total(x, x)'), { library })).toContain('`step` must be known at compile time');
  expect(refusal(caller('total(x + 1, 1)'), { library })).toContain('can reach 256, but `x` is u8');
});

test('a fault in an implementation is shown with its line when it is asked for', () => {
  const text = 'macrocell m(a: u8) {\n  behaviour { return a }\n  cells { return basic(a: a).q }\n}';
  const [faulty] = elaborateLibrary([{ name: 'm.ara', text }]);
  expect(() => faulty.implementations([upTo(9n)])).toThrow(
    /m.ara:3:30: error: there is no field `q`\n {2}3 \| {3}cells/,
  );
  expect(evaluateFragment(faulty.behaviour(), [[4n]])).toEqual([4n]);
});
