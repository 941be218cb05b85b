import type { Span } from '../graph.js';

/** Works out a value when a name is first used. */
export type Deferred<Value> = (use: Span) => Value;

/** Thrown on the use of a name whose definition has been reported as faulty, so that one fault gives one message. */
export class AlreadyReported extends Error {}

/** Names, and the scope around them. */
export class Names<Value extends bigint | object> {
  readonly names = new Map<string, Value | Deferred<Value>>();

  constructor(readonly parent?: Names<Value>) {}

  define(name: string, value: Value | Deferred<Value>): void {
    this.names.set(name, value);
  }

  /** Marks a name whose definition was faulty. */
  poison(name: string): void {
    this.define(name, () => {
      throw new AlreadyReported();
    });
  }

  /**
   * The innermost meaning of a name that suits its use, or else the innermost of all. So a state named `sum` does
   * not hide the function from a call, nor a port named `token` the type from an annotation.
   */
  find(name: string, use: Span, suits?: (value: Value) => boolean): Value | undefined {
    const entry = this.names.get(name);
    if (entry === undefined) return this.parent?.find(name, use, suits);
    const value = typeof entry === 'function' ? (entry as Deferred<Value>)(use) : entry;
    if (!suits || suits(value)) return value;
    const outer = this.parent?.find(name, use, suits);
    return outer !== undefined && suits(outer) ? outer : value;
  }

  /** Whether a name is bound to a value, as local names are, rather than declared in a file. */
  hasLocal(name: string): boolean {
    const entry = this.names.get(name);
    return entry === undefined ? (this.parent?.hasLocal(name) ?? false) : typeof entry !== 'function';
  }

  has(name: string): boolean {
    return this.names.has(name) || (this.parent?.has(name) ?? false);
  }

  visibleNames(): string[] {
    return [...this.names.keys(), ...(this.parent?.visibleNames() ?? [])];
  }
}
