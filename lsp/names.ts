/** The names that one file declares and uses, found from its syntax alone, so that nothing has to be elaborated. */
import type { Span } from '../frontend/index.js';
import type * as ast from '../frontend/syntax/ast.js';

export interface Definition {
  readonly name: string;
  /** The word that declares it, such as `kernel`, `in` or `let`; or `argument`, `index` or `member`. */
  readonly kind: string;
  readonly span: Span;
  /** What it declares in turn, in order. */
  readonly children: Definition[];
  /** The last statement that can see it. A top-level name has none. */
  last?: Span;
}

export interface Use {
  readonly name: string;
  readonly span: Span;
  /** Without it, the name is a top-level one of this file or another, or a built-in. */
  readonly local?: Definition;
  /** In `a.b`, the use of `a`. It has a definition only if that is an enumeration. */
  readonly owner?: Use;
}

export interface FileNames {
  readonly imports: readonly { readonly path: string; readonly span: Span }[];
  readonly definitions: readonly Definition[];
  readonly uses: readonly Use[];
}

/** Where a name stands, which decides between its meanings as it does for the compiler. */
type Role = 'value' | 'callee' | 'type';

const SUITS: Readonly<Record<Role, (kind: string) => boolean>> = {
  value: () => true,
  callee: (kind) => kind === 'argument',
  type: (kind) => ['type', 'const', 'argument'].includes(kind),
};

export function findNames(declarations: readonly ast.Declaration[]): FileNames {
  const finder = new Finder();
  const definitions = declarations.flatMap((declaration) =>
    declaration.kind === 'import' ? [] : finder.declaration(declaration),
  );
  return {
    imports: declarations.filter((declaration) => declaration.kind === 'import'),
    definitions,
    uses: finder.uses,
  };
}

class Finder {
  readonly uses: Use[] = [];
  /** The local names in scope, innermost last. */
  private visible: Definition[] = [];
  private children: Definition[] = [];

  declaration(declaration: Exclude<ast.Declaration, { kind: 'import' }>): Definition {
    [this.visible, this.children] = [[], []];
    switch (declaration.kind) {
      case 'program':
        this.expressions(declaration.entries.map(({ value }) => value));
        break;
      case 'enum':
        for (const member of declaration.members) this.bind(member, 'member');
        break;
      case 'fn':
      case 'kernel':
      case 'code':
      case 'macrocell':
        this.routine(declaration);
        break;
      default:
        this.expression(declaration.type, 'type');
        this.expression(declaration.value, declaration.kind === 'type' ? 'type' : 'value');
        if (declaration.kind === 'buffer') this.expression(declaration.banks);
    }
    const { text: name, span } = declaration.name;
    return { name, kind: declaration.kind, span, children: this.children };
  }

  private routine(routine: ast.Routine | ast.MacrocellDeclaration): void {
    const ports = [...routine.generics, ...routine.parameters];
    for (const port of ports) {
      this.expression(port.type, 'type');
      this.define(port.name, port.role && port.role !== 'const' ? port.role : 'argument');
    }
    this.expressions(ports.map(({ value }) => value));
    this.expression(routine.returns, 'type');
    const parts = routine.kind === 'macrocell' ? [{ body: routine.behaviour }, ...routine.implementations] : [routine];
    for (const part of parts) {
      if ('when' in part) this.expression(part.when);
      this.block(part.body);
    }
    for (const port of this.visible) port.last = parts.at(-1)!.body.at(-1)?.span ?? port.span;
  }

  private define({ text: name, span }: ast.Identifier, kind: string): Definition {
    const definition = { name, kind, span, children: [] };
    this.visible.push(definition);
    this.children.push(definition);
    return definition;
  }

  /** Only a `let` with a type can see itself. */
  private bind({ name, type, value }: ast.Binding, kind: string): void {
    const seesItself = kind === 'let' && type !== undefined && !this.visible.some((each) => each.name === name.text);
    this.expression(type, 'type');
    if (seesItself) this.define(name, kind);
    this.expression(value, kind === 'type' ? 'type' : 'value');
    if (!seesItself) this.define(name, kind);
  }

  private block(body: ast.Block, variable?: ast.Identifier): Definition[] {
    const depth = this.visible.length;
    if (variable) this.define(variable, 'index');
    for (const statement of body) this.statement(statement);
    const own = this.visible.splice(depth);
    for (const definition of own) definition.last = body.at(-1)?.span ?? definition.span;
    return own;
  }

  private statement(statement: ast.Statement): void {
    if ('name' in statement) {
      if (statement.kind === 'array') this.expression(statement.address);
      return this.bind(statement, statement.kind);
    }
    const parts = statement as Partial<
      Record<'target' | 'pattern' | 'source' | 'condition' | 'value' | 'when', ast.Expression>
    >;
    this.expressions([parts.target, parts.pattern, parts.source, parts.condition, parts.value, parts.when]);
    if (statement.kind === 'if') [statement.body, statement.otherwise].forEach((side) => this.block(side));
    if (statement.kind === 'for') this.block(statement.body, statement.variable);
    if (statement.kind !== 'loop') return;
    // A loop's names stay visible after it, but hide none that was declared outside a loop.
    const isHidden = ({ name }: Definition): boolean => this.visible.some((each) => each.name === name && !each.last);
    this.visible.push(...this.block(statement.body, statement.variable).filter((each) => !isHidden(each)));
  }

  private expressions(expressions: readonly (ast.Expression | undefined)[]): void {
    for (const expression of expressions) this.expression(expression);
  }

  /** With a stack of its own, since a long sum is a deep tree. */
  private expression(root: ast.Expression | undefined, rootRole: Role = 'value'): void {
    const waiting: [ast.Expression | undefined, Role][] = [[root, rootRole]];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [expression, role] = next;
      if (expression) waiting.push(...this.partsOf(expression, role).reverse());
    }
  }

  private partsOf(expression: ast.Expression, role: Role): [ast.Expression, Role][] {
    const values = (parts: readonly ast.Expression[]): [ast.Expression, Role][] => parts.map((part) => [part, 'value']);
    switch (expression.kind) {
      case 'name':
        this.use({ text: expression.name, span: expression.span }, role);
        return [];
      case 'next':
        this.use(expression.state, 'value');
        return [];
      case 'field': {
        const { base, field } = expression;
        if (base.kind !== 'name') return values([base]);
        this.uses.push({
          name: field.text,
          span: field.span,
          owner: this.use({ text: base.name, span: base.span }, 'value'),
        });
        return [];
      }
      case 'call':
      case 'generic':
        return [[expression.base, 'callee'], ...values(expression.args.map(({ value }) => value))];
      case 'record':
        return expression.fields.map(({ value }) => [value, role]);
      case 'index':
        return [
          [expression.base, role],
          [expression.index, 'value'],
        ];
      case 'comprehension':
        this.comprehension(expression);
        return [];
      default:
        return values(
          Object.values(expression)
            .flat()
            .filter((part): part is ast.Expression => typeof part === 'object' && 'kind' in part),
        );
    }
  }

  private comprehension({ clauses, item, span }: ast.ExpressionOf<'comprehension'>): void {
    const depth = this.visible.length;
    for (const { variable, source, filter } of clauses) {
      this.expression(source);
      this.define(variable, 'index').last = span;
      this.expression(filter);
    }
    this.expression(item);
    this.visible.length = depth;
  }

  private use({ text: name, span }: ast.Identifier, role: Role): Use {
    const local = this.visible.findLast((each) => each.name === name && SUITS[role](each.kind));
    const use = { name, span, local };
    this.uses.push(use);
    return use;
  }
}
