/** The syntax tree. Types are expressions too: `u8[4]` is an index, and `{ x: u8 }` a record. */
import type { Span } from '../graph.js';

export interface Identifier {
  readonly text: string;
  readonly span: Span;
}

/** An argument of a call, or a compile-time argument in angle brackets. */
export interface Argument {
  readonly label?: Identifier;
  readonly value: Expression;
}

/** `for variable in source if filter`, in a list. */
export interface Clause {
  readonly variable: Identifier;
  readonly source: Expression;
  readonly filter?: Expression;
}

export type ExpressionBody =
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'next'; readonly state: Identifier }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'comprehension'; readonly clauses: readonly Clause[]; readonly item: Expression }
  | { readonly kind: 'record'; readonly fields: readonly Required<Argument>[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    }
  | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression }
  /** `T[]`, an array's type with its length left open. */
  | { readonly kind: 'open'; readonly base: Expression }
  | { readonly kind: 'field'; readonly base: Expression; readonly field: Identifier }
  | { readonly kind: 'delay'; readonly base: Expression; readonly steps: Expression }
  | { readonly kind: 'generic'; readonly base: Expression; readonly args: readonly Argument[] }
  | { readonly kind: 'call'; readonly base: Expression; readonly args: readonly Argument[] };

export type Expression = ExpressionBody & { readonly span: Span };
export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** `name: type = value`: a parameter, port, state or other named thing. */
export interface Binding {
  readonly name: Identifier;
  readonly type?: Expression;
  readonly value?: Expression;
}

export interface Parameter extends Binding {
  /** `in`, `out`, `param`, `result` or `array` on a kernel's port, and `const` on a macrocell's input. */
  readonly role?: string;
}

export interface Transfer {
  readonly target: Expression;
  readonly value: Expression;
  readonly when?: Expression;
}

export type Block = readonly Statement[];

export type StatementBody =
  | ({ readonly kind: 'let' | 'var' | 'const' | 'table' | 'type' | 'state' } & Binding)
  | ({ readonly kind: 'array'; readonly type: Expression; readonly address?: Expression } & Binding)
  | ({ readonly kind: 'assign' } & Transfer)
  | ({ readonly kind: 'next' } & Transfer)
  | ({ readonly kind: 'emit' } & Transfer)
  | ({ readonly kind: 'result' } & Transfer)
  | { readonly kind: 'take'; readonly target: Expression; readonly when?: Expression }
  | { readonly kind: 'call'; readonly value: Expression; readonly when?: Expression }
  | { readonly kind: 'if'; readonly condition: Expression; readonly body: Block; readonly otherwise: Block }
  | { readonly kind: 'for'; readonly variable: Identifier; readonly source: Expression; readonly body: Block }
  /** One with a condition is a `while`. */
  | {
      readonly kind: 'loop';
      readonly variable?: Identifier;
      readonly source?: Expression;
      readonly condition?: Expression;
      readonly body: Block;
    }
  | { readonly kind: 'until'; readonly condition: Expression }
  | { readonly kind: 'return'; readonly value?: Expression }
  /** A row of a code. It has no pattern if it is the `else` row. */
  | { readonly kind: 'row'; readonly pattern?: Expression; readonly value: Expression };

export type Statement = StatementBody & { readonly span: Span };
export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export interface Signature {
  readonly name: Identifier;
  readonly generics: readonly Parameter[];
  readonly parameters: readonly Parameter[];
  readonly returns?: Expression;
}

export interface Routine extends Signature {
  readonly kind: 'fn' | 'kernel' | 'code';
  readonly body: Block;
}

export interface MacrocellDeclaration extends Signature {
  readonly kind: 'macrocell';
  readonly doc: string;
  readonly behaviour: Block;
  readonly implementations: readonly { readonly when?: Expression; readonly body: Block }[];
}

export interface BufferDeclaration extends Binding {
  readonly kind: 'buffer';
  readonly type: Expression;
  readonly banks?: Expression;
}

export interface ProgramDeclaration {
  readonly kind: 'program';
  readonly name: Identifier;
  readonly entries: readonly Argument[];
}

export type NamedDeclaration =
  | ({ readonly kind: 'const' | 'table' | 'type' } & Binding)
  | { readonly kind: 'enum'; readonly name: Identifier; readonly members: readonly Binding[] }
  | BufferDeclaration
  | Routine
  | MacrocellDeclaration;

export type Declaration =
  NamedDeclaration | ProgramDeclaration | { readonly kind: 'import'; readonly path: string; readonly span: Span };
