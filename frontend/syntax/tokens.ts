import { createToken, Lexer, type IToken, type TokenType } from './chevrotain.js';
import type { Span } from '../graph.js';

/** Always keywords, except as the name of a field or argument. */
const RESERVED = [
  'const',
  'else',
  'emit',
  'fn',
  'for',
  'if',
  'in',
  'let',
  'loop',
  'next',
  'return',
  'take',
  'until',
  'var',
  'when',
] as const;

/** Keywords only where they begin their construct, and free for names elsewhere. */
export const CONTEXTUAL = [
  'array',
  'banks',
  'behaviour',
  'buffer',
  'cells',
  'code',
  'enum',
  'import',
  'kernel',
  'macrocell',
  'out',
  'param',
  'program',
  'result',
  'state',
  'table',
  'type',
  'while',
] as const;

export const KEYWORDS = [...RESERVED, ...CONTEXTUAL];

/** The binary operators, loosest first. */
export const PRECEDENCE: readonly (readonly string[])[] = [
  ['..', '..='],
  ['||'],
  ['&&'],
  ['==', '!=', '<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-', '++'],
  ['*', '/', '%'],
];

const UNARY = ['-', '!', '~'];
const PUNCTUATION = ['(', ')', '[', ']', '{', '}', ',', ';', ':', '.', '=', '=>', '->', '?', '@'] as const;

function category(name: string, label: string): TokenType {
  return createToken({ name, label, pattern: Lexer.NA });
}

export const BinaryOperator = category('BinaryOperator', 'an operator');
export const UnaryOperator = category('UnaryOperator', 'an operator');
export const OpenAngle = category('OpenAngle', '`<`');
export const CloseAngle = category('CloseAngle', '`>`');

export const Name = createToken({ name: 'Name', label: 'a name', pattern: /[A-Za-z_]\w*/ });
export const Real = createToken({
  name: 'Real',
  label: 'a number',
  pattern: /\d+\.\d+(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+/,
});
export const Integer = createToken({ name: 'Integer', label: 'a number', pattern: /\d\w*/ });
export const Text = createToken({ name: 'Text', label: 'a string', pattern: /"[^"\n]*"/ });

const TRIVIA = [
  createToken({ name: 'Space', pattern: /[ \t\n\f\u00a0\u3000\ufeff]+/, group: Lexer.SKIPPED }),
  createToken({ name: 'Comment', pattern: /\/\/[^\n]*/, group: 'comments' }),
  createToken({ name: 'BlockComment', pattern: /\/\*[\s\S]*?\*\//, group: Lexer.SKIPPED }),
  createToken({ name: 'OpenComment', pattern: /\/\*[\s\S]*/, group: 'unclosed' }),
];

/** Longest first, so that `..=` wins over `..`. */
const SYMBOLS = [...new Set([...PRECEDENCE.flat(), ...UNARY, ...PUNCTUATION])].sort((a, b) => b.length - a.length);

function fixedToken(text: string, index: number): [string, TokenType] {
  const categories = [
    ...(PRECEDENCE.flat().includes(text) ? [BinaryOperator] : []),
    ...(UNARY.includes(text) ? [UnaryOperator] : []),
  ];
  // Keywords are lexed as names, and told apart afterwards by their surroundings.
  const pattern = SYMBOLS.includes(text) ? text : Lexer.NA;
  return [text, createToken({ name: `Fixed${index}`, label: `\`${text}\``, pattern, categories })];
}

/** The token type of each keyword and symbol, by its text. */
export const T = Object.fromEntries([...SYMBOLS, ...KEYWORDS].map(fixedToken)) as Record<
  (typeof KEYWORDS)[number] | (typeof PUNCTUATION)[number],
  TokenType
>;

export const VOCABULARY = [
  ...TRIVIA,
  ...[Name, Real, Integer, Text, BinaryOperator, UnaryOperator, OpenAngle, CloseAngle],
  ...Object.values(T),
];

/** From the start of `first` to the end of `last`. */
export function spanOf(file: string, first: IToken, last: IToken = first): Span {
  const length = last.startOffset + last.image.length - first.startOffset;
  return { file, line: first.startLine ?? 1, column: first.startColumn ?? 1, length };
}
