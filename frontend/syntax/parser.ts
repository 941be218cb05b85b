import { EOF, type IToken, type TokenType } from './chevrotain.js';
import { CompileError, wholeFile, type Diagnostic } from '../diagnostics.js';
import { LimitError, LIMITS } from '../limits.js';
import type * as ast from './ast.js';
import { ExpressionParser } from './expression-parser.js';
import { tokenize, type Lexed } from './lexer.js';
import { CloseAngle, Name, OpenAngle, spanOf, T, Text } from './tokens.js';

class TooManyErrors extends Error {}

let parser: Parser | undefined;

/** The declarations of a file. Throws a `CompileError` with the syntax errors, at most one a line. */
export function parseSource(file: string, text: string): ast.Declaration[] {
  if (text.length > LIMITS.sourceCharacters) {
    throw new LimitError(wholeFile(file), 'this file has too many characters', LIMITS.sourceCharacters);
  }
  parser ??= new Parser();
  const { declarations, faults } = parser.parse(file, tokenize(file, text));
  if (faults.length === 0) return declarations;
  const firstOfLine = new Map(faults.toReversed().map((fault) => [fault.span.line, fault]));
  throw new CompileError([...firstOfLine.values()].sort((a, b) => a.span.line - b.span.line).slice(0, LIMITS.errors));
}

/** The grammar of declarations and statements. */
class Parser extends ExpressionParser {
  private docs: Lexed['docs'] = new Map();

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  parse(file: string, { tokens, docs, faults }: Lexed): { declarations: ast.Declaration[]; faults: Diagnostic[] } {
    [this.file, this.docs, this.faults, this.input] = [file, docs, faults, tokens];
    const declarations = this.sourceUntilHopeless();
    const errors = this.errors.map(({ token, message }) => {
      return { span: spanOf(file, token.tokenType === EOF ? tokens.at(-1)! : token), message };
    });
    return { declarations, faults: [...faults, ...errors] };
  }

  private sourceUntilHopeless(): ast.Declaration[] {
    try {
      return this.source();
    } catch (error) {
      if (error instanceof TooManyErrors) return [];
      throw error;
    }
  }

  /** Recovery takes time for each error, and no more would be shown. */
  private checkErrorCount(): void {
    if (this.errors.length > LIMITS.errors) throw new TooManyErrors();
  }

  private readonly source = this.RULE('source', (): ast.Declaration[] => {
    const declarations: ast.Declaration[] = [];
    this.MANY(() => {
      declarations.push(this.SUBRULE(this.declaration));
      this.OPTION(() => this.CONSUME(T[';']));
    });
    return declarations;
  });

  private readonly declaration = this.RULE('declaration', (): ast.Declaration => {
    this.checkErrorCount();
    const first = this.LA(1);
    return this.OR<ast.Declaration>([
      {
        ALT: () => ({
          kind: 'import',
          path: this.after(T.import, () => this.CONSUME(Text)).image.slice(1, -1),
          span: this.spanFrom(first),
        }),
      },
      { ALT: () => ({ kind: this.keyword(1, ['const', 'table', 'type']), ...this.SUBRULE(this.definition) }) },
      {
        ALT: () => ({
          kind: this.keyword(2, ['fn', 'kernel', 'code']),
          ...this.SUBRULE(this.signature),
          body: this.SUBRULE(this.block),
        }),
      },
      { ALT: () => this.after(T.enum, () => this.SUBRULE(this.enumeration)) },
      { ALT: () => this.after(T.buffer, () => this.SUBRULE(this.buffer)) },
      { ALT: () => this.after(T.program, () => this.SUBRULE(this.program)) },
      { ALT: () => this.after(T.macrocell, () => this.SUBRULE(this.macrocell, { ARGS: [first] })) },
    ]);
  });

  private keyword<Word extends keyof typeof T>(index: number, words: readonly Word[]): Word {
    return this.or(
      index,
      words.map((word) => ({ ALT: () => this.after(T[word], () => word) })),
    );
  }

  private readonly binding = this.RULE('binding', (): ast.Binding => ({
    name: this.SUBRULE(this.identifier),
    type: this.optionalExpression(0, T[':']),
    value: this.optionalExpression(1, T['=']),
  }));

