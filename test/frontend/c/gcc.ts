/** Runs a case as gcc compiles it. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { IntType } from '../../../frontend/graph.js';
import type { Case, Filled, Outcome } from './cases.js';

type Results = readonly { readonly name: string; readonly type: IntType }[];

export function runWithGcc(
  test: Case,
  data: readonly Filled[],
  results: Results,
  flags: readonly string[] = [],
): Outcome {
  const folder = mkdtempSync(join(tmpdir(), 'arac-gcc-'));
  try {
    const [source, program] = [join(folder, 'case.c'), join(folder, 'case')];
    writeFileSync(
      source,
      `#define main its_main\n#line 1\n${test.source}\n#undef main\n${driverOf(test, data, results)}`,
    );
    execFileSync('gcc', ['-std=gnu99', '-fwrapv', '-w', ...flags, '-o', program, source, '-lm']);
    const lines = execFileSync(program, { encoding: 'utf8', timeout: 20_000, maxBuffer: 1 << 28 }).split('\n');
    return Object.fromEntries(
      lines.filter((line) => line.startsWith('@')).map((line) => line.slice(1).split(/ (.*)/, 2)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function driverOf({ name, parameters, params, lengths }: Case, data: readonly Filled[], results: Results): string {
  const declared = parameters
    .filter((text) => /\w\W+\w/.test(text))
    .map((text) => {
      const words = text
        .replace(/\[.*\]|\*|\b(const|restrict|volatile)\b/g, ' ')
        .trim()
        .split(/\s+/);
      return { name: words.pop()!, type: words.join(' ').replace('void', 'char') };
    });
  const local = (object: string): string => (declared.some(({ name }) => name === object) ? `arg_${object}` : object);
  const entry = ({ name, type, length }: Filled): string => {
    const [object, ...members] = name.split('.');
    const integer = `__${type.signed ? '' : 'U'}INT${Math.max(8, type.bits)}_TYPE__`;
    if (members.length === 0) return `((${integer} *)&${local(object)})[i]`;
    const each = length / (lengths[object] ?? 1);
    return `((${integer} *)&${local(object)}[i / ${each}].${members.join('.')})[i % ${each}]`;
  };
  const print = (value: string, { signed }: IntType): string =>
    `__builtin_printf(" %ll${signed ? 'd' : 'u'}", (long long)${value});`;
  const heading = (name: string): string => `__builtin_printf("\\n@${name}");`;
  const overAll = (count: number, body: string): string => `for (int i = 0; i < ${count}; i++) ${body}`;
  const room = (object: string): number =>
    Math.max(1, ...data.filter(({ name }) => name.split('.')[0] === object).map(({ length }) => length));
  const call = `${name}(${declared.map(({ name }) => (name in params ? `${params[name]}LL` : `(void *)arg_${name}`)).join(', ')});`;
  return [
    'int main(void) {',
    ...declared
      .filter(({ name }) => !(name in params))
      .map(({ name, type }) => `static ${type} arg_${name}[${room(name)}];`),
    ...data.map(
      (array) =>
        `{ static const long long v[] = {${array.values.map((value) => `${value}ULL`)}}; ${overAll(array.values.length, `${entry(array)} = v[i];`)} }`,
    ),
    results.some(({ name }) => name === 'return') ? `long long returned = ${call}` : call,
    ...data.map((array) => heading(array.name) + overAll(array.length, print(entry(array), array.type))),
    ...results.map(({ name, type }) => heading(name) + print(name === 'return' ? 'returned' : name, type)),
    '}',
  ].join('\n');
}
