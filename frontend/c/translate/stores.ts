/**
 * Where C's objects are kept. There is no flat memory: each object has a store of its own, arrays of any rank are
 * flattened, and each member of a struct has a store of its own in turn.
 *
 *     struct { int id; char tag[4]; } items[10];   →   int items.id[10];  char items.tag[40];
 *
 * A pointer is kept as an index, and as a choice among the stores that it is ever made to point into.
 */
import { fail, wholeFile } from '../../diagnostics.js';
import type { Expression } from '../../flow/index.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { BYTE, countOf, elementOf, INT, integer, membersOf, VOID, type ArrayType, type Type } from './types.js';

/** What the stores of one object share. */
export interface Origin {
  /** The same in every translation of the function, and different for each call that is inlined. */
  readonly key: string;
  readonly name: string;
  /**
   * The host sets a `parameter` for each run. It fills and reads an object of kind `host`. A `static` one has its first
   * value when the run starts, and an `automatic` one has none.
   */
  readonly kind: 'parameter' | 'host' | 'static' | 'automatic';
  /** Of a constant table or a string. */
  readonly readOnly?: boolean;
  readonly span: Span;
}

export class Store {
  readonly element: Exclude<Type, ArrayType>;
  /** Its first entries. */
  readonly initial: bigint[] = [];
  /** For pointers: the stores that they point into. Each entry holds a position in this list. */
  readonly targets: Store[] = [];
  /** For the bytes of a store of wider integers: that store. */
  whole?: Store;
  /** For a variable-length array: the variable that holds its length. */
  bound?: Store;
  private readonly parts = new Map<number | string, Store>();

  constructor(
    readonly name: string,
    /** Of the whole object, or of one struct's member. */
    readonly type: Type,
    readonly origin: Origin,
    /** The host decides the length of a store that has none. */
    readonly length: number | undefined,
    /** It is a variable, and not an array. */
    readonly single: boolean,
  ) {
    this.element = elementOf(type);
    if (length !== undefined && length > C_LIMITS.entries) {
      throw new LimitError(origin.span, `\`${name}\` has too many entries`, C_LIMITS.entries);
    }
  }

  setInitial(index: number, value: bigint): void {
    if (index >= C_LIMITS.initialisedEntries) {
      throw new LimitError(
        this.origin.span,
        `\`${this.name}\` has too many initial values`,
        C_LIMITS.initialisedEntries,
      );
    }
    while (this.initial.length < index) this.initial.push(0n);
    this.initial[index] = value;
  }

  /** The store of a struct's member, by its position. */
  member(position: number, span: Span): Store {
    if (this.element.kind !== 'struct') throw new Error('only a struct has members');
    const { name, type } = membersOf(this.element, span)[position];
    const count = countOf(type) ?? fail(span, `the member \`${name}\` has no fixed length`);
    const path = name === undefined ? this.name : `${this.name}.${name}`;
    const single = this.single && type.kind !== 'array';
    return this.part(position, () => new Store(path, type, this.origin, this.length && this.length * count, single));
  }

  /** For pointers: the indices. */
  get indices(): Store {
    return this.part('indices', () => this.helper(this.name, INT));
  }

  /** For pointers: the positions in `targets`. */
  get choices(): Store {
    return this.part('choices', () => this.helper(`${this.name}.target`, integer('target', 1, false)));
  }

  /** For integers: the same, a byte at a time. */
  get bytes(): Store {
    return this.part('bytes', () =>
      Object.assign(new Store(this.name, BYTE, this.origin, undefined, false), { whole: this }),
    );
  }

  private helper(name: string, type: Type): Store {
    if (this.length === undefined) {
      fail(
        this.origin.span,
        `\`${this.name}\` holds pointers, and so needs a fixed length`,
        'give it one with --length',
      );
    }
    const kind = this.origin.kind === 'automatic' ? 'automatic' : 'static';
    return new Store(name, type, { ...this.origin, kind }, this.length, this.single);
  }

  private part(key: number | string, make: () => Store): Store {
    return this.parts.get(key) ?? this.parts.set(key, make()).get(key)!;
  }
}

/** Where the null pointer points. */
export const NOWHERE = new Store(
  'NULL',
  VOID,
  { key: '', name: 'NULL', kind: 'static', span: wholeFile('') },
  0,
  false,
);

/** One of the stores that an address may lie in. The conditions of an address exclude each other, and one holds. */
export interface Case {
  readonly store: Store;
  readonly when: Expression;
}

export interface Address {
  /** A pointer that nothing has set has none. */
  readonly cases: readonly Case[];
  /** In entries of the store. */
  readonly index: Expression;
}

/** What an lvalue names. */
export interface Place extends Address {
  readonly type: Type;
}
