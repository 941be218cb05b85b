/** The tokens of Graphviz's language, as its own scanner reads them. */
import { createToken, Lexer, type IToken, type TokenType } from '../syntax/chevrotain.js';

function category(name: string, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label, pattern: Lexer.NA, categories });
}

function mark(name: string, text: string): TokenType {
  return createToken({ name, label: `\`${text}\``, pattern: text });
}

function skipped(name: string, pattern: RegExp): TokenType {
  return createToken({ name, pattern, group: Lexer.SKIPPED, line_breaks: true });
}

/** Angle brackets nest. */
function matchHtml(text: string, start: number): [string] | null {
  if (text[start] !== '<') return null;
  for (let end = start, depth = 0; end < text.length; end++) {
    depth += Number(text[end] === '<') - Number(text[end] === '>');
    if (depth === 0) return [text.slice(start, end + 1)];
  }
  return null;
}

export const Id = category('Id', 'a name');
/** Those that `+` may join. */
export const Quoted = category('Quoted', 'a quoted string', [Id]);
export const Name = createToken({ name: 'Name', pattern: /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*/, categories: Id });
export const Numeral = createToken({ name: 'Numeral', pattern: /-?(\.\d+|\d+(\.\d*)?)/, categories: Id });
const Text = createToken({
  name: 'Text',
  pattern: /"[^"\\]*(\\[\s\S][^"\\]*)*"/,
  categories: Quoted,
  line_breaks: true,
});
const Html = createToken({
  name: 'Html',
  pattern: matchHtml,
  start_chars_hint: ['<'],
  categories: Quoted,
  line_breaks: true,
});

function keyword(word: string): TokenType {
  return createToken({
    name: word.toUpperCase(),
    label: `\`${word}\``,
    pattern: new RegExp(word, 'i'),
    longer_alt: Name,
  });
}

export const T = {
  strict: keyword('strict'),
  digraph: keyword('digraph'),
  subgraph: keyword('subgraph'),
  graph: keyword('graph'),
  node: keyword('node'),
  edge: keyword('edge'),
  '->': mark('Arrow', '->'),
  '--': mark('Line', '--'),
  '{': mark('OpenBrace', '{'),
  '}': mark('CloseBrace', '}'),
  '[': mark('OpenBracket', '['),
  ']': mark('CloseBracket', ']'),
  '=': mark('Equals', '='),
  ';': mark('Semicolon', ';'),
  ',': mark('Comma', ','),
  ':': mark('Colon', ':'),
  '+': mark('Plus', '+'),
};

/** Anything else is left for the parser to refuse. A string or comment that never ends takes the rest with it. */
const Stray = createToken({ name: 'Stray', pattern: /("|<|\/\*)[\s\S]*|[\s\S]/, line_breaks: true });

export const VOCABULARY = [
  skipped('Space', /[ \t\r\n\f\v\ufeff]+/),
  skipped('Comment', /(\/\/|#)[^\n]*|\/\*[\s\S]*?\*\//),
  ...Object.values(T),
  ...[Name, Numeral, Text, Html, Stray, Quoted, Id],
];

const lexer = new Lexer(VOCABULARY, { positionTracking: 'onlyStart' });

export function tokenize(text: string): IToken[] {
  return lexer.tokenize(text).tokens;
}

/** In quotes, a backslash escapes only a quote and a line's end. */
export function textOf({ image, tokenType }: IToken): string {
  if (tokenType === Html) return image.slice(1, -1);
  if (tokenType !== Text) return image;
  return image.slice(1, -1).replace(/\\[\s\S]/g, (pair) => ({ '\\"': '"', '\\\n': '' })[pair] ?? pair);
}