  private readonly definition = this.RULE('definition', (): ast.Binding => ({
    name: this.SUBRULE(this.identifier),
    type: this.optionalExpression(0, T[':']),
    value: this.after(T['='], () => this.SUBRULE(this.expression)),
  }));

  private readonly enumeration = this.RULE('enumeration', (): ast.Declaration => ({
    kind: 'enum',
    name: this.SUBRULE(this.identifier),
    members: this.between(T['{'], T['}'], () => this.commaSeparated(0, () => this.SUBRULE(this.binding))),
  }));

  private readonly buffer = this.RULE('buffer', (): ast.Declaration => ({
    kind: 'buffer',
    name: this.SUBRULE(this.identifier),
    type: this.after(T[':'], () => this.SUBRULE(this.expression)),
    banks: this.optionalExpression(0, T.banks),
    value: this.optionalExpression(1, T['=']),
  }));

  private readonly program = this.RULE('program', (): ast.Declaration => ({
    kind: 'program',
    name: this.SUBRULE(this.identifier),
    entries: this.braced(() => this.SUBRULE(this.argument, { ARGS: [T['=']] })),
  }));

  private readonly macrocell = this.RULE('macrocell', (keyword: IToken): ast.Declaration => {
    const signature = this.SUBRULE(this.signature);
    return this.between(T['{'], T['}'], () => {
      const behaviour = this.after(T.behaviour, () => this.SUBRULE(this.block));
      const implementations: { when?: ast.Expression; body: ast.Block }[] = [];
      this.MANY(() => {
        this.CONSUME(T.cells);
        implementations.push({ when: this.optionalExpression(0, T.when), body: this.SUBRULE1(this.block) });
      });
      return {
        kind: 'macrocell',
        ...signature,
        doc: this.ACTION(() => this.docAbove(keyword)),
        behaviour,
        implementations,
      };
    });
  });

  private docAbove({ startLine = 0 }: IToken): string {
    const lines: string[] = [];
    for (let line = startLine - 1; this.docs.has(line); line--) lines.push(this.docs.get(line)!);
    return lines.reverse().join('\n');
  }

  private readonly signature = this.RULE('signature', (): ast.Signature => {
    const parameters = (index: number, opener: TokenType, closer: TokenType): ast.Parameter[] =>
      this.option(index, () =>
        this.between(opener, closer, () => this.commaSeparated(index, () => this.subrule(index, this.parameter))),
      ) ?? [];
    return {
      name: this.SUBRULE(this.identifier),
      generics: parameters(0, OpenAngle, CloseAngle),
      parameters: parameters(1, T['('], T[')']),
      returns: this.optionalExpression(0, T['->']),
    };
  });

  private readonly parameter = this.RULE('parameter', (): ast.Parameter => ({
    role: this.OPTION(() => this.keyword(0, ['in', 'out', 'param', 'result', 'array', 'const'])),
    ...this.SUBRULE(this.binding),
  }));

