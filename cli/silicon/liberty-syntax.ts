/** The syntax of a Liberty file: groups, which hold attributes and further groups. */
import { InputError } from '../../contexts/errors.js';

export interface Group {
  readonly type: string;
  readonly names: readonly string[];
  readonly line: number;
  /** `area : 32` has one value, and `capacitive_load_unit (1, pf)` two. */
  readonly attributes: Map<string, readonly string[]>;
  readonly groups: Group[];
}

interface Token {
  readonly text: string;
  readonly isMark: boolean;
  readonly line: number;
}

const DEEPEST = 32;
const TOKEN = /(\s+|\\(?=\s)|\/\*[^]*?\*\/|\/\/.*)|"([^"]*)"|([(){}:;,])|((?:(?!\/\*)[^\s(){}:;,"\\])+)/y;

/** Gives the `library` group. */
export function parseLiberty(text: string, file: string): Group {
  return new Parser(text, file).library();
}

export function groupsOf(group: Group, type: string): Group[] {
  return group.groups.filter((inner) => inner.type === type);
}

export function attributeOf(group: Group, name: string): string | undefined {
  return group.attributes.get(name)?.[0];
}

class Parser {
  private position = 0;
  private line = 1;
  private ahead?: Token;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.ahead = this.scan();
  }

  library(): Group {
    if (this.ahead?.text !== 'library') this.fail('this is no Liberty file, which starts with `library (NAME) {`');
    const root: Group = { type: '', names: [], line: 1, attributes: new Map(), groups: [] };
    this.statement(root, 0);
    if (root.groups.length === 0) this.fail('expected `library (NAME) {`');
    if (this.ahead) this.fail('expected the end of the file, after one library');
    return root.groups[0];
  }

  private statement(parent: Group, depth: number): void {
    const { text: type, line } = this.word();
    if (type === 'include_file') this.fail('`include_file` is not supported; join the files into one', line);
    if (this.takes(':')) {
      const words = [this.word()];
      while (this.ahead?.isMark === false && this.ahead.line === words[0].line) words.push(this.word());
      parent.attributes.set(type, [words.map(({ text }) => text).join(' ')]);
    } else {
      const names = this.values(type);
      if (this.takes('{'))
        parent.groups.push(this.body({ type, names, line, attributes: new Map(), groups: [] }, depth));
      else parent.attributes.set(type, names);
    }
    while (this.takes(';'));
  }

  private values(after: string): string[] {
    if (!this.takes('(')) this.fail(`expected \`:\` or \`(\` after \`${after.slice(0, 40)}\``);
    const values: string[] = [];
    while (!this.takes(')')) if (!this.takes(',') && !this.takes(':')) values.push(this.word().text);
    return values;
  }

  private body(group: Group, depth: number): Group {
    if (depth === DEEPEST) this.fail(`groups are nested more than ${DEEPEST} deep`);
    while (!this.takes('}')) {
      if (!this.ahead) this.fail(`the file ends inside the \`${group.type}\` that starts here`, group.line);
      this.statement(group, depth + 1);
    }
    return group;
  }

  private word(): Token {
    const token = this.ahead;
    if (!token) return this.fail('the file ends in the middle of a statement');
    if (token.isMark) this.fail(`expected a name or a value, not \`${token.text}\``);
    this.ahead = this.scan();
    return token;
  }

  private takes(mark: string): boolean {
    if (!this.ahead?.isMark || this.ahead.text !== mark) return false;
    this.ahead = this.scan();
    return true;
  }

  private scan(): Token | undefined {
    while (this.position < this.text.length) {
      TOKEN.lastIndex = this.position;
      const { line } = this;
      const [whole, blank, string, mark, word] =
        TOKEN.exec(this.text) ?? this.fail('a string or a comment is not closed, or a \\ is astray', line);
      this.position += whole.length;
      for (let at = whole.indexOf('\n'); at >= 0; at = whole.indexOf('\n', at + 1)) this.line++;
      if (blank === undefined) return { text: mark ?? word ?? string.replace(/\\\s*\n/g, ''), isMark: !!mark, line };
    }
    return undefined;
  }

  private fail(message: string, line = this.ahead?.line ?? this.line): never {
    throw new InputError(`${this.file}:${line}: ${message}`);
  }
}
