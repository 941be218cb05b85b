/** Text to tokens. Two passes over them settle what depends on surroundings, so the grammar needs little lookahead. */
import { Lexer, type IToken, type TokenType } from './chevrotain.js';
import type { Diagnostic } from '../diagnostics.js';
import { CloseAngle, CONTEXTUAL, KEYWORDS, Name, OpenAngle, spanOf, T, Text, VOCABULARY } from './tokens.js';

export interface Lexed {
  readonly tokens: IToken[];
  /** The text of each `///` comment, by its line. */
  readonly docs: ReadonlyMap<number, string>;
  readonly faults: Diagnostic[];
}

const lexer = new Lexer(VOCABULARY, { positionTracking: 'onlyStart' });

export function tokenize(file: string, text: string): Lexed {
  const { tokens, groups, errors } = lexer.tokenize(text);
  const faults: Diagnostic[] = errors.map(({ line = 1, column = 1, offset, length }) => ({
    span: { file, line, column, length },
    message: strayCharacter(text.codePointAt(offset)!),
  }));
  for (const token of groups.unclosed) {
    faults.push({
      span: { ...spanOf(file, token), length: 2 },
      message: 'this comment never ends',
      help: 'close it with `*/`',
    });
  }
  const docs = groups.comments.filter(({ image }) => image.startsWith('///'));
  markKeywords(tokens);
  return {
    tokens: markAngleBrackets(tokens),
    docs: new Map(docs.map(({ startLine, image }) => [startLine!, image.slice(3).replace(/^ /, '').trimEnd()])),
    faults,
  };
}

function strayCharacter(code: number): string {
  const character = String.fromCodePoint(code);
  if (character === '"') return 'this string does not end on its line';
  const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  const shown = /\p{C}/u.test(character) ? number : `\`${character}\``;
  return `unexpected character ${shown}${code > 127 ? '; outside comments and strings, sources are ASCII' : ''}`;
}

function retype(token: IToken, type: TokenType): IToken {
  return Object.assign(token, { tokenType: type, tokenTypeIdx: type.tokenTypeIdx });
}

/** The most tokens of a `while`'s condition. */
const LONGEST_CONDITION = 1000;

type Keyword = (typeof KEYWORDS)[number];

/** Right to left, so that each word knows whether a name follows it. */
function markKeywords(tokens: IToken[]): void {
  for (let i = tokens.length - 1; i >= 0; i--) {
    const word = tokens[i].image as Keyword;
    if (KEYWORDS.includes(word) && isKeyword(tokens, i)) retype(tokens[i], T[word]);
  }
}

function isKeyword(tokens: readonly IToken[], i: number): boolean {
  const token = tokens[i];
  const [before, after]: (IToken | undefined)[] = [tokens[i - 1], tokens[i + 1]];
  if (before?.image === '.' || after?.image === ':') return false;
  switch (token.image) {
    case 'array':
      return after?.tokenType === Name && tokens[i + 2]?.image === ':' && startsStatement(tokens, i);
    case 'while':
      return startsStatement(tokens, i) && before?.image !== '(' && leadsToBlock(tokens, i + 1);
    case 'import':
      return after?.tokenType === Text;
    case 'behaviour':
    case 'cells':
      return ['{', '}'].includes(before?.image ?? '') && ['{', 'when'].includes(after?.image ?? '');
    case 'banks':
      return before?.startLine === token.startLine && /^[\w(]/.test(after?.image ?? '') && endsType(before);
    default:
      if (!CONTEXTUAL.some((word) => word === token.image)) return true;
      return after?.tokenType === Name && after.startLine === token.startLine;
  }
}

/** Whether a statement or a port may start here, which is so unless the token before needs a value or a name next. */
function startsStatement(tokens: readonly IToken[], i: number): boolean {
  if (i === 0) return false;
  const { image, startLine } = tokens[i - 1];
  const endsLine = startLine !== tokens[i].startLine;
  if (CONTEXTUAL.some((word) => word === image) || ['return', '>', '>>'].includes(image)) return endsLine;
  return /^[\w"(){}\];,]/.test(image) && !KEYWORDS.includes(image as Keyword);
}

/** Whether an expression and then `{` follow. The words to the right are marked by now. */
function leadsToBlock(tokens: readonly IToken[], first: number): boolean {
  let depth = 0;
  for (let i = first; i < Math.min(tokens.length, first + LONGEST_CONDITION); i++) {
    const { image, tokenType } = tokens[i];
    if (image === '{' && depth === 0) return i > first;
    depth += Number(['(', '[', '{'].includes(image)) - Number([')', ']', '}'].includes(image));
    const isWord = tokenType !== Name && image !== 'next' && KEYWORDS.includes(image as Keyword);
    if (depth < 0 || (depth === 0 && (isWord || ['=', '=>', ';'].includes(image)))) return false;
  }
  return false;
}

function endsType(token?: IToken): boolean {
  return token?.image === ']' || (token?.tokenType === Name && !KEYWORDS.includes(token.image as Keyword));
}

/** These cannot stand directly between angle brackets, so a `<` before them was a comparison. */
const ENDS_ANGLE = new Set<string>([...KEYWORDS, '&&', '||', '==', '!=', '<=', '>=', '?', ':', ';', '=>', '=', '{']);
const AFTER_NESTED_ANGLE = new Set(['(', ')', '[', ']', ',', '=', '>', '>>']);

/** `<` opens compile-time arguments when it touches a name and a matching `>` follows, as in `wrap<sint<N>>(x)`. */
function markAngleBrackets(tokens: readonly IToken[]): IToken[] {
  const marked: IToken[] = [];
  const open: IToken[] = [];
  const angleAt = (depth: number): boolean => open.at(-depth)?.image === '<';
  tokens.forEach((token, i) => {
    const { image } = token;
    const closes = (image === '>' || image === '>>') && angleAt(1) && angleAt(image.length);
    const inList = ['(', '['].includes(open.at(-image.length - 1)?.image ?? '');
    if (closes && (!inList || AFTER_NESTED_ANGLE.has(tokens[i + 1]?.image))) {
      for (let k = 0; k < image.length; k++) {
        retype(open.pop()!, OpenAngle);
        const position = { startOffset: token.startOffset + k, startColumn: token.startColumn! + k };
        marked.push(retype({ ...token, ...position, image: '>' }, CloseAngle));
      }
      return;
    }
    marked.push(token);
    const isCloser = [')', ']', '}'].includes(image);
    if (isCloser || endsAngle(tokens, i)) while (angleAt(1)) open.pop();
    if (isCloser) open.pop();
    if (['(', '[', '{'].includes(image) || (image === '<' && touchesName(tokens[i - 1], token))) open.push(token);
  });
  return marked;
}

function endsAngle(tokens: readonly IToken[], i: number): boolean {
  const { image, tokenType } = tokens[i];
  const startsArgument = (k: number): boolean => ['<', ','].includes(tokens[k - 1]?.image);
  if (tokenType === Name || !ENDS_ANGLE.has(image)) return false;
  if (image === '{') return !startsArgument(i);
  return image !== '=' || !startsArgument(i - 1);
}

function touchesName(name: IToken | undefined, token: IToken): boolean {
  return name?.tokenType === Name && name.startOffset + name.image.length === token.startOffset;
}
