/** Macros, expanded by Prosser's algorithm: each token remembers the macros that it came out of. */
import { fail, formatCount } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { kindOf, spanning, spell, type Token } from './tokens.js';

interface Macro {
  /** An object-like macro has none. */
  readonly parameters?: readonly string[];
  /** The last parameter takes all further arguments. */
  readonly variadic?: boolean;
  readonly body: readonly Token[];
}

export class Macros {
  private readonly table = new Map<string, Macro>();
  private tokens = 0;
  private counter = 0;

  has(name: string): boolean {
    return this.table.has(name) || name === '__LINE__' || name === '__FILE__' || name === '__COUNTER__';
  }

  /** From the tokens after `#define`. */
  define([name, ...rest]: readonly Token[], span: Span): void {
    if (name?.kind !== 'name') fail(name?.span ?? span, '`#define` needs a name');
    const macro = rest[0]?.text === '(' && !rest[0].spaced ? functionLike(rest) : { body: rest };
    const stray = [macro.body[0], macro.body.at(-1)].find((token) => token?.text === '##');
    if (stray) fail(stray.span, '`##` needs a token on each side');
    this.table.set(name.text, macro);
  }

  undefine(name: string): void {
    this.table.delete(name);
  }

  /** Counts tokens against the limit. */
  spend(count: number, span: Span): void {
    this.tokens += count;
    if (this.tokens <= C_LIMITS.tokens) return;
    throw new LimitError(span, 'there are too many tokens, with those of headers and macros', C_LIMITS.tokens);
  }

  /** In a condition, the operand of `defined` is left alone. */
  expand(tokens: readonly Token[], inCondition = false, depth = 0): Token[] {
    const [pending, done] = [[...tokens].reverse(), [] as Token[]];
    const isAskedFor = (): boolean => inCondition && done.at(done.at(-1)?.text === '(' ? -2 : -1)?.text === 'defined';
    for (let token = pending.pop(); token; token = pending.pop()) {
      const active = token.kind === 'name' && !token.hidden?.has(token.text) && !isAskedFor();
      const macro = active ? this.table.get(token.text) : undefined;
      if (!macro || (macro.parameters && pending.at(-1)?.text !== '(')) {
        done.push(active ? this.predefined(token) : token);
        continue;
      }
      const replacement = this.replace(
        macro,
        token,
        pending,
        (argument) => this.expand(argument, inCondition, depth + 1),
        depth,
      );
      for (let index = replacement.length - 1; index >= 0; index--) pending.push(replacement[index]);
    }
    return done;
  }

  private predefined(token: Token): Token {
    if (token.text === '__LINE__') return { ...token, kind: 'number', text: String(token.span.line) };
    if (token.text === '__COUNTER__') return { ...token, kind: 'number', text: String(this.counter++) };
    return token.text === '__FILE__' ? { ...token, kind: 'string', text: JSON.stringify(token.span.file) } : token;
  }

  /** What one use stands for. Its arguments are taken from the end of `pending`. */
  private replace(macro: Macro, name: Token, pending: Token[], expand: Expand, depth: number): Token[] {
    const { values, last } = macro.parameters ? takeArguments(macro, name, pending) : { values: [], last: name };
    const hidden = new Set([...(name.hidden ?? [])].filter((other) => last.hidden?.has(other))).add(name.text);
    if (Math.max(depth, hidden.size) > C_LIMITS.macroDepth) {
      throw new LimitError(name.span, 'macros are nested too deeply', C_LIMITS.macroDepth);
    }
    const span = spanning(name.span, last.span);
    this.spend(values.flat().length + hidden.size, span);
    const unions = new Map<Token['hidden'], ReadonlySet<string>>([[undefined, hidden]]);
    return this.substitute(macro, values, span, expand).map((token, index) => {
      if (!unions.has(token.hidden)) unions.set(token.hidden, new Set([...token.hidden!, ...hidden]));
      return { ...token, hidden: unions.get(token.hidden), spaced: index === 0 ? name.spaced : token.spaced };
    });
  }

