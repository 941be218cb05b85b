import {
  EmbeddedActionsParser,
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
} from './chevrotain.js';
import { suggest, type Diagnostic } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import type { Argument, Clause, Expression, ExpressionBody, Identifier } from './ast.js';
import * as tokens from './tokens.js';

const { T, Name } = tokens;

function found(token: IToken): string {
  return token.tokenType === EOF ? 'the end of the file' : `\`${token.image}\``;
}

function notADeclaration(token: IToken): string {
  const guess =
    token.tokenType === Name &&
    suggest(
      token.image,
      tokens.KEYWORDS.filter((word) => word !== token.image),
    );
  return `expected a declaration, but found ${found(token)}${guess ? `; ${guess}` : ''}`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) =>
    expected === EOF ? notADeclaration(actual) : `expected ${expected.LABEL}, but found ${found(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => notADeclaration(firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription, actual }) =>
    `expected ${customUserDescription}, but found ${found(actual[0])}`,
  buildEarlyExitMessage: ({ customUserDescription, actual }) =>
    `expected ${customUserDescription}, but found ${found(actual[0])}`,
};

const LEVELS = new Map(tokens.PRECEDENCE.flatMap((operators, level) => operators.map((text) => [text, level])));
const COMPARISON = LEVELS.get('<');

/** An expression with the tokens that it lies between, parentheses included. */
interface Operand {
  readonly expression: Expression;
  readonly first: IToken;
  readonly last: IToken;
}

/** The grammar of expressions and types. */
export abstract class ExpressionParser extends EmbeddedActionsParser {
  protected file = '';
  /** Faults in text that follows the grammar. */
  protected faults: Diagnostic[] = [];
  private depth = 0;

  constructor() {
    super(tokens.VOCABULARY, {
      recoveryEnabled: true,
      maxLookahead: 1,
      errorMessageProvider: MESSAGES,
      skipValidations: true,
    });
  }

  protected override canTokenTypeBeInsertedInRecovery(type: TokenType): boolean {
    return type === T[')'] || type === T[']'];
  }

  /** From `first` to the last token read. */
  protected spanFrom(first: IToken): Span {
    return tokens.spanOf(this.file, first, this.LA(0));
  }

  protected nested<Result>(parse: () => Result): Result {
    try {
      if (++this.depth > LIMITS.nesting) {
        throw new LimitError(tokens.spanOf(this.file, this.LA(1)), 'this is nested too deeply', LIMITS.nesting);
      }
      return parse();
    } finally {
      this.depth--;
    }
  }

  /** Items with commas between them and perhaps after the last. `index` is unique within the calling rule. */
  protected commaSeparated<Item>(index: number, item: () => Item): Item[] {
    const items: Item[] = [];
    let separated = true;
    this.many(index, {
      GATE: () => separated,
      DEF: () => {
        items.push(item());
        separated = this.option(index + 10, () => this.consume(index + 10, T[','])) !== undefined;
      },
    });
    return items;
  }

  protected readonly identifier = this.RULE('identifier', (): Identifier => {
    const token = this.CONSUME(Name);
    return { text: token.image, span: this.spanFrom(token) };
  });

  /** A chain `a ? b : c ? d : e` is read in a loop, so that its length is no nesting. */
  protected readonly expression = this.RULE('expression', (): Expression =>
    this.nested(() => {
      const arms: { first: IToken; condition: Expression; ifTrue: Expression }[] = [];
      let first = this.LA(1);
      let last = this.SUBRULE(this.binary);
      this.MANY(() => {
        this.CONSUME(T['?']);
        arms.push({ first, condition: last, ifTrue: this.SUBRULE(this.expression) });
        this.CONSUME(T[':']);
        first = this.LA(1);
        last = this.SUBRULE1(this.binary);
      });
      return arms.reduceRight<Expression>(
        (ifFalse, { first, ...arm }) => ({ kind: 'conditional', ...arm, ifFalse, span: this.spanFrom(first) }),
        last,
      );
    }),
  );

  /** Operator precedence by the shunting-yard method. */
  private readonly binary = this.RULE('binary', (): Expression => {
    const operands: Operand[] = [];
    const operators: IToken[] = [];
    const readOperand = (index: number): void => {
      operands.push({ first: this.LA(1), expression: this.subrule(index, this.unary), last: this.LA(0) });
    };
    readOperand(0);
    this.MANY(() => {
      const operator = this.CONSUME(tokens.BinaryOperator);
      this.ACTION(() => this.reduce(operands, operators, LEVELS.get(operator.image)!));
      operators.push(operator);
      readOperand(1);
    });
    this.ACTION(() => this.reduce(operands, operators, 0));
    return operands[0].expression;
  });

  private reduce(operands: Operand[], operators: IToken[], level: number): void {
    while (operators.length > 0 && LEVELS.get(operators.at(-1)!.image)! >= level) {
      const { image: operator } = operators.pop()!;
      const [{ first, expression: left }, { last, expression: right }] = operands.splice(-2);
      const span = tokens.spanOf(this.file, first, last);
      if (level === COMPARISON && LEVELS.get(operator) === level) {
        const help =
          'join comparisons with `&&`; compile-time arguments follow their name with no space, as in `wrap<u8>(x)`';
        this.faults.push({ span, message: 'comparisons do not chain', help });
      }
      operands.push({ first, last, expression: { kind: 'binary', operator, left, right, span } });
    }
  }

  private readonly unary = this.RULE('unary', (): Expression => {
    const operators: IToken[] = [];
    this.MANY(() => operators.push(this.CONSUME(tokens.UnaryOperator)));
    return operators.reduceRight<Expression>(
      (operand, token) => ({ kind: 'unary', operator: token.image, operand, span: this.spanFrom(token) }),
      this.SUBRULE(this.postfix),
    );
  });

  protected readonly postfix = this.RULE('postfix', (): Expression => {
    const first = this.LA(1);
    let base = this.SUBRULE(this.primary);
    this.MANY(() => {
      base = { ...this.SUBRULE(this.suffix, { ARGS: [base] }), span: this.spanFrom(first) };
    });
    return base;
  });

  private readonly suffix = this.RULE('suffix', (base: Expression): ExpressionBody =>
    this.OR<ExpressionBody>([
      {
        ALT: () => {
          const index = this.between(T['['], T[']'], () => this.OPTION(() => this.SUBRULE(this.expression)));
          return index ? { kind: 'index', base, index } : { kind: 'open', base };
        },
      },
      { ALT: () => ({ kind: 'field', base, field: this.after(T['.'], () => this.SUBRULE(this.identifier)) }) },
      { ALT: () => ({ kind: 'delay', base, steps: this.after(T['@'], () => this.SUBRULE(this.primary)) }) },
      { ALT: () => ({ kind: 'call', base, args: this.between(T['('], T[')'], () => this.argumentList(0, T[':'])) }) },
      {
        ALT: () => ({
          kind: 'generic',
          base,
          args: this.between(tokens.OpenAngle, tokens.CloseAngle, () => this.argumentList(1, T['='])),
        }),
      },
    ]),
  );

  private argumentList(index: number, separator: TokenType): Argument[] {
    return this.commaSeparated(index, () => this.subrule(index, this.argument, { ARGS: [separator] }));
  }

  /** An expression, perhaps after a label and `separator`. */
  protected readonly argument = this.RULE('argument', (separator: TokenType): Argument => {
    const label = this.OPTION({
      GATE: () => this.LA(2).tokenType === separator,
      DEF: () => {
        const name = this.SUBRULE(this.identifier);
        this.ACTION(() => this.SKIP_TOKEN());
        return name;
      },
    });
    return { label, value: this.SUBRULE(this.expression) };
  });

  private readonly primary = this.RULE('primary', (): Expression => {
    const first = this.LA(1);
    const body = this.OR<ExpressionBody>({
      ERR_MSG: 'a value',
      DEF: [
        { ALT: () => ({ kind: 'name', name: this.CONSUME(Name).image }) },
        { ALT: () => ({ kind: 'integer', value: this.integerValue(this.CONSUME(tokens.Integer)) }) },
        { ALT: () => ({ kind: 'real', value: Number(this.CONSUME(tokens.Real).image) }) },
        { ALT: () => ({ kind: 'string', value: this.CONSUME(tokens.Text).image.slice(1, -1) }) },
        { ALT: () => ({ kind: 'next', state: this.after(T.next, () => this.SUBRULE(this.identifier)) }) },
        { ALT: () => this.between(T['('], T[')'], () => this.SUBRULE(this.expression)) },
        { ALT: () => this.between(T['['], T[']'], () => this.SUBRULE(this.listItems)) },
        {
          ALT: () => ({
            kind: 'record',
            fields: this.between(T['{'], T['}'], () => this.commaSeparated(0, () => this.SUBRULE(this.field))),
          }),
        },
      ],
    });
    return { ...body, span: this.spanFrom(first) };
  });

  private readonly listItems = this.RULE('listItems', (): ExpressionBody => {
    const clauses: Clause[] = [];
    this.MANY(() => {
      const variable = this.after(T.for, () => this.SUBRULE(this.identifier));
      const source = this.after(T.in, () => this.SUBRULE(this.expression));
      clauses.push({ variable, source, filter: this.optionalExpression(1, T.if) });
    });
    return this.OR<ExpressionBody>({
      ERR_MSG: '`:`',
      DEF: [
        {
          GATE: () => clauses.length > 0,
          ALT: () => ({
            kind: 'comprehension',
            clauses,
            item: this.after(T[':'], () => this.SUBRULE2(this.expression)),
          }),
        },
        {
          GATE: () => clauses.length === 0,
          ALT: () => ({ kind: 'list', items: this.commaSeparated(2, () => this.SUBRULE3(this.expression)) }),
        },
      ],
    });
  });

  private readonly field = this.RULE('field', (): Required<Argument> => {
    const label = this.SUBRULE(this.identifier);
    return {
      label,
      value: this.optionalExpression(0, T[':']) ?? { kind: 'name', name: label?.text, span: label?.span },
    };
  });

  /** The expression after `keyword`, if that comes next. `index` is unique within the calling rule. */
  protected optionalExpression(index: number, keyword: TokenType): Expression | undefined {
    return this.option(index + 20, () => {
      this.consume(index + 20, keyword);
      return this.subrule(index + 20, this.expression);
    });
  }

  protected after<Result>(opener: TokenType, parse: () => Result): Result {
    this.CONSUME(opener);
    return parse();
  }

  protected between<Result>(opener: TokenType, closer: TokenType, parse: () => Result): Result {
    const result = this.after(opener, parse);
    this.CONSUME(closer);
    return result;
  }

  private integerValue(token: IToken): bigint {
    const digits = token.image.replaceAll('_', '');
    if (/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits) && digits.length <= LIMITS.valueBits / 4) return BigInt(digits);
    const help = 'write numbers like 1_000, 0xff, 0b101 or 0.5';
    this.faults.push({ span: this.spanFrom(token), message: 'this is not a number that arac can read', help });
    return 0n;
  }
}
