/** The preprocessor: from a file and its headers to one list of tokens, each of which keeps its place. */
import { fail, wholeFile, type Note } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { HEADERS, isSupplied, PREDEFINED, USUAL_HEADERS } from './headers.js';
import { Macros } from './macros.js';
import { applyPragmas, pragmaOperator } from './pragmas.js';
import { kindOf, spanning, spell, tokenLines, type Token } from './tokens.js';

export interface CFile {
  readonly name: string;
  readonly text: string;
}

export interface PreprocessOptions {
  /** The header that an `#include` in the file `from` means, if there is one. `quoted` tells `"a.h"` from `<a.h>`. */
  readonly findHeader?: (path: string, from: string, quoted: boolean) => CFile | undefined;
  /** Macros, as `-D` gives them. A name may have parameters. */
  readonly defines?: Readonly<Record<string, string | number | bigint>>;
}

/** One `#if` with its `#elif` and `#else` parts. */
interface Conditional {
  readonly span: Span;
  reading: boolean;
  /** No later part is to be read. */
  settled: boolean;
  hasElse: boolean;
}

export class Preprocessor {
  /** The text of each of the user's files. */
  readonly sources: Record<string, string> = {};
  readonly warnings: Required<Note>[] = [];
  /** The headers that were not found. */
  readonly missing: Required<Note>[] = [];
  private readonly macros = new Macros();
  private readonly once = new Set<string>();
  private readonly lines = new Map<string, Token[][]>();
  private readonly output: Token[] = [];
  /** Text that waits to be expanded, as a macro's arguments may run over several lines. */
  private pending: Token[] = [];
  private includes = 0;

  /** `evaluate` evaluates an integer expression that has no names in it. */
  constructor(
    private readonly options: PreprocessOptions,
    private readonly evaluate: (tokens: readonly Token[]) => bigint,
  ) {}

  run(entry: CFile): Token[] {
    this.read({ name: '<predefined>', text: PREDEFINED }, 0);
    for (const [name, value] of Object.entries(this.options.defines ?? {})) {
      const span = wholeFile(`-D ${name}`);
      const tokens = tokenLines(`${name} ${value}`, span.file).flat();
      this.macros.define(
        tokens.map((token) => ({ ...token, span })),
        span,
      );
    }
    this.read(entry, 0);
    return applyPragmas(this.output, { evaluate: this.evaluate, warn: (warning) => this.warnings.push(warning) });
  }

  private read({ name, text }: CFile, depth: number): void {
    if (this.once.has(name)) return;
    if (text.length > C_LIMITS.fileCharacters) {
      throw new LimitError(wholeFile(name), 'this file has too many characters', C_LIMITS.fileCharacters);
    }
    if (isSupplied(name)) this.once.add(name);
    else this.sources[name] = text;
    if (!this.lines.has(name)) this.lines.set(name, tokenLines(text, name));
    const open: Conditional[] = [];
    for (const line of this.lines.get(name)!) {
      const isDirective = line[0].text === '#';
      if (isDirective && (line.length === 1 || this.conditional(line[1], line.slice(2), open))) continue;
      if (open.at(-1)?.reading === false) continue;
      this.macros.spend(line.length, line[0].span);
      if (isDirective) this.directive(line[1], line.slice(2), depth);
      else for (const token of line) this.pending.push(token);
    }
    if (open.length > 0) fail(open.at(-1)!.span, 'this conditional has no `#endif`');
    this.flush();
  }

  private flush(): void {
    for (const token of this.macros.expand(this.pending)) this.output.push(token);
    this.pending = [];
  }

  /** Whether the directive is part of a conditional. */
  private conditional(directive: Token, words: readonly Token[], open: Conditional[]): boolean {
    const { text, span } = directive;
    if (!/^((el)?if(n?def)?|else|endif)$/.test(text)) return false;
    if (text.startsWith('if'))
      open.push({ span, reading: false, settled: open.at(-1)?.reading === false, hasElse: false });
    const current = open.at(-1) ?? fail(span, `this \`#${text}\` has no \`#if\``);
    if (text === 'endif') return Boolean(open.pop());
    if (current.hasElse) fail(span, `\`#${text}\` cannot follow \`#else\``);
    current.hasElse = text === 'else';
    current.reading = !current.settled && (current.hasElse || this.holds(directive, words));
    current.settled ||= current.reading;
    return true;
  }

