import { describe, expect, test } from 'vitest';
import { createBufferStorage, decodeText, interpretKernel, printKernel, StepLimitError } from '../../frontend/index.js';
import { elaborate, emitted, refusal, runKernel } from './helpers.js';

/** A kernel that runs `body` once for each item of `x`. */
function each(body: string, declarations = ''): string {
  return `${declarations}\nkernel k(in x: u8, out y: s32, param n: u8 = len(x)) { loop i in 0..n { ${body} } }`;
}

const over = (...x: number[]) => ({ inputs: { x } });

describe('expressions', () => {
  test.each([
    ['1 + 2 * 3 << 1 | 1', 15],
    ['6 & 3 == 2', 1],
    ['-7 / 2 * 10 + -7 % 2', -39],
    ['true || false && false', 1],
    ['false ? 1 : false ? 2 : 3', 3],
    ['wrap<sint<4>>(0x1f) + sat<1..=9>(0) + 0b1_0', 2],
    ['x<3 ? x>>1 : x>(4)', 1],
    ['max(x<9, x>9)', 1],
    ['sum([for a in 0..4 for b in 0..a if b != 1: 10 * a + b])', 10 + 20 + 30 + 32],
    ['([1, 2] ++ [3, 4])[1..3][1] + len(0..=4)', 8],
    ['round(1000 * sin(pi / 6)) + round(-2.5) + ceil(7 / 2.0) + floor(pow(2, 0.5))', 500 - 2 + 4 + 1],
    ['join([x, 1]) + byte(0x1234, 1) + bits(-1, 3, 2)', 261 + 0x12 + 3],
    ['lowest(x - 1) + highest(s8) + width(x * x) + is_signed(-x)', -1 + 127 + 16 + 1],
    ['{ code: 1, in: 2, when: 3 }.in', 2],
  ])('%s', (expression, value) => {
    expect(emitted(each(`emit y = ${expression} take x`), over(5))).toEqual([value]);
  });

  test('lists of signals, tables of tables and tables of records take run-time indices', () => {
    const tables =
      'table grid = [for r in 0..3: [for c in 0..3: 10 * r + c]]\ntable pairs = [{ a: 1, b: 2 }, { a: 3, b: 4 }]';
    const source = each('emit y = [x, 7, x + 1][x % 3] + 100 * grid[x % 3][i % 3] + 10000 * pairs[x & 1].b', tables);
    expect(emitted(source, over(3, 4, 8))).toEqual([40003, 21107, 22209]);
    expect(elaborate(source).kernels[0].nodes.filter(({ op }) => op === 'lookup')).toHaveLength(2);
  });

  test('fixed point aligns its operands and narrows by flooring', () => {
    const body =
      'let a = scaled<4>(x) emit y = raw(a * GAIN + 0.25) emit y = round(a) emit y = sat<u8>(a) emit y = a > 1.5';
    expect(emitted(each(body, 'const GAIN: fixed<s8, 2> = -1.5'), over(24))).toEqual([-2 * 64, 2, 1, 0]);
  });

  test('words that are keywords only in their place can be names', () => {
    const body = `let code = x  state state: u8 = 1  let table = code + state
      var result = table
      result = result + 1  emit y = result`;
    expect(emitted(each(body), over(1))).toEqual([3]);
  });
});

