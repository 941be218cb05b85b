import { expect, test } from 'vitest';
import { renderDiagnostic } from '../../frontend/index.js';
import { elaborate, emitted } from './helpers.js';

const inKernel = (body: string): string =>
  `buffer a: u8[4] = [5, 6, 7, 8]\nkernel k(in x: u8, out y: u8) {\n  ${body.replaceAll('\n', '\n  ')}\n}\n`;

function warnings(body: string): string[] {
  const { warnings = [], sources } = elaborate(inKernel(body));
  return warnings.map((warning) => renderDiagnostic(warning, sources, 'warning'));
}

const inputs = { x: [1, 2, 3, 4] };

/** A kernel's body with `$` where the value stands, and what it emits as written and with `hold`. */
const MOVING: Record<string, [body: string, value: string, written: number[], held: number[]]> = {
  'a buffer': ['let v = $\nloop i in 0..3 {\n  a[i] = 9\n  emit y = v\n}', 'a[0]', [5, 9, 9], [5, 5, 5]],
  'a state': [
    'state s: u8 = 1\nlet v = $\nloop i in 0..3 {\n  next s = i\n  emit y = v\n}',
    's + 1',
    [2, 1, 2],
    [2, 2, 2],
  ],
  'a stream': ['let v = $\nloop i in 0..3 { emit y = wrap<u8>(x - v) }', 'x', [0, 0, 0], [0, 1, 2]],
  'a delay': ['var v = $\nloop i in 0..3 { emit y = v }', 'x@1', [0, 1, 1], [0, 0, 0]],
  'a bound': ['loop i in 0..$ {\n  a[0] = 2\n  emit y = i\n}', 'max(a[0], 1)', [0, 1], [0, 1, 2, 3, 4]],
  'a use after the loop': ['let v = $\nloop i in 0..3 { a[i] = 9 }\nemit y = v', 'a[0]', [9], [5]],
};

test.each(Object.entries(MOVING))(
  '%s above a loop keeps its meaning, with a warning',
  (_, [body, value, written, held]) => {
    const [plain, fixed] = [value, `hold(${value})`].map((text) => body.replace('$', text));
    expect(warnings(plain).join('\n')).toMatchSnapshot();
    expect(emitted(inKernel(plain), { inputs })).toEqual(written);
    expect(warnings(fixed)).toEqual([]);
    expect(emitted(inKernel(fixed), { inputs })).toEqual(held);
  },
);

test.each([
  ['a state after its loop', 'loop i in 0..4 {\n  state s: u8 = 0\n  next s = s | x\n}\nemit y = s'],
  ['a buffer after its loop', 'loop i in 0..4 { a[i] = x }\nemit y = a[3]'],
  [
    'a state that is reset above a loop',
    'state s: u8 = 7\nnext s = 0\nloop i in 0..4 {\n  next s = s | x\n  emit y = next s\n}',
  ],
  ['a stream that is taken above a loop', 'take x\nloop i in 0..4 {\n  emit y = x\n  take x\n}'],
  ['an entry after its update', 'loop i in 0..4 {\n  a[i] = a[i] >> 1\n  emit y = a[i]\n}'],
  ['a second item in one step', 'loop i in 0..2 {\n  let first = x\n  take x\n  emit y = first | x\n}'],
])('a read of %s is warned of', (_, body) => {
  expect(warnings(body).join('\n')).toMatchSnapshot();
});

test.each([
  ['a sum in a for', 'state s: u8 = 0\nloop i in 0..2 { for k in 0..4 { next s = wrap<u8>(s + x) when bit(x, k) } }'],
  ['a second update', 'state s: u8 = 0\nloop i in 0..2 {\n  next s = s | x\n  next s = s ^ i\n}'],
])('%s that loses the update before it is warned of', (_, body) => {
  expect(warnings(body).join('\n')).toMatchSnapshot();
});

test('an effect on one side of a choice is warned of', () => {
  const source = `fn sent(y) { emit y = 1\nreturn 1 }\n${inKernel('let v = x > 3 ? sent(y) : 0')}`;
  expect(elaborate(source).warnings).toMatchObject([
    { span: { line: 1 }, message: expect.stringContaining('whichever way') },
  ]);
});

test.each([
  [
    'a default and an exception',
    'state s: u8 = 0\nloop i in 0..2 {\n  next s = s | x\n  next s = s >> 1 when i == 1\n}',
  ],
  ['a value that the loop leaves alone', 'let v = a[0]\nloop i in 0..3 {\n  a[1] = 9\n  emit y = v\n}'],
  ['a stream that moves with the outer loop', 'loop r in 0..2 {\n  let v = x\n  loop i in 0..3 { emit y = v }\n}'],
  [
    'a state that changes after the loop',
    'state s: u8 = 0\nloop r in 0..2 {\n  let v = s\n  loop i in 0..3 { emit y = v }\n  next s = r\n}',
  ],
  ['a swap', 'loop i in 0..3 {\n  a[i] = min(a[i], a[i + 1])\n  a[i + 1] = max(a[i], a[i + 1])\n}'],
  ['a line of delay', 'loop i in 0..4 {\n  a[i] = x\n  emit y = a[i]\n}'],
  ['a value of its own named hold', 'loop i in 0..4 {\n  let hold: u8 = i == 0 ? x : hold@1\n  emit y = hold\n}'],
])('%s is no surprise', (_, body) => {
  expect(warnings(body)).toEqual([]);
});
