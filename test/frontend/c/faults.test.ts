import { describe, expect, test } from 'vitest';
import { openMachine } from '../../../index.js';

/** The first line of what `f(1)` is refused with, when it is compiled or run. */
async function faultOf(source: string): Promise<string> {
  const attempt = async () => {
    const kernel = (await openMachine({ source, name: 'f.c' }, { function: 'f', engine: 'dataflow' })).kernel('f');
    return kernel.launch({ params: kernel.params.length > 0 ? { x: 1 } : {} });
  };
  const error = await attempt().catch((error) => error);
  expect(error.userFacing).toBe(true);
  return error.message;
}

const table = (rows: [string, string][]): void =>
  test.each(rows)('%#: %s', async (expected, source) => expect(await faultOf(source)).toContain(expected));

const lines = (count: number, line: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');

describe('what lies outside the subset is refused by name, at its line', () =>
  table([
    ['f.c:2:7: error: floating point is not supported (`float`)', 'int f(int x) {\nfloat y = x; return y; }'],
    ['f.c:1:23: error: floating point', 'int f(int x) { return x * 0.5; }'],
    ['f.c:1:23: error: floating point is not supported (`sqrt`)', 'int f(int x) { return sqrt(x); }'],
    [
      'f.c:2:23: error: recursion is not supported (`f` calls `g` calls `f`)',
      'int f(int x) { return g(x); }\nint g(int x) { return f(x); }',
    ],
    ['f.c:1:25: error: allocation is not supported (`malloc`)', 'int f(int x) { int *p = malloc(x); return *p; }'],
    ['f.c:1:13: error: a function pointer', 'int f(int (*g)(int)) { return g(1); }'],
    ['f.c:2:1: error: `goto`', 'int f(int x) {\ngoto end; end: return x; }'],
    ['f.c:1:33: error: a union', 'int f(int x) { union { int a; } u; }'],
    ['f.c:1:23: error: turning a pointer into an integer', 'int f(int x) { return (long)&x; }'],
    ['using `struct s` as `char`', 'struct s { int a; } s; int f(int x) { return *(char *)&s; }'],
    ['the attribute `mode`', 'typedef int tiny __attribute__((mode(QI)));\nint f(tiny x) { return x; }'],
    [
      'it is packed or aligned',
      'struct __attribute__((packed)) s { char a; int b; }; int f() { return sizeof(struct s); }',
    ],
    ['f.c:1:46: error: a `case` that does not', 'int f(int x) { switch (x) { case 1: if (0) { case 2: x--; } } }'],
    ['f.c:3:6: error: floating point', '#define HALF(x) x / 2.0\nint f(int x) { return\nHALF(x); }'],
  ]));

describe('faults in the source name their cause', () =>
  table([
    ['f.c:1:24: error: expected `;` after this', 'int f(int x) { int y = x\n return y; }'],
    ['f.c:1:27: error: expected `)`', 'int f(int x) { return (x; }'],
    ['did you mean `count`?', 'int f(int count) { return cuont; }'],
    ['include <stdint.h>', 'int f(uint8_t x) { return x; }'],
    ['note: f.c:1:2: the header `none.h` was not found', '#include "none.h"\nint f(word x) { return x; }'],
    ['the function `g` has no definition here', 'int g(int);\nint f(int x) { return g(x); }'],
    ['this is `const`', 'int f(const int *p) { *p = 1; }'],
    ['too many values for `int[]`', 'int a[2] = {1, 2, 3}; int f() { return a[0]; }'],
    ['the first value of `y` must be constant', 'int f(int x) { static int y = x; return y; }'],
    ['f.c:1:2: error: this conditional has no `#endif`', '#if 1\nint f() {}'],
    ['the macro `M` takes 2 arguments, and is given 1', '#define M(a, b) a\nint f() { return M(1); }'],
  ]));

describe('a run stops at the line of a fault', () =>
  table([
    ['f.c:2:8: this divides by zero', 'int f(int x) {\nreturn 7 % (x - 1); }'],
    ['f.c:2:1: this writes entry 3 of `a`', 'int f(int x) { int a[3];\na[x + 2] = 0; }'],
    ['f.c:2:8: this reads entry -1 of `s.a`', 'struct { int n, a[2]; } s; int f(int x) {\nreturn s.a[-x]; }'],
    ['this index lies outside `x`, which is no array', 'int f(int x) { return (&x)[x]; }'],
    ['this index lies outside `a`', 'int f(int x) { int a[x]; a[x] = 1; }'],
    ['this pointer is null', 'int f(int x) { int *p = x ? 0 : &x; return *p; }'],
    ['these pointers point into different objects', 'int a[2], b[2]; int f(int x) { return a - (x ? b : a); }'],
    ['cannot be written', 'int f(int x) { char *s = "abc"; s[x] = 0; }'],
    ['this assertion fails', '#include <assert.h>\nint f(int x) { assert(x > 5); }'],
  ]));

describe('limits', () =>
  table([
    ['too many tokens', `${lines(40, (at) => `#define M${at + 1} M${at} M${at}`)}\nint f() { M40 }`],
    ['macros are nested too deeply', `${lines(300, (at) => `#define M${at + 1} M${at}`)}\nint f() { M300 }`],
    ['headers are nested too deeply', '#include "f.c"'],
    ['the code is nested too deeply', `int f(int x) { return ${'('.repeat(2000)}x${')'.repeat(2000)}; }`],
    ['calls are nested too deeply', `${lines(70, (at) => `int g${at}() { return g${at + 1}(); }`)}\nint f() { g0(); }`],
    ['`a` has too many entries', 'int f() { int a[5000][5000]; }'],
    ['`struct s` cannot hold itself', 'struct s { struct s inner; }; int f(struct s *p) {}'],
  ]));
