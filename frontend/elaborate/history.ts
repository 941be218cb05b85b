/** What a nest of loops reads and changes, and where. `surprises.ts` finds its warnings in this. */
import type { Term } from '../dataflow/terms.js';
import type { Span } from '../graph.js';
import type { Level } from './level.js';
import type { Value } from './values.js';

/** Where a statement stands: in a level's body, and before or after the loop inside that. */
export interface Place {
  readonly level: Level;
  readonly isAfterLoop: boolean;
  /** Tells the steps of one body apart, in a kernel that runs in order. */
  readonly step: number;
  /** No `if` or `when` stands around it. */
  readonly isCertain: boolean;
}

/** A read of a buffer, a state or an input stream, or a write, `next` or `take` of it. */
export interface Access extends Place {
  readonly kind: 'buffer' | 'state' | 'stream';
  /** A `Buffer`, a `State` or a `Stream`. */
  readonly target: object;
  readonly name: string;
  readonly isChange: boolean;
  readonly index?: Term;
  /** Set on a read in a statement that writes the same buffer, such as half of a swap. */
  feedsWrite?: boolean;
  readonly span: Span;
}

/** A `let`, a `var` or a loop's bound that stands above a loop. */
export interface Naming {
  /** A bound has none. */
  readonly name?: string;
  readonly level: Level;
  readonly span: Span;
  /** What it meant when it was first used in that loop or after it. */
  used?: Value;
}

/** A `next` of one integer of a state. */
export interface Replacement extends Place {
  readonly name: string;
  /** Its value is worked out from the integer's present one. */
  readonly builds: boolean;
  readonly span: Span;
}

export class History {
  /** In the order of the source. */
  readonly accesses: Access[] = [];
  readonly namings: Naming[] = [];
  /** By the register that they set. */
  readonly replacements = new Map<object, Replacement[]>();
  /** Effects that stand in an operand of `? :`, `&&` or `||`. */
  readonly inOperands: Span[] = [];
  /** The latest of each name. */
  private readonly byValue = new Map<Value, Map<string | undefined, Naming>>();

  noteNaming(naming: Naming, value: Value): void {
    if (typeof value === 'bigint') return;
    this.namings.push(naming);
    this.byValue.set(value, (this.byValue.get(value) ?? new Map()).set(naming.name, naming));
  }

  noteReplacement(register: object, replacement: Replacement): void {
    if (!this.replacements.has(register)) this.replacements.set(register, []);
    this.replacements.get(register)!.push(replacement);
  }

  noteUse(name: string, value: Value, level: Level): void {
    const naming = this.byValue.get(value)?.get(name);
    if (!naming || !(naming.level.inner || level.depth > naming.level.depth)) return;
    naming.used ??= typeof value === 'object' && value.kind === 'variable' ? value.value : value;
  }
}