  private holds({ text, span }: Token, words: readonly Token[]): boolean {
    if (text.endsWith('def')) return this.macros.has(nameIn(words[0], text, span)) !== text.endsWith('ndef');
    const tokens = this.macros.expand(words, true);
    const numbers: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      let { kind, text } = token;
      if (kind === 'name') {
        const end = tokens[at + 1]?.text === '(' ? tokens.findIndex((next, i) => i > at && next.text === ')') : at;
        if (end < 0) fail(token.span, 'this bracket is never closed');
        const operand = end > at ? tokens.slice(at + 2, end) : text === 'defined' ? [tokens[++at]] : [];
        [kind, text] = ['number', this.answer(token, operand, end > at) ? '1' : '0'];
        at = Math.max(at, end);
      }
      // All arithmetic here is as wide as `intmax_t`.
      numbers.push({ ...token, kind, text: kind === 'number' && !/l/i.test(text) ? `${text}L` : text });
    }
    return numbers.length === 0 ? fail(span, `\`#${text}\` needs a condition`) : this.evaluate(numbers) !== 0n;
  }

  /** The value of a name that is left in a condition. */
  private answer({ text, span }: Token, operand: readonly Token[], called: boolean): boolean {
    if (text === 'defined') return this.macros.has(nameIn(operand[0], text, span));
    if (text === '__has_include') return this.find(operand, span).file !== undefined;
    return called && fail(span, `\`${text}\` is no macro, so this condition cannot call it`);
  }

  private directive(directive: Token, words: readonly Token[], depth: number): void {
    const { text, span } = directive;
    if (text === 'pragma') {
      if (words[0]?.text === 'once') this.once.add(span.file);
      // Only what arac honours is expanded, so that other tools' pragmas may hold anything.
      const at = words.findIndex((word) => /^unroll(_count)?$/.test(word.text)) + 1;
      const expanded = at === 0 ? words : [...words.slice(0, at), ...this.macros.expand(words.slice(at))];
      this.pending.push(...pragmaOperator(directive, expanded));
      return;
    }
    this.flush();
    if (text === 'define') this.macros.define(words, span);
    else if (text === 'undef') this.macros.undefine(nameIn(words[0], text, span));
    else if (text === 'include') this.include(words, spanning(span, words.at(-1)?.span ?? span), depth + 1);
    else if (text === 'error') fail(span, `#error ${spell(words)}`);
    else if (text === 'warning') this.warnings.push({ span, message: `#warning ${spell(words)}` });
    else if (text !== 'line' && text !== 'ident' && kindOf(text) !== 'number') {
      fail(span, `\`#${text}\` is no directive`);
    }
  }

  private include(words: readonly Token[], span: Span, depth: number): void {
    if (depth > C_LIMITS.includeDepth)
      throw new LimitError(span, 'headers are nested too deeply', C_LIMITS.includeDepth);
    if (!isSupplied(span.file) && ++this.includes > C_LIMITS.includes) {
      throw new LimitError(span, 'there are too many includes', C_LIMITS.includes);
    }
    const { path, file } = this.find(words[0]?.kind === 'name' ? this.macros.expand(words) : words, span);
    if (file) return this.read(file, depth);
    const message = `the header \`${path}\` was not found`;
    if (!this.missing.some((note) => note.message === message)) this.missing.push({ span, message });
    for (const name of USUAL_HEADERS) this.read(supplied(name)!, depth);
  }

  private find(words: readonly Token[], span: Span): { path: string; file?: CFile } {
    const [, quoted, angled] = /^"([^"]+)"|^<([^>]+)>/.exec(spell(words)) ?? fail(span, 'expected "FILE" or <FILE>');
    const path = quoted ?? angled;
    const own = (): CFile | undefined => this.options.findHeader?.(path, span.file, quoted !== undefined);
    return { path, file: quoted ? (own() ?? supplied(path)) : (supplied(path) ?? own()) };
  }
}

function supplied(path: string): CFile | undefined {
  return HEADERS.has(path) ? { name: `<${path}>`, text: HEADERS.get(path)! } : undefined;
}

function nameIn(token: Token | undefined, directive: string, span: Span): string {
  return token?.kind === 'name' ? token.text : fail(span, `\`${directive}\` needs a macro's name`);
}