  /** Items in braces. A comma or semicolon may follow each. */
  private braced<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    this.between(T['{'], T['}'], () =>
      this.MANY(() => {
        items.push(item());
        this.OPTION(() => this.keyword(9, [';', ',']));
      }),
    );
    return items;
  }

  private readonly block = this.RULE('block', (): ast.Block =>
    this.nested(() => this.braced(() => this.SUBRULE(this.statement))),
  );

  private readonly statement = this.RULE('statement', (): ast.Statement => {
    this.checkErrorCount();
    const first = this.LA(1);
    const body = this.OR<ast.StatementBody>({
      ERR_MSG: 'a statement',
      DEF: [
        {
          ALT: () => ({
            kind: this.keyword(1, ['let', 'var', 'const', 'table', 'type']),
            ...this.SUBRULE(this.definition),
          }),
        },
        { ALT: () => ({ kind: 'state', ...this.after(T.state, () => this.SUBRULE(this.binding)) }) },
        { ALT: () => ({ kind: this.keyword(2, ['next', 'emit', 'result']), ...this.SUBRULE(this.transfer) }) },
        {
          ALT: () => ({
            kind: 'take',
            target: this.after(T.take, () => this.SUBRULE(this.postfix)),
            when: this.optionalExpression(0, T.when),
          }),
        },
        { ALT: () => ({ kind: 'until', condition: this.after(T.until, () => this.SUBRULE(this.expression)) }) },
        { ALT: () => this.SUBRULE(this.ifStatement) },
        { ALT: () => this.after(T.for, () => this.SUBRULE(this.forStatement)) },
        { ALT: () => this.after(T.loop, () => this.SUBRULE(this.loopStatement)) },
        { ALT: () => this.after(T.while, () => this.SUBRULE(this.whileStatement)) },
        { ALT: () => this.after(T.array, () => this.SUBRULE(this.arrayStatement)) },
        { ALT: () => this.SUBRULE(this.returnStatement) },
        {
          ALT: () =>
            this.after(T.else, () => ({
              kind: 'row',
              value: this.after(T['=>'], () => this.SUBRULE1(this.expression)),
            })),
        },
        { ALT: () => this.SUBRULE(this.expressionStatement) },
      ],
    });
    return { ...body, span: this.spanFrom(first) };
  });

  private readonly transfer = this.RULE('transfer', (): ast.Transfer => ({
    target: this.SUBRULE(this.postfix),
    value: this.after(T['='], () => this.SUBRULE(this.expression)),
    when: this.optionalExpression(0, T.when),
  }));

  private readonly ifStatement = this.RULE('ifStatement', (): ast.Statement => {
    const first = this.CONSUME(T.if);
    const condition = this.SUBRULE(this.expression);
    const body = this.SUBRULE(this.block);
    const otherwise = this.OPTION({
      GATE: () => this.LA(2).tokenType !== T['=>'],
      DEF: () =>
        this.after(T.else, () =>
          this.OR<ast.Block>({
            ERR_MSG: '`{` or `if`',
            DEF: [
              { ALT: () => this.SUBRULE1(this.block) },
              { ALT: () => this.nested(() => [this.SUBRULE(this.ifStatement)]) },
            ],
          }),
        ),
    });
    return { kind: 'if', condition, body, otherwise: otherwise ?? [], span: this.spanFrom(first) };
  });

  private readonly iteration = this.RULE('iteration', () => ({
    variable: this.SUBRULE(this.identifier),
    source: this.after(T.in, () => this.SUBRULE(this.expression)),
  }));

  private readonly forStatement = this.RULE('forStatement', (): ast.StatementBody => ({
    kind: 'for',
    ...this.SUBRULE(this.iteration),
    body: this.SUBRULE(this.block),
  }));

  private readonly loopStatement = this.RULE('loopStatement', (): ast.StatementBody => ({
    kind: 'loop',
    ...this.OPTION(() => this.SUBRULE(this.iteration)),
    body: this.SUBRULE(this.block),
  }));

  private readonly whileStatement = this.RULE('whileStatement', (): ast.StatementBody => ({
    kind: 'loop',
    condition: this.SUBRULE(this.expression),
    body: this.SUBRULE(this.block),
  }));

  /** `at` is a word of its own only here. */
  private readonly arrayStatement = this.RULE('arrayStatement', (): ast.StatementBody => ({
    kind: 'array',
    name: this.SUBRULE(this.identifier),
    type: this.after(T[':'], () => this.SUBRULE(this.expression)),
    address: this.OPTION({
      GATE: () => this.LA(1).image === 'at' && this.LA(1).startLine === this.LA(0).startLine,
      DEF: () => this.after(Name, () => this.SUBRULE1(this.expression)),
    }),
    value: this.optionalExpression(0, T['=']),
  }));

  private readonly returnStatement = this.RULE('returnStatement', (): ast.StatementBody => {
    const { startLine } = this.CONSUME(T.return);
    const value = this.OPTION({
      GATE: () => this.LA(1).startLine === startLine,
      DEF: () => this.SUBRULE(this.expression),
    });
    return { kind: 'return', value };
  });

  /** An assignment, a row of a code, or a call. */
  private readonly expressionStatement = this.RULE('expressionStatement', (): ast.StatementBody => {
    const left = this.SUBRULE(this.expression);
    const row = this.optionalExpression(0, T['=>']);
    if (row && !this.RECORDING_PHASE) return { kind: 'row', pattern: left, value: row };
    const value = this.optionalExpression(1, T['=']);
    const when = this.optionalExpression(2, T.when);
    return value ? { kind: 'assign', target: left, value, when } : { kind: 'call', value: left, when };
  });
}
