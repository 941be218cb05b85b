/** The text of a behaviour to its terms. It is one expression, in a subset of the language's syntax. */
import type { Behaviour } from './behaviour.js';
import { BehaviourFault, Draft, type Value } from './draft.js';
import { BINARY_OPERATORS, BUILT_INS, UNARY_OPERATORS } from './vocabulary.js';

export const MAX_BEHAVIOUR_LENGTH = 2000;
const MAX_NESTING = 32;
/** Of all lists together, so that lists within lists cannot multiply the work. */
const MAX_ITEMS = 256;

interface Token {
  /** Empty at the end of the text. */
  readonly text: string;
  readonly at: number;
}

const TOKEN = /\w+|<<|>>|[<>=!]=|&&|\|\||\.\.=?|\S/gu;
const NUMBER = /^(\d+|0x[\da-f]+|0b[01]+)$/i;
const COMPARISONS = BINARY_OPERATORS.findIndex((operators) => '==' in operators);

/** Throws a `BehaviourFault`. */
export function parseBehaviour(text: string): Behaviour {
  const tokens = [...text.matchAll(TOKEN)].map((match) => ({ text: match[0], at: match.index }));
  return new Parser([...tokens, { text: '', at: text.length }]).whole();
}

class Parser {
  private readonly draft = new Draft();
  private readonly names = new Map<string, Value>(
    (['a', 'b'] as const).map((name) => [name, this.draft.operand(name)]),
  );
  private position = 0;
  private depth = 0;
  private items = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Behaviour {
    const result = this.expression();
    if (this.next.text !== '') this.expected('an operator, or the end');
    if (result.constant !== undefined) throw new BehaviourFault(0, 'this reads neither `a` nor `b`');
    return this.draft.finish(result);
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private expression(): Value {
    const { at } = this.next;
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const ifSet = this.nested(() => this.expression());
    this.expect(':');
    const ifClear = this.nested(() => this.expression());
    return this.draftAt(at).make('select', condition, ifSet, ifClear);
  }

  private binary(level: number): Value {
    const operators = BINARY_OPERATORS[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (let count = 0; Object.hasOwn(operators, this.next.text); count++) {
      const { text, at } = this.take();
      if (level === COMPARISONS && count > 0) throw new BehaviourFault(at, 'comparisons do not chain; use `&&`');
      const right = this.binary(level + 1);
      left = operators[text](this.draftAt(at), left, right);
    }
    return left;
  }

  private unary(): Value {
    if (!Object.hasOwn(UNARY_OPERATORS, this.next.text)) return this.primary();
    const { text, at } = this.take();
    const value = this.nested(() => this.unary());
    return UNARY_OPERATORS[text](this.draftAt(at), value);
  }

  private primary(): Value {
    if (this.accept('(')) {
      const value = this.nested(() => this.expression());
      this.expect(')');
      return value;
    }
    if (!/^\w/.test(this.next.text)) this.expected('a value');
    const { text, at } = this.take();
    if (/^\d/.test(text)) {
      const digits = text.replaceAll('_', '');
      if (!NUMBER.test(digits)) throw new BehaviourFault(at, `\`${text}\` is not a number`);
      return this.draftAt(at).constant(Number(digits));
    }
    if (this.names.has(text)) return this.names.get(text)!;
    if (Object.hasOwn(BUILT_INS, text)) return this.nested(() => this.call({ text, at }));
    const functions = Object.keys(BUILT_INS).join(', ');
    throw new BehaviourFault(at, `\`${text}\` is unknown; the operands are a and b, and the functions ${functions}`);
  }

  private call({ text, at }: Token): Value {
    const builtIn = BUILT_INS[text];
    const misuse = new BehaviourFault(at, `\`${text}\` is written as in \`${builtIn.usage}\``);
    const generic = builtIn.generic && this.accept('<') ? this.take().text : '';
    if (builtIn.generic && !(builtIn.generic.test(generic) && this.accept('>'))) throw misuse;
    if (!this.accept('(')) throw misuse;
    const args = builtIn.arity === undefined && this.accept('[') ? this.list() : this.expressions();
    this.expect(')');
    if (args.length !== (builtIn.arity ?? args.length)) throw misuse;
    return builtIn.call(this.draftAt(at), args, generic);
  }

  private expressions(): Value[] {
    const values = [this.expression()];
    while (this.accept(',')) values.push(this.expression());
    return values;
  }

  private list(): Value[] {
    const values = this.accept('for') ? this.comprehension() : this.expressions();
    this.expect(']');
    return values;
  }

  /** Reads the body once for each index. */
  private comprehension(): Value[] {
    if (!/^[a-z_]/i.test(this.next.text) || this.names.has(this.next.text)) this.expected('a new name');
    const { text: name, at } = this.take();
    this.expect('in');
    const from = this.bound();
    const isInclusive = this.accept('..=');
    if (!isInclusive) this.expect('..');
    const count = this.bound() + Number(isInclusive) - from;
    this.expect(':');
    if (count < 1) throw new BehaviourFault(at, 'this list is empty');
    this.items += count;
    if (this.items > MAX_ITEMS) throw new BehaviourFault(at, `a behaviour's lists have at most ${MAX_ITEMS} items`);
    const body = this.position;
    const values = Array.from({ length: count }, (_, index) => {
      this.position = body;
      this.names.set(name, this.draft.constant(from + index));
      return this.expression();
    });
    this.names.delete(name);
    return values;
  }

  private bound(): number {
    const { at } = this.next;
    const { constant } = this.binary(0);
    if (constant === undefined) throw new BehaviourFault(at, "a list's bounds must be constants");
    return constant;
  }

  private nested(read: () => Value): Value {
    if (++this.depth > MAX_NESTING) throw new BehaviourFault(this.next.at, `nested more than ${MAX_NESTING} deep`);
    const value = read();
    this.depth--;
    return value;
  }

  private draftAt(at: number): Draft {
    this.draft.at = at;
    return this.draft;
  }

  private take(): Token {
    return this.next.text === '' ? this.next : this.tokens[this.position++];
  }

  private accept(text: string): boolean {
    const isNext = this.next.text === text;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.expected(`\`${text}\``);
  }

  private expected(what: string): never {
    const { text, at } = this.next;
    throw new BehaviourFault(at, `expected ${what}, but found ${text === '' ? 'the end' : `\`${text}\``}`);
  }
}
