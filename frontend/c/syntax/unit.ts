/** A file's declarations, each parsed when a name in it is first asked for. */
import { fail } from '../../diagnostics.js';
import { isSupplied } from '../preprocess/headers.js';
import type { Token } from '../preprocess/tokens.js';
import type { Declaration, Expression } from './ast.js';
import { declarationOf } from './declarations.js';
import type { Parse } from './grammar.js';
import { outline, type Item } from './outline.js';
import { classify } from './words.js';

export class Unit {
  /** The functions that it defines, in order. */
  readonly functions: readonly Item[];
  private readonly items = new Map<string, Item[]>();
  private readonly parsed = new Map<Item, Declaration>();

  constructor(
    tokens: readonly Token[],
    private readonly parse: Parse,
  ) {
    const items = outline(classify(tokens));
    this.functions = items.filter(({ defines }) => defines);
    for (const item of items) {
      for (const name of item.names) (this.items.get(name) ?? this.items.set(name, []).get(name)!).push(item);
    }
  }

  get names(): string[] {
    return [...this.items.keys()];
  }

  /** Those that may declare a name. The user's own hide the standard headers', and a function's body its prototypes. */
  declarationsOf(name: string): Declaration[] {
    const all = this.items.get(name) ?? [];
    const definitions = all.filter(({ defines }) => defines);
    if (definitions.length > 1) fail(definitions[1].defines!.span, `\`${name}\` is defined twice`);
    const own = all.filter(({ words }) => !isSupplied(words[0].span.file));
    return [definitions, own, all].find((items) => items.length > 0)?.map((item) => this.declarationIn(item)) ?? [];
  }

  private declarationIn(item: Item): Declaration {
    if (!this.parsed.has(item)) {
      const { children, span } = this.parse(item.words);
      if (children.length !== 1 || children[0].type.endsWith('_statement')) fail(span, 'this is no declaration');
      this.parsed.set(item, declarationOf(children[0]));
    }
    return this.parsed.get(item)!;
  }
}

/** An expression that stands alone, as in `#if`. */
export function parseExpression(tokens: readonly Token[], parse: Parse): Expression {
  const around = (text: string): Token => ({ ...tokens[0], kind: /\w/.test(text) ? 'name' : 'punctuator', text });
  const { children } = parse(classify([...['int', 'x', '=', '('].map(around), ...tokens, ...[')', ';'].map(around)]));
  return declarationOf(children[0]).declarators[0].value as Expression;
}
