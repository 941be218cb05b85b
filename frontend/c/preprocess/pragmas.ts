/** Turns the pragmas that arac honours into marks on tokens, and drops the others. */
import { fail } from '../../diagnostics.js';
import { spell, tokenLines, type Token } from './tokens.js';

const UNROLL = /^(?:(?:GCC )?unroll\b|clang loop .*?unroll_count)/;

/** A `#pragma` line, as the `_Pragma("…")` that means the same. */
export function pragmaOperator(directive: Token, words: readonly Token[]): Token[] {
  const text = `"${spell(words).replace(/["\\]/g, '\\$&')}"`;
  const punctuator = (text: string): Token => ({ ...directive, kind: 'punctuator', text });
  return [{ ...directive, text: '_Pragma' }, punctuator('('), { ...directive, kind: 'string', text }, punctuator(')')];
}

/** `valueOf` evaluates a count. */
export function applyPragmas(tokens: readonly Token[], valueOf: (tokens: readonly Token[]) => bigint): Token[] {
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
      unroll = unrollingOf(text, token, valueOf) ?? unroll;
      at += 3;
      continue;
    }
    result.push(unroll || packed ? { ...token, unroll, packed } : token);
    unroll = undefined;
  }
  return result;
}

function unrollingOf(text: string, { span }: Token, valueOf: (tokens: Token[]) => bigint): Token['unroll'] {
  if (/^nounroll\b|^clang loop .*unroll ?\( ?disable/.test(text)) return 1;
  if (/^clang loop .*unroll ?\( ?(full|enable)/.test(text)) return 'full';
  if (!UNROLL.test(text)) return undefined;
  const count = text
    .replace(UNROLL, '')
    .replace(/^ ?factor ?=/, '')
    .replace(/\) ?[a-z].*/, ')');
  const [tokens] = tokenLines(count, span.file);
  if (!tokens) return 'full';
  if (tokens.some(({ kind }) => kind === 'name')) fail(span, 'the count of `#pragma unroll` must be a number');
  return Math.max(1, Number(valueOf(tokens.map((token) => ({ ...token, span })))));
}
