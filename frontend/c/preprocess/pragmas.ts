/** Turns the pragmas that arac honours into marks on tokens, and drops the others. */
import type { Note } from '../../diagnostics.js';
import { spell, tokenLines, type Token } from './tokens.js';

const UNROLL = /^(?:(?:GCC )?unroll\b|clang loop .*?unroll_count)/;

/** A `#pragma` line, as the `_Pragma("…")` that means the same. */
export function pragmaOperator(directive: Token, words: readonly Token[]): Token[] {
  const text = `"${spell(words).replace(/["\\]/g, '\\$&')}"`;
  const punctuator = (text: string): Token => ({ ...directive, kind: 'punctuator', text });
  return [{ ...directive, text: '_Pragma' }, punctuator('('), { ...directive, kind: 'string', text }, punctuator(')')];
}

interface Services {
  /** Evaluates a count. */
  readonly evaluate: (tokens: readonly Token[]) => bigint;
  readonly warn: (warning: Required<Note>) => void;
}

export function applyPragmas(tokens: readonly Token[], services: Services): Token[] {
  const result: Token[] = [];
  let unroll: Token['unroll'];
  let packed = false;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.text === '_Pragma' && tokens[at + 2]?.kind === 'string') {
      const text = tokens[at + 2].text
        .slice(1, -1)
        .replace(/\\(["\\])/g, '$1')
        .trim();
      if (/^pack\b/.test(text)) packed = /\d/.test(text);
      unroll = unrollingOf(text, token, services) ?? unroll;
      at += 3;
      continue;
    }
    result.push(unroll || packed ? { ...token, unroll, packed } : token);
    unroll = undefined;
  }
  return result;
}

function unrollingOf(text: string, { span }: Token, { evaluate, warn }: Services): Token['unroll'] {
  if (/^nounroll\b|^clang loop .*unroll ?\( ?disable/.test(text)) return 1;
  if (/^clang loop .*unroll ?\( ?(full|enable)/.test(text)) return 'full';
  if (!UNROLL.test(text)) return undefined;
  const words = text
    .replace(UNROLL, '')
    .replace(/^ ?factor ?=/, '')
    .replace(/\) ?[a-z].*/, ')');
  const [tokens] = tokenLines(words, span.file);
  if (!tokens) return 'full';
  const count = /^[\d()*/+<\s-]+$/.test(words) ? evaluate(tokens.map((token) => ({ ...token, span }))) : undefined;
  if (count === undefined) warn({ span, message: 'this pragma is ignored, as its count is no number' });
  return count === undefined ? undefined : Math.max(1, Number(count));
}