describe('statements', () => {
  test('variables merge after an if, wholly or in part', () => {
    const body = `var v = [0, 0]  var w = 1
      if x > 5 { var t = 1  t = 2  v[0] = t } else if x > 2 { w = 3 }
      v[x & 1] = 9 when x == 1
      emit y = v[0] + 10 * v[1] + 100 * w`;
    expect(emitted(each(body), over(9, 4, 1))).toEqual([102, 300, 190]);
  });

  test('a function may return early, and skips its later effects', () => {
    const first = 'fn first_set(v, log) { for k in 0..3 { if bit(v, k) { return k } } emit log = -1 return 9 }';
    expect(emitted(each('emit y = first_set(x, y)', first), over(6, 8, 1))).toEqual([1, -1, 9, 0]);
  });

  test('each call has its own state, which an if holds still', () => {
    const count = 'fn count(step = 1) { state c: u8 = 0 next c = wrap<u8>(c + step) return c }';
    const source = each('emit y = count() if x > 0 { emit y = count(step: 10) }', count);
    expect(emitted(source, over(1, 0, 1))).toEqual([0, 0, 1, 2, 10]);
  });

  test('the last enabled next wins, and only it need fit', () => {
    const source = each('state c: 0..3 = 0 emit y = next c next c = c + 1 next c = 0 when c == 2 take x');
    expect(emitted(source, over(0, 0, 0, 0))).toEqual([1, 2, 0, 1]);
  });

  test('parts of a record state change separately', () => {
    const body =
      'state s: { a: u8, b: u8[2] } = 0 next s.a = x next s.b[x & 1] = s.a emit y = s.a + 10 * s.b[0] + 100 * s.b[1]';
    expect(emitted(each(body), over(1, 2, 3, 4))).toEqual([0, 1, 12, 213]);
  });

  test('a list state with a run-time index is a private buffer', () => {
    const source = each('state seen: u8[4] = 7 emit y = seen[x & 3] next seen[x & 3] = i');
    expect(emitted(source, over(1, 2, 1, 2))).toEqual([7, 7, 0, 1]);
    expect(elaborate(source).kernels[0].buffers).toMatchObject([{ name: 'seen', shared: false, length: 4 }]);
  });

  test.each([
    ['u8[4][2]', 'h[1][x & 3]', 'h[1][x & 3]', ['h[1]']],
    ['u8[2][4]', 'h[x & 3][1]', 'h[x & 3][1]', ['h[1]']],
    ['{ a: u8, b: u8 }[4]', 'h[x & 3].b', 'h[x & 3].b', ['h.b']],
    ['u8[2][2]', 'h[x & 1][x >> 1 & 1]', 'h[x & 1][x >> 1 & 1]', ['h[0]', 'h[1]']],
    ['u8[4][2]', 'h[1][x & 3]', 'h[x != 0][x & 3]', ['h[0]', 'h[1]']],
  ])('a state of %s written at %s and read at %s has an array for each lane', (type, written, read, arrays) => {
    const source = each(`state h: ${type} = 7 emit y = ${read} next ${written} = i`);
    expect(emitted(source, over(1, 2, 1, 2))).toEqual([7, 7, 0, 1]);
    expect(elaborate(source).kernels[0].buffers.map(({ name }) => name)).toEqual(arrays);
  });

  test('a let may use its own delayed value', () => {
    expect(emitted(each('let v: u8 = i < 2 ? x : v@2 emit y = v'), over(4, 5, 6, 7, 8))).toEqual([4, 5, 4, 5, 4]);
  });

  test('a take that a constant turns off still keeps its stream from moving by itself', () => {
    const source = each('emit y = peek(x)', 'fn peek(stream) { if false { take stream } return stream }');
    expect(emitted(source, over(4, 5))).toEqual([4, 4]);
  });

  test('a stream read under an if moves only then', () => {
    expect(emitted(each('if i != 1 { emit y = x }'), over(4, 5, 6))).toEqual([4, 5]);
  });
});

describe('loops', () => {
  test('statements act in the first and last steps of an inner loop', () => {
    const source = `kernel k(in x: u8, in length: u2, out y: s16) {
      emit y = -1
      loop row in 1..=3 {
        emit y = -10 * row
        loop column in 0..max(length, 1) { state sum: u10 = 0  next sum = sum + x }
        emit y = next sum + 100 * length
      }
      emit y = -2
    }`;
    const inputs = { x: [1, 2, 3, 4, 5, 6], length: [2, 0, 3] };
    expect(emitted(source, { inputs })).toEqual([-1, -10, 203, -20, 3, -30, 315, -2]);
  });

  test('an until or a load before an inner loop holds through it', () => {
    const source = `kernel k(out y: u8) {
      state address: u8 = 0
      loop {
        let value = load<1>(address)
        until address == 1
        next address = wrap<u8>(address + 1)
        loop copy in 0..2 { emit y = value }
      }
    }`;
    expect(emitted(source, { memory: Uint8Array.of(7, 8, 9) })).toEqual([7, 7, 8, 8]);
  });

  test('a sum is bounded by the iterations of every loop that feeds it', () => {
    const source = (body: string): string => `kernel k(in x: u1) { loop a in 0..15 { state s: u8 = 0 ${body} } }`;
    const accepted = ['loop b in 0..17 { next s = s + x }', 'loop b in 0..99 { } next s = s + 17 * x'];
    for (const body of accepted) expect(elaborate(source(body)).kernels).toHaveLength(1);
    const refused = ['loop b in 0..18 { next s = s + x }', 'next s = s + x loop b in 0..17 { } next s = s + 17 * x'];
    for (const body of refused) expect(refusal(source(body))).toContain('but `s` is u8');
  });

  test('a parameter that gives no iteration is refused at launch', () => {
    expect(() => emitted(each('emit y = x'))).toThrow(
      'parameter `n`, the length of `x`, is 0, but must be from 1 to 255',
    );
  });

  test('an endless launch stops at its limit', () => {
    expect(() => emitted('kernel k(in x: u8, out y: u8) { loop { until x == 1 } }')).toThrow(StepLimitError);
  });
});

