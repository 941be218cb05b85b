/**
 * Tells the names of types from other names, which a context-free grammar cannot do: `(a) - 1` is a cast or a
 * difference, and `a * b` a declaration or a product. Also drops what the grammar need not see, such as attributes.
 */
import { fail } from '../../diagnostics.js';
import type { Token } from '../preprocess/tokens.js';

/** A token, with what it is to the grammar. */
export interface Word extends Token {
  /** A `type` is a keyword such as `int`, or a typedef's name. */
  readonly role: 'type' | 'modifier' | 'keyword' | 'name' | 'symbol';
  /** An attribute beside it that changes what the declaration means. */
  readonly attribute?: string;
}

const set = (words: string): ReadonlySet<string> => new Set(words.split(' '));

export const TAGGED = set('struct union enum');
const TYPES = set('void char short int long signed unsigned float double _Bool _Complex __int128');
const MODIFIERS = set('typedef extern static auto register const');
const KEYWORDS = set(
  'if else for while do switch case default break continue return goto sizeof asm _Alignof _Generic',
);
export const RESERVED_WORDS: ReadonlySet<string> = new Set([...TAGGED, ...TYPES, ...MODIFIERS, ...KEYWORDS]);
const SYNONYMS = new Map([
  ['__const', 'const'],
  ['__signed__', 'signed'],
  ['__asm', 'asm'],
  ['__asm__', 'asm'],
]);

/** Nothing else runs beside a function, and its arrays never overlap, so these change nothing. */
const DROPPED = set(
  'restrict __restrict __restrict__ volatile __volatile__ inline __inline __inline__ __forceinline __extension__ ' +
    '_Noreturn _Thread_local __thread',
);
const DROPPED_WITH_ARGUMENTS = set('__attribute__ __attribute __declspec _Alignas _Static_assert');

const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

export function opens({ text }: Token): boolean {
  return CLOSERS.has(text);
}

/** For each opening bracket, the index of the one that closes it. */
export function matchBrackets(tokens: readonly Token[]): Int32Array {
  const partners = new Int32Array(tokens.length);
  const open: number[] = [];
  tokens.forEach((token, at) => {
    if (opens(token)) open.push(at);
    else if (token.text === ')' || token.text === ']' || token.text === '}') {
      const start = open.pop() ?? fail(token.span, `this \`${token.text}\` closes nothing`);
      const { text, span } = tokens[start];
      if (CLOSERS.get(text) !== token.text) {
        fail(token.span, `expected \`${CLOSERS.get(text)}\``, undefined, [
          { span, message: `to close this \`${text}\`` },
        ]);
      }
      partners[start] = at;
    }
  });
  if (open.length > 0) fail(tokens[open.at(-1)!].span, `this \`${tokens[open.at(-1)!].text}\` is never closed`);
  return partners;
}

/** A pair of braces, or the file. */
interface Level {
  /** Whether each name that is declared here is a type. */
  readonly names: Map<string, boolean>;
  /** Members' names hide nothing. */
  readonly ofMembers: boolean;
  inTypedef: boolean;
  /** The brackets that are open, and whether each only groups a declarator, as in `(*f)`. */
  readonly brackets: boolean[];
}

export function classify(all: readonly Token[]): Word[] {
  const tokens = withoutAttributes(all);
  const words: Word[] = [];
  const levels = [level(false)];
  /** Parameters that hide a type, until their function ends. */
  const parameters = new Set<string>();
  const isType = (name: string): boolean =>
    !parameters.has(name) && (levels.findLast(({ names }) => names.has(name))?.names.get(name) ?? false);

  function roleOfName(name: string, next = ''): Word['role'] {
    const here = levels.at(-1)!;
    const previous = words.at(-1)?.text ?? '';
    if (TAGGED.has(previous) || previous === '.' || previous === '->' || previous === 'goto') return 'name';
    const declared = followsType(words) || (here.inTypedef && previous === ',');
    if (declared && here.inTypedef && here.brackets.every(Boolean)) here.names.set(name, true);
    else if (!isType(name)) {
      if (here.inTypedef && here.brackets.every(Boolean) && /^[;,[)]$/.test(next)) here.names.set(name, true);
    } else if (!declared) return 'type';
    else if (levels.length === 1 && here.brackets.length > 0) parameters.add(name);
    else if (!here.ofMembers) here.names.set(name, false);
    return 'name';
  }

  tokens.forEach((token, at) => {
    const { text, kind } = token;
    const here = levels.at(-1)!;
    let role: Word['role'] = 'symbol';
    if (kind === 'name') role = roleOfKeyword(text) ?? roleOfName(text, tokens[at + 1]?.text);
    // Old C leaves `int` out, as in `register i;`.
    const isUntyped =
      role === 'name' && words.at(-1)?.role === 'modifier' && /^([;{}(]|)$/.test(words.at(-2)?.text ?? '');
    if (isUntyped && /^[;,=[]$/.test(tokens[at + 1]?.text)) words.push({ ...token, role: 'type', text: 'int' });
    if (text === 'typedef') here.inTypedef = true;
    else if (text === '(' || text === '[') here.brackets.push(text === '(' && tokens[at + 1].text === '*');
    else if (text === ')' || text === ']') here.brackets.pop();
    else if (text === '{') levels.push(level(words.slice(-2).some((word) => TAGGED.has(word.text))));
    else if (text === '}') levels.pop();
    else if (text === ';') here.inTypedef = false;
    if (levels.length === 1 && (text === ';' || text === '}')) parameters.clear();
    words.push({ ...token, role });
  });
  return words;
}

function level(ofMembers: boolean): Level {
  return { names: new Map(), ofMembers, inTypedef: false, brackets: [] };
}

function roleOfKeyword(text: string): Word['role'] | undefined {
  if (TYPES.has(text)) return 'type';
  if (MODIFIERS.has(text)) return 'modifier';
  return KEYWORDS.has(text) || TAGGED.has(text) ? 'keyword' : undefined;
}

/** Whether a name that comes next is being declared. */
function followsType(words: readonly Word[]): boolean {
  let at = words.length - 1;
  while (at >= 0 && (words[at].text === '*' || words[at].text === 'const')) at--;
  return words[at]?.role === 'type' || (words[at]?.role === 'name' && TAGGED.has(words[at - 1]?.text));
}

function withoutAttributes(tokens: readonly Token[]): Omit<Word, 'role'>[] {
  const partners = matchBrackets(tokens);
  const kept: Omit<Word, 'role'>[] = [];
  let marks: { attribute?: string; packed?: boolean } = {};
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (DROPPED_WITH_ARGUMENTS.has(token.text) && tokens[at + 1]?.text === '(') {
      const names = tokens.slice(at, partners[at + 1]).map(({ text }) => text.replace(/^__|__$/g, ''));
      const attribute = names.find((name) => /^(mode|vector_size|cleanup)$/.test(name));
      if (attribute) marks.attribute = attribute;
      if (names.some((name) => /^(packed|aligned|_Alignas)$/.test(name))) marks.packed = true;
      at = partners[at + 1];
    } else if (!DROPPED.has(token.text)) {
      kept.push({ ...token, text: SYNONYMS.get(token.text) ?? token.text, ...marks });
      marks = {};
    }
  }
  return kept;
}
