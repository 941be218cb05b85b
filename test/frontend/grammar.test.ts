import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createPrelude } from '../../frontend/elaborate/prelude.js';
import { KEYWORDS } from '../../frontend/syntax/tokens.js';

interface Rule {
  readonly name?: string;
  readonly match?: string;
  readonly captures?: Record<string, { readonly name: string }>;
}

const grammar = JSON.parse(readFileSync(new URL('../../editor/ara.tmLanguage.json', import.meta.url), 'utf8')) as {
  patterns: { include: string }[];
  repository: Record<string, { patterns: Rule[] }>;
};

/** The scope that the first rule to match gives to the start of a line. */
function scopeAtStart(line: string): string | undefined {
  const rules = grammar.patterns.flatMap(({ include }) => grammar.repository[include.slice(1)].patterns);
  const rule = rules.find(({ match }) => match && new RegExp(match, 'y').test(line));
  return rule?.name ?? rule?.captures?.[1].name;
}

test('the editor grammar knows every keyword of the lexer', () => {
  for (const keyword of KEYWORDS) {
    expect(scopeAtStart(`${keyword} name`) ?? scopeAtStart(`${keyword} {`), keyword).toMatch(/^(keyword|storage)\./);
  }
});

test('the editor grammar knows every built-in name', () => {
  for (const name of createPrelude([]).visibleNames()) {
    expect(scopeAtStart(`${name}<`), name).toMatch(/^(support|constant\.language)\./);
  }
});

test('ordinary names stay plain', () => {
  for (const line of ['state = 1', 'letter', 'u65', 'code)']) expect(scopeAtStart(line), line).toBeUndefined();
});
