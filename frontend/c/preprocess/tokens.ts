/** Cuts C text into preprocessing tokens, a line at a time. Comments and line splices go. */
import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';

export type TokenKind = 'name' | 'number' | 'character' | 'string' | 'punctuator' | 'other';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** A token from a macro's body lies where the macro was used. */
  readonly span: Span;
  /** White space stands before it. */
  readonly spaced: boolean;
  /** The macros that it came out of, which do not expand it again. */
  readonly hidden?: ReadonlySet<string>;
  /** A pragma before it asks for this many copies of a loop's body. */
  readonly unroll?: number | 'full';
  /** A pragma or an attribute beside it changes how structs are laid out. */
  readonly packed?: boolean;
}

const PATTERNS: readonly (readonly [TokenKind | 'space' | 'newline' | 'comment', RegExp])[] = [
  ['newline', /\n/y],
  ['space', /[^\S\n]+|\/\/[^\n]*/y],
  ['comment', /\/\*/y],
  ['character', /[LuU]?'(?:[^'\\\n]|\\.){1,16}'/y],
  ['string', /(?:u8|[LuU])?"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y],
  ['name', /[\p{L}_$][\p{L}\p{N}_$]*/uy],
  ['number', /\.?\d[\w.]*(?:(?<=[eEpP])[+-][\w.]*)*/y],
  ['punctuator', /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^=!<>]=?|[[\](){}.~?:;,#]/y],
  // A quote that is never closed takes its line with it, so that no line is searched twice.
  ['other', /"[^\n]*|[^]/uy],
];

/** The lines that hold tokens. */
export function tokenLines(source: string, file: string): Token[][] {
  const { text, lineStarts } = splice(source);
  const lines: Token[][] = [[]];
  let [line, spaced] = [0, true];
  for (let at = 0; at < text.length;) {
    const [kind, found] = match(text, at);
    while (lineStarts[line + 1] <= at) line++;
    const span = { file, line: line + 1, column: at - lineStarts[line] + 1, length: found.length };
    at += found.length;
    if (kind === 'comment') {
      const end = text.indexOf('*/', at);
      at = end < 0 ? fail(span, 'this comment is never closed') : end + 2;
    } else if (kind === 'newline') lines.push([]);
    else if (kind !== 'space') lines.at(-1)!.push({ kind, text: found, span, spaced });
    spaced = kind === 'space' || kind === 'comment' || kind === 'newline';
  }
  return lines.filter((tokens) => tokens.length > 0);
}

/** What sort of token the text is, if it is exactly one. */
export function kindOf(text: string): TokenKind | undefined {
  const [kind, found] = match(text, 0);
  return found !== text || kind === 'space' || kind === 'comment' || kind === 'newline' ? undefined : kind;
}

function match(text: string, at: number): [(typeof PATTERNS)[number][0], string] {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    if (pattern.test(text)) return [kind, text.slice(at, pattern.lastIndex)];
  }
  return ['space', ''];
}

/** Joins lines that end in a backslash, and says where each line of the source starts in the result. */
function splice(source: string): { text: string; lineStarts: number[] } {
  const lineStarts: number[] = [];
  let text = '';
  for (const line of source.split('\n')) {
    lineStarts.push(text.length);
    const trimmed = line.trimEnd();
    text += trimmed.endsWith('\\') ? trimmed.slice(0, -1) : `${line}\n`;
  }
  return { text, lineStarts };
}

/** From one place to another, as far as they share a line. */
export function spanning(first: Span, last: Span): Span {
  const follows = first.file === last.file && first.line === last.line && last.column >= first.column;
  return follows ? { ...first, length: Math.max(first.length, last.column + last.length - first.column) } : first;
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}
