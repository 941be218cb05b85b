import { describe, expect, test } from 'vitest';
import { elaborate, refusal, type Files } from './helpers.js';

const inKernel = (body: string): string => `kernel k(in x: u8, out y: u8) {\n  ${body.replaceAll('\n', '\n  ')}\n}\n`;
const inLoop = (body: string): string => inKernel(`loop i in 0..8 {\n  ${body.replaceAll('\n', '\n  ')}\n}`);

const SAD = `/// Sum of absolute differences of one block.
kernel sad<N = 256>(in cur: u8, in ref: u8, out total: u16) {
  loop i in 0..N {
    state sum: u16 = 0
    next sum = sum + abs(cur - ref)
    emit total = next sum when i == N - 1
  }
}`;

test('a sum fits for 257 iterations, and not for 258', () => {
  expect(elaborate(SAD, { defines: { N: 257 } }).kernels).toHaveLength(1);
  expect(refusal(SAD, { defines: { N: 258 } })).toBe(
    [
      'main.ara:5:16: error: this sum can reach 65,790, but `sum` is u16',
      '  5 |     next sum = sum + abs(cur - ref)',
      '    |                ^^^^^^^^^^^^^^^^^^^^',
      '  help: widen `sum`, or choose what overflow does with wrap<u16>(…) or sat<u16>(…)',
    ].join('\n'),
  );
});

test('an unknown -D name is refused', () => {
  expect(refusal(SAD, { defines: { n: 4 } })).toMatchSnapshot();
});

const FAULTS: Record<string, Files> = {
  'several syntax errors': `${inKernel('let a = x +\nlet b = (x * 2\nemit y x')}const = 3\nfn f(a b) { return a }`,
  'a missing brace': 'kernel k(out y: u8) {\n  loop i in 0..4 {\n    emit y = i\n}\n',
  'a stray brace': 'kernel k(out y: u8) {\n  emit y = 1\n}\n}\nconst A = )',
  'a misspelt keyword': 'kernal k(out y: u8) { emit y = 1 }',
  'a statement outside a kernel': 'let a = 1',
  'a misspelt statement': inKernel('emitt y = x'),
  'a reserved word as a name': inKernel('let next = x'),
  'stray characters': inKernel('let a = x − 1\nlet b = 12ab\nlet c = "open\n/* open'),
  'chained comparisons': inKernel('emit y = 1 < x < 5'),
  'several faults, each once': inLoop(
    'let a = xx + 1\nemit y = a\nemit y = x + 1\nfor k in 0..4 { emit y = wrp<u8>(k) }',
  ),
  'a type of another language': 'kernel k(in x: int8, out y: u8) { emit y = x }',
  'an unbounded counter': inKernel('loop {\n  state n: u8 = 0\n  next n = n + 1\n  until x == 0\n}'),
  'a negative value': inKernel('emit y = x - 1'),
  'an index out of range': `table t: u8[10] = [for i in 0..10: i]\n${inKernel('emit y = t[x] when x <= 10')}`,
  'a table entry that does not fit': 'table t: u4[3] = [1, 16, 2]',
  'a table of the wrong length': 'table t: u4[3] = [1, 2]',
  'a fault inside a call': `fn f(a) -> u8 { return a * 2 }\nfn g(a) { return f(a) }\n${inKernel('emit y = g(x)')}`,
  'a wide condition': inKernel('emit y = 1 when x & 4'),
  'a combinational loop': inLoop(
    'state a: u8 = 0\nstate b: u8 = 0\nlet mean = (next b + x) >> 1\nnext a = mean\nnext b = next a\nemit y = a',
  ),
  'a let that is its own value': inKernel('let v: u8 = v ^ x\nemit y = v'),
  'a recurrence with no type': inKernel('let v = x ^ v@1\nemit y = v'),
  'a loop that never ends': inKernel('loop { emit y = x }'),
  'a variable with no bound': inKernel('var total = 0\nwhile x != 0 { total = total + x }'),
  'a while that never ends': inKernel('while true { emit y = x }'),
  'a stray break': `fn f() { break }\n${inLoop('f()')}`,
  'a next that comes later': inKernel('state s: u8 = 0\nwhile x != 0 {\n  emit y = next s\n  next s = x\n}'),
  'faulty arrays': inKernel(
    'array a: u8[]\narray b: { v: u8 }[4]\narray c: u8[4] at x\narray d: u8[4] = [1, 2]\narray e: u8[4]\ne[4] = 1\nlet f: u8[] = 0',
  ),
  'an array beside a load': inKernel('array a: u8[4] at 0\nemit y = load<1>(9)'),
  'unlike arrays of one name': 'kernel f(array a: u8[4]) { }\nkernel g(array a: s8[4]) { }',
  'a variable that changes its array':
    'kernel k(array a: u8[2], array b: u8[2]) { var s = a\nloop i in 0..2 { s = b } }',
  'a variable that gains a fraction': inLoop('var t = 0\nloop j in 0..2 { t = t + scaled<1>(x) }'),
  'a delay of any length': 'kernel k(in x: u8, out y: u8, param w: u24) { emit y = delay(x, w) }',
  'a large item': 'kernel k(in x: u8[257]) { }',
  'assigning a state': inLoop('state s: u8 = 0\ns = x'),
  'a divisor of 0': inKernel('emit y = x / 0'),
  'a real at run time': inKernel('emit y = x * 0.5'),
  'lost fraction bits': inKernel('emit y = scaled<2>(x)'),
  'a misspelt field': 'kernel k(in p: { red: u8, green: u8 }, out y: u8) { emit y = p.gren }',
  'a missing field': 'kernel k(out y: { a: u8, b: u8 }) { emit y = { a: 1 } }',
  'unlike choices': inKernel('let v = x > 3 ? [1, 2] : [1]'),
  'wrong arguments': `fn f(a, b) { return a }\n${inKernel('f(1)\nf(1, 2, 3)\nf(1, bb: 2)\nemit y = wrap(x)')}`,
  'a missing return': `fn f(a) { if a > 1 { return 1 } }\n${inKernel('emit y = f(x)')}`,
  'an unset result': 'kernel k(result r: u8) { }',
  'a failed assertion': 'kernel k<N = 3>() { assert(N % 2 == 0, "N must be even") }',
  'a cell in a kernel': inKernel('emit y = basic(a: x).y'),
  'rows that are no prefix code':
    'code c {\n  "1" => { v: 1 }\n  "01" => { v: 2 }\n  "0x1" => { v: 3 }\n  else => {}\n}\n' +
    inKernel('emit y = parse(c, bit(x, 0)).v'),
  'an incomplete code': `code c { "1" => { v: 1 }  "01" => { v: 2 } }\n${inKernel('emit y = parse(c, bit(x, 0)).v')}`,
  'constants in a circle': 'const A = B + 1\nconst B = A',
  'a name declared twice': 'const A = 1\nconst A = 2',
  'a missing import': 'import "gone.ara"',
  'an import cycle': { 'main.ara': 'import "a.ara"', 'a.ara': 'import "b.ara"', 'b.ara': 'import "a.ara"' },
  'an ambiguous import': {
    'main.ara': 'import "a.ara"\nimport "b.ara"\nconst C = N',
    'a.ara': 'const N = 1',
    'b.ara': 'const N = 2',
  },
  'an empty file': '',
};

