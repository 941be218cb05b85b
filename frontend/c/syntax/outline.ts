/** Cuts a file into its declarations by brackets alone, so that only those which are needed have to parse. */
import { matchBrackets, opens, TAGGED, type Word } from './words.js';

/** One declaration or function at the top of a file. */
export interface Item {
  readonly words: readonly Word[];
  /** What it declares. A tag is listed as `tag NAME`. */
  readonly names: readonly string[];
  /** The function that it defines. */
  readonly defines?: Word;
  /** The names in that function's body. */
  readonly mentions?: ReadonlySet<string>;
}

export function outline(words: readonly Word[]): Item[] {
  const partners = matchBrackets(words);
  const items: Item[] = [];
  for (let start = 0; start < words.length;) {
    const { end, defines } = extent(words, partners, start);
    const own = words.slice(start, end + 1);
    if (defines) {
      const mentions = new Set(own.filter((word) => word !== defines).map(({ text }) => text));
      items.push({ words: withReturnType(own, defines), names: [defines.text], defines, mentions });
    } else if (own.length > 1) items.push({ words: own, names: declaredIn(words, partners, start, end) });
    start = end + 1;
  }
  return items;
}

function extent(words: readonly Word[], partners: Int32Array, start: number): { end: number; defines?: Word } {
  let called: Word | undefined;
  let [initialised, oldStyle] = [false, false];
  for (let at = start; at < words.length; at = (opens(words[at]) ? partners[at] : at) + 1) {
    const { text } = words[at];
    if (text === '=') initialised = true;
    else if (text === ';' && !oldStyle) return { end: at };
    else if (text === '(' && !initialised && !oldStyle && words[at - 1]?.role === 'name') {
      called = words[at - 1];
      oldStyle = declaresParameter(words, at, partners[at]);
    } else if (text === '{' && !initialised && (words[at - 1]?.text === ')' || words[at - 1]?.text === ';')) {
      return { end: partners[at], defines: called };
    }
  }
  return { end: words.length - 1 };
}

/** Whether a list of bare names is followed by a declaration of one of them, as in `f(a, b) int a, b; { … }`. */
function declaresParameter(words: readonly Word[], open: number, close: number): boolean {
  const list = words.slice(open + 1, close);
  if (!list.every(({ role, text }, at) => (at % 2 === 0 ? role === 'name' : text === ','))) return false;
  for (let at = close + 1; at < words.length && !/^[;{(=]$/.test(words[at].text); at++) {
    if (words[at].role === 'name' && list.some(({ text }) => text === words[at].text)) return true;
  }
  return false;
}

/** Old C leaves `int` out. */
function withReturnType(words: readonly Word[], name: Word): readonly Word[] {
  const at = words.indexOf(name);
  if (words.slice(0, at).some(({ role }) => role !== 'modifier')) return words;
  return [...words.slice(0, at), { ...name, role: 'type', text: 'int' }, ...words.slice(at)];
}

function declaredIn(words: readonly Word[], partners: Int32Array, start: number, end: number): string[] {
  const names = new Set<string>();
  let initialised = false;
  for (let at = start; at <= end; at++) {
    const { text, role } = words[at];
    if (text === '=' || text === ',') initialised = text === '=';
    if (role === 'name' && !initialised && !TAGGED.has(words[at - 1]?.text) && words[at + 1]?.role !== 'name')
      names.add(text);
    const isGroup = text === '(' && !initialised && (words[at + 1].text === '*' || words[at - 1]?.role === 'type');
    if (opens(words[at]) && !isGroup) at = partners[at];
  }
  for (let at = start + 1; at <= end; at++) {
    if (words[at].text !== '{') continue;
    if (TAGGED.has(words[at - 2]?.text)) names.add(`tag ${words[at - 1].text}`);
    if (words[at - 1].text !== 'enum' && words[at - 2]?.text !== 'enum') continue;
    for (let inner = at + 1; inner < partners[at]; inner++) {
      if (/^[{,]$/.test(words[inner - 1].text)) names.add(words[inner].text);
      if (opens(words[inner])) inner = partners[inner];
    }
  }
  return [...names];
}