  private substitute(macro: Macro, values: readonly Token[][], span: Span, expand: Expand): Token[] {
    const { body, parameters = [] } = macro;
    const expanded: Token[][] = [];
    const result: Token[] = [];
    let leftIsEmpty = false;
    for (let at = 0; at < body.length; at++) {
      const pasted = body[at].text === '##';
      if (pasted) at++;
      const quoted = body[at].text === '#' && parameters.includes(body[at + 1]?.text);
      const { spaced } = body[quoted ? at++ : at];
      const index = parameters.indexOf(body[at].text);
      let piece: Token[];
      if (index < 0) piece = [{ ...body[at], span }];
      else if (quoted) piece = [stringise(values[index], span)];
      else piece = pasted || body[at + 1]?.text === '##' ? values[index] : (expanded[index] ??= expand(values[index]));
      this.spend(piece.length, span);

      let from = 0;
      // `, ## __VA_ARGS__` drops its comma when there are no further arguments.
      if (pasted && macro.variadic && index === parameters.length - 1 && result.at(-1)?.text === ',') {
        if (piece.length === 0) result.pop();
      } else if (pasted && !leftIsEmpty && piece.length > 0) result.push(paste(result.pop()!, piece[from++], span));
      for (; from < piece.length; from++) result.push(from === 0 ? { ...piece[0], spaced } : piece[from]);
      leftIsEmpty = piece.length === 0 && (leftIsEmpty || !pasted);
    }
    return result;
  }
}

type Expand = (argument: readonly Token[]) => Token[];

function functionLike(tokens: readonly Token[]): Macro {
  const end = tokens.findIndex(({ text }) => text === ')');
  const list = tokens.slice(1, end);
  const shape = list.map(({ kind, text }) => (kind === 'name' ? 'x' : text)).join('');
  if (end < 0 || !/^((x,)*(x|x?\.\.\.))?$/.test(shape)) fail(tokens[0].span, 'this is no list of macro parameters');
  const parameters = list.filter(({ kind }) => kind === 'name').map(({ text }) => text);
  if (/(^|,)\.\.\.$/.test(shape)) parameters.push('__VA_ARGS__');
  return { parameters, variadic: shape.endsWith('...'), body: tokens.slice(end + 1) };
}

function takeArguments(macro: Macro, name: Token, pending: Token[]): { values: Token[][]; last: Token } {
  const wanted = macro.parameters!.length;
  const values: Token[][] = [[]];
  pending.pop();
  for (let depth = 0; ;) {
    const token = pending.pop() ?? fail(name.span, `the arguments of the macro \`${name.text}\` are never closed`);
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth === 0 && !(macro.variadic && values.length === wanted)) values.push([]);
    else if (depth >= 0) values.at(-1)!.push(token);
    else {
      if (macro.variadic && values.length === wanted - 1) values.push([]);
      const given = wanted === 0 && values.length === 1 && values[0].length === 0 ? 0 : values.length;
      if (given === wanted) return { values, last: token };
      fail(name.span, `the macro \`${name.text}\` takes ${formatCount(wanted, 'argument')}, and is given ${given}`);
    }
  }
}

function stringise(tokens: readonly Token[], span: Span): Token {
  const escaped = tokens.map((token) => ({ ...token, text: token.text.replace(/["\\]/g, '\\$&') }));
  return { kind: 'string', text: limited(`"${spell(escaped)}"`, span), span, spaced: true };
}

function paste(left: Token, right: Token, span: Span): Token {
  const text = limited(left.text + right.text, span);
  const kind = kindOf(text) ?? fail(span, `\`${left.text}\` and \`${right.text}\` do not join into one token`);
  return { kind, text, span, spaced: left.spaced };
}

function limited(text: string, span: Span): string {
  if (text.length <= C_LIMITS.tokenCharacters) return text;
  throw new LimitError(span, 'this macro makes a token of too many characters', C_LIMITS.tokenCharacters);
}
