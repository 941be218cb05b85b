import type { Specifier } from '../syntax/ast.js';
import type { Place } from './stores.js';
import type { Type } from './types.js';
import type { Value } from './value-kinds.js';

/** What a name means. A `value` is an enumerator, or a variable that never changes. */
export type Meaning =
  | { readonly kind: 'object'; readonly place: Place }
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'function' };

/** A block's names. A tag is listed as `tag NAME`. */
export class Scope {
  readonly names = new Map<string, Meaning>();
  /** The structs and enums that are defined here. Several declarators may share one. */
  readonly defined = new Map<Specifier, Type>();

  /** `discover` declares a name when it is first asked for, as the file's scope does. */
  constructor(
    readonly outer?: Scope,
    private readonly discover?: (name: string) => void,
  ) {}

  find(name: string): Meaning | undefined {
    if (!this.names.has(name)) this.discover?.(name);
    return this.names.get(name) ?? this.outer?.find(name);
  }

  visible(): string[] {
    return [...this.names.keys(), ...(this.outer?.visible() ?? [])];
  }
}
