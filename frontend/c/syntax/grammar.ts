/**
 * Parses words with tree-sitter's C grammar. The grammar sees only a stand-in for each word, so that nothing hangs on
 * its guesses about names and literals:
 *
 *     pixel p = (a) - (pixel) 'x';   →   int x = ( * x ) - ( int ) 0 ;
 *
 * The added `*`, which is dropped again, keeps a bracketed expression from being read as a cast.
 */
import { Language, Parser, type TreeCursor } from 'web-tree-sitter';
import { fail, type Note } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { spanning } from '../preprocess/tokens.js';
import { matchBrackets, TAGGED, type Word } from './words.js';

/** A node of the grammar's tree, as plain data. */
export interface Branch {
  readonly type: string;
  /** What it is to its parent. */
  readonly field?: string;
  /** Without keywords and punctuation, unless they are a field. */
  readonly children: readonly Branch[];
  /** Its first word; what was added has none. */
  readonly word: Word | undefined;
  readonly words: () => Word[];
  readonly span: Span;
}

export type Parse = (words: readonly Word[]) => Branch;

/** `wasm` is the grammar: `tree-sitter-c.wasm`. */
export async function loadGrammar(wasm: Uint8Array): Promise<Parse> {
  await Parser.init();
  const parser = new Parser().setLanguage(await Language.load(wasm));
  return (words) => {
    const rendering = render(words);
    let steps = 0;
    // Recovery from errors can take very long, and the first error is all that is wanted.
    const tree = parser.parse(rendering.text, null, {
      progressCallback: (state) => state.hasError && ++steps > RECOVERY_STEPS,
    });
    if (!tree) {
      parser.reset();
      return fail(words[0].span, 'this declaration is not C');
    }
    const cursor = tree.walk();
    try {
      return copy(cursor, rendering, 0);
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

const RECOVERY_STEPS = 2000;

/** Every stand-in starts at a multiple of this, so that an offset tells its word. */
const PITCH = 10;

interface Rendering {
  readonly text: string;
  readonly slots: readonly (Word | undefined)[];
}

function render(words: readonly Word[]): Rendering {
  const partners = matchBrackets(words);
  const slots: (Word | undefined)[] = [];
  const texts: string[] = [];
  const add = (text: string, word?: Word): void => {
    texts.push(text);
    slots.push(word);
  };
  words.forEach((word, at) => {
    if (word.attribute) fail(word.span, `the attribute \`${word.attribute}\` is not supported`);
    if (word.kind === 'other')
      fail(word.span, /^["']/.test(word.text) ? 'this quote is never closed' : `\`${word.text}\` has no meaning in C`);
    // The grammar wants a name even for a bit-field that has none.
    if (word.text === ':' && (words[at - 1]?.role === 'type' || words[at - 1]?.text === ',')) add('x');
    add(standIn(word, words[at - 1]), word);
    if (word.text !== '(' || words[at + 1].role !== 'name' || words[at - 1]?.role === 'name') return;
    if (words[at - 1]?.text === 'sizeof' || /^(\+\+?|--?|[*&(])$/.test(words[partners[at] + 1]?.text)) {
      if (words[at - 1]?.text === 'for' || words[partners[at] - 1].text === '*') return;
      add('*');
    }
  });
  return { text: texts.map((text) => text.padEnd(PITCH)).join(''), slots };
}

function standIn({ role, kind, text }: Word, previous?: Word): string {
  if (role === 'name') return 'x';
  // Any run of type words and modifiers is one that the grammar accepts: `long` may repeat, and stand on either side.
  if (role === 'type')
    return TAGGED.has(previous?.text ?? '') ? 'x' : /^(long|short|(un)?signed)$/.test(text) ? 'long' : 'int';
  return kind === 'number' || kind === 'character' ? '0' : kind === 'string' ? '""' : text;
}

function copy(cursor: TreeCursor, rendering: Rendering, depth: number): Branch {
  const { slots } = rendering;
  const [first, end] = [Math.floor(cursor.startIndex / PITCH), Math.ceil(cursor.endIndex / PITCH)];
  const [type, field] = [cursor.nodeType, cursor.currentFieldName ?? undefined];
  const near = (at: number): Word => slots[at] ?? slots[at + 1] ?? slots.at(-1)!;
  const span = spanning(near(first).span, near(end - 1).span);
  const words = (): Word[] => slots.slice(first, end).filter((word) => word !== undefined);
  if (depth > C_LIMITS.nesting) throw new LimitError(span, 'the code is nested too deeply', C_LIMITS.nesting);
  if (cursor.nodeIsMissing)
    syntaxError(
      near(end - 1).span,
      `expected ${cursor.nodeIsNamed ? 'more' : `\`${type}\``} after this`,
      slots.slice(Math.max(0, end - 3), end + 1),
    );
  const children: Branch[] = [];
  if (cursor.gotoFirstChild()) {
    do {
      if (cursor.nodeIsNamed || cursor.nodeIsMissing || cursor.currentFieldName)
        children.push(copy(cursor, rendering, depth + 1));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  if (type === 'ERROR')
    syntaxError(span, 'this is not C, or something is missing beside it', slots.slice(Math.max(0, first - 2), end + 2));
  return { type, field, children, word: slots[first], words, span };
}

function syntaxError(span: Span, message: string, around: readonly (Word | undefined)[]): never {
  const names = around.filter((word, at) => word?.role === 'name' && around[at + 1]?.role === 'type');
  const notes = names.map((word): Note => ({ span: word!.span, message: `\`${word!.text}\` is no macro` }));
  return fail(span, message, undefined, notes);
}
