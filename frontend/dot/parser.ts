/** Graphviz's grammar. Statements about the graph's own attributes are dropped, as they only shape a drawing. */
import { fail, wholeFile } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import { EmbeddedActionsParser, EOF, type IParserErrorMessageProvider, type IToken } from '../syntax/chevrotain.js';
import { Id, Name, Numeral, Quoted, T, textOf, tokenize, VOCABULARY } from './tokens.js';

export type Settings = readonly (readonly [key: string, value: string])[];

export interface Subgraph {
  readonly name?: string;
  readonly statements: readonly Statement[];
}

/** One end of an edge: a list of nodes, or a subgraph. */
export type End = readonly string[] | Subgraph;

export type Statement =
  | { readonly kind: 'defaults'; readonly of: 'node' | 'edge'; readonly settings: Settings }
  /** With one end it declares nodes, and with more it joins each end to the next. */
  | { readonly kind: 'chain'; readonly ends: readonly End[]; readonly settings: Settings; readonly span: Span };

export interface GraphSyntax extends Subgraph {
  readonly isStrict: boolean;
  readonly isDirected: boolean;
  readonly span: Span;
}

function isLeftOpen({ tokenType, image }: IToken): boolean {
  return tokenType.name === 'Stray' && /^("|<|\/\*)/.test(image);
}

function found(token: IToken): string {
  const { tokenType, image } = token;
  if (tokenType === EOF) return 'the end of the file';
  return isLeftOpen(token)
    ? `a \`${image.slice(0, image[0] === '/' ? 2 : 1)}\` that is never closed`
    : `\`${image.slice(0, 40)}\``;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => `expected ${expected.LABEL}, but found ${found(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `expected \`digraph\`, but found ${found(firstRedundant)}`,
  buildNoViableAltMessage: ({ customUserDescription, actual }) =>
    `expected ${customUserDescription}, but found ${found(actual[0])}`,
  buildEarlyExitMessage: ({ actual }) => `expected \`[\`, but found ${found(actual[0])}`,
};

class DotParser extends EmbeddedActionsParser {
  file = '';
  private isDirected = true;

  constructor() {
    super(VOCABULARY, { maxLookahead: 1, errorMessageProvider: MESSAGES });
    this.performSelfAnalysis();
  }

  readonly graphs = this.RULE('graphs', () => {
    const graphs: GraphSyntax[] = [];
    this.MANY(() => {
      const isStrict = this.OPTION(() => this.CONSUME(T.strict)) !== undefined;
      const kind = this.OR({
        DEF: [{ ALT: () => this.CONSUME(T.digraph) }, { ALT: () => this.CONSUME(T.graph) }],
        ERR_MSG: '`digraph`',
      });
      this.ACTION(() => (this.isDirected = kind.tokenType === T.digraph));
      this.OPTION2(() => this.SUBRULE(this.id));
      const statements = this.SUBRULE(this.body);
      this.ACTION(() =>
        graphs.push({ isStrict, isDirected: this.isDirected, statements, span: this.spanOf(kind, kind) }),
      );
    });
    return graphs;
  });

  private readonly body = this.RULE('body', (): Statement[] => {
    const statements: Statement[] = [];
    this.CONSUME(T['{']);
    this.MANY(() => {
      const statement = this.OR([{ ALT: () => this.SUBRULE(this.defaults) }, { ALT: () => this.SUBRULE(this.chain) }]);
      if (statement) statements.push(statement);
      this.OPTION(() => this.CONSUME(T[';']));
    });
    this.CONSUME(T['}']);
    return statements;
  });

  private readonly defaults = this.RULE('defaults', (): Statement | undefined => {
    const of = this.OR([
      { ALT: () => (this.CONSUME(T.node), 'node' as const) },
      { ALT: () => (this.CONSUME(T.edge), 'edge' as const) },
      { ALT: () => void this.CONSUME(T.graph) },
    ]);
    // Graphviz allows the name of a macro here, and ignores it.
    this.OPTION(() => (this.SUBRULE(this.id), this.CONSUME(T['='])));
    const settings = this.SUBRULE(this.settings);
    return of && { kind: 'defaults', of, settings };
  });

  /** Also `name = value`, which begins as a node does. */
  private readonly chain = this.RULE('chain', (): Statement | undefined => {
    const first = this.ACTION(() => this.LA(1));
    const ends = [this.SUBRULE(this.end)];
    const isName = (): boolean => Array.isArray(ends[0]) && ends[0].length === 1;
    const value = this.OPTION({ GATE: isName, DEF: () => (this.CONSUME(T['=']), this.SUBRULE(this.id)) });
    if (value !== undefined && !this.RECORDING_PHASE) return undefined;
    this.MANY(() => {
      const edge = this.OR([{ ALT: () => this.CONSUME(T['->']) }, { ALT: () => this.CONSUME(T['--']) }]);
      this.ACTION(() => this.checkEdge(edge));
      ends.push(this.SUBRULE2(this.end));
    });
    const settings = this.OPTION2(() => this.SUBRULE(this.settings)) ?? [];
    return this.ACTION(() => ({ kind: 'chain', ends, settings, span: this.spanOf(first, this.LA(0)) }));
  });

  private readonly end = this.RULE('end', (): End =>
    this.OR({
      DEF: [{ ALT: () => this.SUBRULE(this.nodes) }, { ALT: () => this.SUBRULE(this.subgraph) }],
      ERR_MSG: 'a node or a subgraph',
    }),
  );

  /** A node's port and compass point say only where an edge is drawn. */
  private readonly nodes = this.RULE('nodes', (): End => {
    const names: string[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T[','],
      DEF: () => {
        names.push(this.SUBRULE(this.id));
        this.OPTION(() => (this.CONSUME(T[':']), this.SUBRULE2(this.id)));
        this.OPTION2(() => (this.CONSUME2(T[':']), this.SUBRULE3(this.id)));
      },
    });
    return names;
  });

  private readonly subgraph = this.RULE('subgraph', (): End => {
    const name = this.OPTION(() => (this.CONSUME(T.subgraph), this.OPTION2(() => this.SUBRULE(this.id))));
    return { name, statements: this.SUBRULE(this.body) };
  });

  private readonly settings = this.RULE('settings', (): Settings => {
    const settings: [string, string][] = [];
    this.AT_LEAST_ONE(() => {
      this.CONSUME(T['[']);
      this.MANY(() => {
        const key = this.SUBRULE(this.id);
        this.CONSUME(T['=']);
        const value = this.SUBRULE2(this.id);
        const digits = this.OPTION({ GATE: () => this.isHexadecimal(), DEF: () => this.CONSUME(Name).image });
        this.ACTION(() => settings.push([key, value + (digits ?? '')]));
        this.OPTION2(() => this.OR([{ ALT: () => this.CONSUME(T[',']) }, { ALT: () => this.CONSUME(T[';']) }]));
      });
      this.CONSUME(T[']']);
    });
    return settings;
  });

  private readonly id = this.RULE('id', (): string => {
    const parts = [this.CONSUME(Id)];
    this.MANY({
      GATE: () => parts[0].tokenType.CATEGORIES!.includes(Quoted),
      DEF: () => (this.CONSUME(T['+']), parts.push(this.CONSUME(Quoted))),
    });
    return this.ACTION(() => parts.map(textOf).join(''));
  });

  /** Graphviz splits `0x1f` in two and then refuses it, but GenMap's reader takes it. */
  private isHexadecimal(): boolean {
    const [zero, rest, next] = [this.LA(0), this.LA(1), this.LA(2)];
    const touches = zero.tokenType === Numeral && zero.startOffset + zero.image.length === rest.startOffset;
    return touches && /^-?0x[\da-f]+$/i.test(zero.image + rest.image) && next.tokenType !== T['='];
  }

  private checkEdge(edge: IToken): void {
    const wanted = this.isDirected ? '->' : '--';
    if (edge.image !== wanted)
      fail(this.spanOf(edge, edge), `this is not valid DOT: the edges of this graph are \`${wanted}\``);
  }

  spanOf(first: IToken, last: IToken): Span {
    const length = last.startOffset + last.image.length - first.startOffset;
    return { file: this.file, line: first.startLine!, column: first.startColumn!, length };
  }
}

const parser = new DotParser();

export function parseDot(file: string, text: string): GraphSyntax[] {
  if (text.length > LIMITS.sourceCharacters) {
    throw new LimitError(wholeFile(file), 'this file has too many characters', LIMITS.sourceCharacters);
  }
  const tokens = tokenize(text);
  // Graphviz ends quietly at a string or comment that is left open after a graph.
  if (tokens.at(-2)?.image === '}' && isLeftOpen(tokens.at(-1)!)) tokens.pop();
  parser.file = file;
  let depth = 0;
  const tooDeep = tokens.find(({ image }) => (depth += Number(image === '{') - Number(image === '}')) > LIMITS.nesting);
  if (tooDeep) throw new LimitError(parser.spanOf(tooDeep, tooDeep), 'subgraphs are nested too deeply', LIMITS.nesting);
  parser.input = tokens;
  const graphs = parser.graphs();
  const [error] = parser.errors;
  if (!error) return graphs;
  const token = error.token.tokenType === EOF ? tokens.at(-1)! : error.token;
  return fail(parser.spanOf(token, token), `this is not valid DOT: ${error.message}`);
}
