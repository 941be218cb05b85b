/** What each name in a source stands for, for editors. Unrolling meets a name many times, and its ranges add up. */
import { hull } from '../dataflow/ranges.js';
import { formatSpan } from '../diagnostics.js';
import type { Range, Span } from '../graph.js';

export interface Fact {
  readonly span: Span;
  /** Its type if the source gives it one, and otherwise what kind of thing it is. Plain integers have neither. */
  readonly type?: string;
  /** Of all its integers, where they matter. */
  range?: Range;
  /** Of fixed-point numbers, whose range is of the underlying integer. */
  readonly fraction?: number;
}

export class Facts {
  private readonly bySpan = new Map<string, Fact>();

  get all(): Fact[] {
    return [...this.bySpan.values()];
  }

  note(fact: Fact): void {
    const known = this.bySpan.get(formatSpan(fact.span));
    if (!known) this.bySpan.set(formatSpan(fact.span), fact);
    else if (fact.range) known.range = hull(known.range ?? fact.range, fact.range);
  }
}
