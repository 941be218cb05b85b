import { expect, test } from 'vitest';
import { loadGraphs, openMachine, type CompileOptions } from '../../../index.js';

const open = (source: string, options: CompileOptions = {}, files = {}) =>
  openMachine({ source, name: 'kernel.c', files }, { ...options, engine: 'dataflow' });

test('the rest of a benchmark need not be in the subset, or even be C', async () => {
  const source = `#include <stdio.h>
#include <vendor/timer.h>
#pragma once upon a time don't
static double elapsed(struct timer *t) { goto out; out: return t->ticks * 1e-9; }
template <class T> T broken(T x) { return x :: y; }
struct arguments { float scale; timer_t started; int32_t n; };
__attribute__((noinline)) int kernel(struct arguments *a) {
#pragma HLS pipeline II=1
  if (0) elapsed(0);
  printf("%d %f\\n", a->n++, a->scale);
  return a->n;
}
int main(int argc, char **argv) { return kernel(malloc(sizeof(struct arguments))); }`;
  expect((await open(source)).kernel('kernel').launch().results).toEqual({ return: 1 });
  const { warnings } = await loadGraphs({ source, name: 'kernel.c' });
  expect(warnings).toEqual([
    expect.stringMatching(/kernel.c:2:2: warning: the header `vendor\/timer.h` was not found/),
    expect.stringMatching(/kernel.c:10:3: warning: `printf` prints nothing/),
  ]);
});

test('the function is the one that is named, or else the one that no other calls', async () => {
  const source = 'int one() { return 1; } int two() { return one() + 1; } int main() { return two(); }';
  expect((await open(source)).kernels[0].name).toBe('two');
  expect((await open(source, { function: 'one' })).kernels[0].name).toBe('one');
  await expect(open('int a() {} int b() {}')).rejects.toThrow(/choose the function.*\n.*`a`, `b`/);
  await expect(open(source, { function: 'main2' })).rejects.toThrow('did you mean `main`?');
});

test('headers are found beside their file and then in the folders, and macros come from the options', async () => {
  const files = {
    'near.h': '#pragma once\nenum { NEAR = 1 };',
    'lib/near.h': '#error',
    'lib/far.h': '#include "../near.h"\n#include "next.h"',
    'lib/next.h': 'static const TYPE far = TWICE(N);',
  };
  const source = '#include "near.h"\n#include <far.h>\nint kernel(void) { return NEAR + far; }';
  const machine = await open(
    source,
    { includes: ['lib'], defines: { TYPE: 'signed char', 'TWICE(x)': '2 * x', N: 100 } },
    files,
  );
  expect(machine.kernel('kernel').launch().results).toEqual({ return: -55 });
});

test('the host reaches globals and the members of structs, but not tables', async () => {
  const machine = await open(`
const char fixed[2] = {1, 2};
static char unwritten[2] = {3, 4};
short table[2] = {5, 6}, *input;
int gain = 10, total;
static int one(int i) {
  int table[2] = {1, 1};
  return table[i];
}
struct span { int first, last; };
struct span kernel(struct span s, int *sum) {
  total = one(s.last) * gain * (fixed[s.first] + unwritten[s.first] + table[s.last] + input[s.last]);
  sum[1] = total;
  return (struct span){s.last, s.first};
}`);
  expect(machine.arrays.map(({ declaration }) => declaration.name).sort()).toEqual(['input', 'sum', 'table']);
  machine.array('input').set([0, 100]);
  const { results } = machine.kernel('kernel').launch({ params: { s: { first: 0, last: 1 } } });
  expect(results).toEqual({ total: 1100, 'return.first': 1, 'return.last': 0 });
  expect(machine.array('sum').read()).toEqual([0, 1100]);
});

test('an array is as long as the options say, or else as its declaration does', async () => {
  const source = 'void kernel(int n, int a[n][n + 1], int b[4], int *c) { a[0][0] = b[n] = c[n] = 1; }';
  const machine = await open(source, { lengths: { b: 6, c: 7 } });
  machine.kernel('kernel').launch({ params: { n: 5 } });
  expect(machine.arrays.map((array) => array.read().length)).toEqual([30, 6, 7]);
  await expect(open(source, { lengths: { d: 1 } })).rejects.toThrow('no pointer or array `d`');
});

test('a pointer that is returned gives its index', async () => {
  const machine = await open('#include <string.h>\nchar *kernel(char *s, char c) { return strchr(s, c); }');
  machine.array('s').set([5, 6, 7, 0]);
  expect([7, 8].map((c) => machine.kernel('kernel').launch({ params: { c } }).results.return)).toEqual([2, -1]);
});

test.each([
  ['#pragma unroll', 'all'],
  ['#pragma unroll(TWO)', 2],
  ['#pragma GCC unroll 4', 4],
  ['#pragma clang loop unroll_count(3) vectorize(enable)', 3],
  ['_Pragma("nounroll")', 1],
  ['#pragma unroll some', undefined],
  ['#pragma omp parallel for', undefined],
])('%s', async (pragma, unroll) => {
  const source = `#define TWO 2\nvoid kernel(int a[12]) {\n${pragma}\nname: for (int i = 0; i < 12; i++) a[i] = i; }`;
  const { routines } = await loadGraphs({ source, name: 'kernel.c' });
  const [, asked] =
    /"unroll":"?(\w+)/.exec(JSON.stringify(routines, (_, value) => (typeof value === 'bigint' ? 0 : value))) ?? [];
  expect(asked).toBe(unroll?.toString());
});