describe('programs', () => {
  const files = {
    'main.ara': 'import "parts.ara"\nprogram p { low = fill<0>  fill  drain }',
    'parts.ara': `import "store.ara"
      kernel fill<AT = 1>(param v: { a: u4, b: u4 } = { a: 1, b: 2 }) { shared[AT] = SCALE * v.a + v.b + AT }
      kernel drain(result all: u8[4]) { result all = shared }`,
    'store.ara': 'const SCALE = 10\nbuffer shared: u8[4] = [5, 5, 5]',
  };

  test('kernels share buffers, and -D reaches constants and parameters', () => {
    const { kernels, buffers } = elaborate(files, { defines: { SCALE: 3, AT: 3 } });
    const storage = { shared: createBufferStorage(buffers[0]) };
    expect(kernels.map(({ name }) => name)).toEqual(['low', 'fill', 'drain']);
    runKernel(kernels[0], { buffers: storage, params: { 'v.b': 9 } });
    runKernel(kernels[1], { buffers: storage });
    expect(Object.values(runKernel(kernels[2], { buffers: storage }).results)).toEqual([12n, 5n, 5n, 8n]);
  });

  test('a program may name its clock', () => {
    expect(elaborate('const CLOCK_MHZ = 88.9 kernel k() { }').clockMHz).toBe(88.9);
    expect(elaborate(files).clockMHz).toBeUndefined();
  });

  test('fields are packed from bit 0, and never cross a byte boundary from inside one', () => {
    const [kernel] = elaborate(
      'kernel k(out y: { a: u3, b: s12, c: bool, d: u4 }) { emit y = { a: 5, b: -2, c: 1, d: 9 } }',
    ).kernels;
    expect([...interpretKernel(kernel).launch({}).outputs.y]).toEqual([0x05, 0xfe, 0x1f, 0x09]);
  });

  test('an item outside its type is refused', () => {
    const [kernel] = elaborate('kernel k(in x: 1..6) { take x }').kernels;
    expect(() => interpretKernel(kernel).launch({ inputs: { x: Uint8Array.of(1, 7) } })).toThrow('item 1 of `x` is 7');
  });

  test('a launch may not load what it has stored, but the next one may', () => {
    const source =
      'kernel k(param gap: u2) { loop i in 0..2 { store<2>(gap + 2 * i + (1 << 24), load<2>(2 * i) / 2) } }';
    const runner = interpretKernel(elaborate(source).kernels[0]);
    const memory = Uint8Array.of(8, 0, 4, 0, 0);
    for (let launch = 0; launch < 2; launch++) runner.launch({ memory, params: { gap: 0 } });
    expect([...memory]).toEqual([2, 0, 1, 0, 0]);
    expect(() => runner.launch({ memory, params: { gap: 1 } })).toThrow(
      'this loads the byte at 0x2, which the same launch has stored',
    );
  });

  test('the graph has the plain forms that the mapper matches', () => {
    const source = `kernel k(in x: u8, out y: u16, param rows: u8) {
      state held: u8 = 0
      loop row in 0..rows { loop column in 0..8 {
        state sum: u16 = 0
        next sum = sum + held * 1 + 0
        next held = sat<u8>(2 * x) when x >= 3
        emit y = wrap<u16>(next sum) + x@2
      } }
    }`;
    expect(printKernel(elaborate(source).kernels[0])).toMatchSnapshot();
  });
});

describe('text', () => {
  const text = '// 動き補償\nconst A = 1\n';
  const utf16 = (content: string): Buffer => Buffer.from(content, 'utf16le');
  test.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['UTF-16LE', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
  ])('%s', (_, bytes) => {
    expect(decodeText(bytes, 'a.ara')).toBe(text);
  });

  test('a legacy code page keeps its ASCII', () => {
    expect(decodeText(Buffer.from('// größe\n1', 'latin1'), 'a.ara')).toBe('// größe\n1');
  });

  test('a binary file is refused', () => {
    expect(() => decodeText(Uint8Array.of(1, 0, 0, 200, 3), 'a.ara')).toThrow('a.ara: error: this is not a text file');
  });
});
