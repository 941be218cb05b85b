/** The syntax tree of preprocessed C. */
import type { Span } from '../../graph.js';

/** C that parses, and that arac does not compile. It is a fault only where it is reached. */
export interface Refused {
  readonly kind: 'refused';
  readonly what: string;
}

export type Expression = { readonly span: Span } & (
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'number' | 'character'; readonly text: string }
  | { readonly kind: 'string'; readonly parts: readonly string[] }
  /** `+ - ~ ! * &` */
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  /** `++` or `--` */
  | { readonly kind: 'step'; readonly operator: '+' | '-'; readonly prefix: boolean; readonly operand: Expression }
  /** The comma too. */
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  /** `operator` is what stands before the `=`, if anything. */
  | { readonly kind: 'assign'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'choice'; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'cast'; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: 'sizeof'; readonly operand: Expression }
  | { readonly kind: 'sizeofType'; readonly type: TypeName }
  | { readonly kind: 'index'; readonly array: Expression; readonly index: Expression }
  /** `p->x` is `(*p).x`. */
  | { readonly kind: 'member'; readonly record: Expression; readonly name: string }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'literal'; readonly type: TypeName; readonly value: InitialiserList }
  /** GNU C's `({ … })`, whose value is that of its last statement. */
  | { readonly kind: 'statements'; readonly body: readonly Statement[] }
  | Refused
);

export type Initialiser = Expression | InitialiserList;

export interface InitialiserList {
  readonly kind: 'list';
  /** A designator is a member's name or an index. */
  readonly items: readonly { readonly designators: readonly (string | Expression)[]; readonly value: Initialiser }[];
  readonly span: Span;
}

export type Specifier = { readonly span: Span } &
  /** Such as `unsigned long`, or a typedef's name. */
  (
    | { readonly kind: 'words'; readonly words: readonly string[] }
    | {
        readonly kind: 'struct';
        readonly tag?: string;
        readonly members?: readonly Declaration[];
        readonly packed: boolean;
      }
    | { readonly kind: 'enum'; readonly tag?: string; readonly enumerators?: readonly Enumerator[] }
    | Refused
  );

export interface Enumerator {
  readonly name: string;
  readonly value?: Expression;
  readonly span: Span;
}

export type Derivation =
  | { readonly kind: 'pointer'; readonly constant: boolean }
  | { readonly kind: 'array'; readonly length?: Expression }
  | { readonly kind: 'function'; readonly parameters: readonly TypeName[]; readonly variadic: boolean };

export interface Declarator {
  readonly name?: string;
  /** In the order in which they apply to the specifier: `int *a[2]` has a pointer, and then an array. */
  readonly derivations: readonly Derivation[];
  readonly value?: Initialiser;
  /** A bit-field's width. */
  readonly bits?: Expression;
  /** A function's definition. */
  readonly body?: Statement;
  readonly span: Span;
}

export interface Specified {
  readonly specifier: Specifier;
  /** Storage classes and qualifiers, `typedef` among them. */
  readonly modifiers: readonly string[];
}

export interface Declaration extends Specified {
  readonly kind: 'declaration';
  readonly declarators: readonly Declarator[];
  readonly span: Span;
}

/** A parameter, or the type in a cast. */
export interface TypeName extends Specified {
  readonly declarator: Declarator;
}

export interface Loop {
  readonly kind: 'loop';
  readonly start?: Statement;
  readonly condition?: Expression;
  readonly step?: Expression;
  readonly body: Statement;
  /** False for `do`. */
  readonly testsFirst: boolean;
  readonly label?: string;
  readonly unroll?: number | 'full';
}

export type Statement = { readonly span: Span } & (
  | Declaration
  | Loop
  | { readonly kind: 'expression'; readonly value: Expression }
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'if'; readonly condition: Expression; readonly yes: Statement; readonly no?: Statement }
  | { readonly kind: 'switch'; readonly value: Expression; readonly body: readonly Statement[] }
  /** A label alone; `default` has no value. */
  | { readonly kind: 'case'; readonly value?: Expression }
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'return'; readonly value?: Expression }
  | Refused
);

/** Whether anything in a piece of syntax, at any depth, passes the test. */
export function contains(syntax: unknown, test: (part: Expression | Statement) => boolean): boolean {
  if (typeof syntax !== 'object' || syntax === null) return false;
  if ('kind' in syntax && test(syntax as Expression)) return true;
  return Object.entries(syntax).some(([key, part]) => key !== 'span' && contains(part, test));
}