test.each(Object.entries(FAULTS))('%s', (_, files) => {
  expect(refusal(files)).toMatchSnapshot();
});

describe('limits', () => {
  const doubling = 'fn f(n) { return n == 0 ? 1 : f(n - 1) + f(n - 1) }\nconst A = f(40)';
  test.each([
    ['characters', ' '.repeat(1_000_001), 'too many characters'],
    ['brackets', `const A = ${'('.repeat(50_000)}1`, 'nested too deeply'],
    ['blocks', inKernel('if true { '.repeat(5000)), 'nested too deeply'],
    ['a long sum', `const A = 1${' + 1'.repeat(20_000)}`, 'go too deep'],
    ['signs', `const A = ${'- '.repeat(20_000)}1`, 'go too deep'],
    ['recursion', 'fn f(n) { return f(n + 1) }\nconst A = f(0)', 'go too deep'],
    ['constants', Array.from({ length: 3000 }, (_, i) => `const A${i} = A${i + 1}`).join('\n'), 'go too deep'],
    ['evaluations', doubling, 'too many evaluations'],
    ['empty loops', inKernel('for a in 0..60000 { for b in 0..60000 { } }'), 'too many evaluations'],
    ['an unroll', inKernel('for k in 0..1_000_000_000_000 { }'), 'too many entries'],
    ['operations', inKernel('var v = x\nfor k in 0..60000 { v = v ^ x@1 ^ k }'), 'too many operations'],
    ['lists of lists', inKernel('var v = [x]\nfor k in 0..99 { v = [v, v] }'), 'too many entries'],
    ['a deep list', inKernel('var v = [x]\nfor k in 0..60000 { v = [v] }'), 'nested too deeply'],
    ['syntax errors', inKernel('let = ) ( '.repeat(20_000)), 'expected a name'],
    ['a buffer', 'buffer b: u8[1 << 30]', 'too many entries'],
    ['a shift', 'const A = 1 << 1_000_000_000', 'a shift is by 0 to 256 bits'],
    ['squaring', 'fn f(a, n) { return n == 0 ? a : f(a * a, n - 1) }\nconst A = f(3, 100)', 'too many bits'],
    [
      'an endless code',
      `code c(n) { "x" => { v: 1, then: c(n + 1) } }\n${inKernel('emit y = parse(c(0), bit(x, 0)).v')}`,
      'too many states',
    ],
  ])('%s', (_, source, message) => {
    expect(refusal(source)).toContain(message);
  });
});
