/**
 * The conditions under which the parts of a step act. A gate takes a whole cell, so a condition becomes a flag only
 * when it is needed, and is then any flag at hand that agrees with it wherever it matters.
 *
 *     (first || outer) || inner, in a step that is one of the three   →   1
 */
import type { Builder } from '../../dataflow/builder.js';
import { argsOf, isBoolean, type Term } from '../../dataflow/terms.js';
import { ALWAYS, Bdd, NEVER, type Truth } from './bdd.js';

export interface Condition {
  readonly truth: Truth;
  /** How it was put together, which is one way to build it. */
  readonly parts?:
    | { readonly op: 'and' | 'or'; readonly of: readonly [Condition, Condition] }
    | { readonly op: 'not'; readonly of: Condition };
}

export const TRUE: Condition = { truth: ALWAYS };
export const FALSE: Condition = { truth: NEVER };

interface Flag {
  readonly term: Term;
  readonly truth: Truth;
}

const MOST_PAIRED = 24;

export class Logic {
  readonly bdd = new Bdd();
  /** What holds in every step. */
  possible: Truth = ALWAYS;
  /** Oldest first, as those are ready earliest in a step. Each stands beside its inverse. */
  private readonly flags: Flag[] = [];
  private readonly conditions = new Map<Term, Condition>([
    [0n, FALSE],
    [1n, TRUE],
  ]);

  constructor(private readonly graph: Builder) {}

  not(a: Condition): Condition {
    return { truth: this.bdd.not(a.truth), parts: { op: 'not', of: a } };
  }

  and(a: Condition, b: Condition): Condition {
    return { truth: this.bdd.and(a.truth, b.truth), parts: { op: 'and', of: [a, b] } };
  }

  or(a: Condition, b: Condition): Condition {
    return { truth: this.bdd.or(a.truth, b.truth), parts: { op: 'or', of: [a, b] } };
  }

  any(conditions: readonly Condition[]): Condition {
    return conditions.reduce((a, b) => this.or(a, b), FALSE);
  }

  excludes(a: Condition, b: Condition): boolean {
    return this.bdd.excludes(this.bdd.and(a.truth, this.possible), b.truth);
  }

  implies(a: Condition, b: Condition): boolean {
    return this.bdd.implies(this.bdd.and(a.truth, this.possible), b.truth);
  }

  /** Records that a flag is 1 just where `truth` holds. */
  declare(term: Term, truth: Truth, parts?: Condition['parts']): Condition {
    const condition = { truth, parts };
    const inverse = this.graph.not(term);
    if (!this.conditions.has(term)) {
      this.conditions.set(term, condition).set(inverse, this.not(condition));
      this.flags.push({ term, truth }, { term: inverse, truth: this.bdd.not(truth) });
    }
    return this.conditions.get(term)!;
  }

  /** What a flag means. One that is no gate may be anything. */
  of(term: Term): Condition {
    const known = this.conditions.get(term);
    if (known) return known;
    const inverted = argsOf(term, 'xor');
    if (inverted?.[1] === 1n && isBoolean(inverted[0])) return this.not(this.of(inverted[0]));
    const op = (['and', 'or'] as const).find((gate) => argsOf(term, gate)?.every(isBoolean));
    if (!op) return this.declare(term, this.bdd.newVariable());
    const [a, b] = argsOf(term, op)!.map((arg) => this.of(arg));
    const { truth, parts } = this[op](a, b);
    return this.declare(term, truth, parts);
  }

  /** A flag that equals the condition wherever `matters` holds. */
  flag(condition: Condition, matters: Condition = TRUE): Term {
    return this.build(condition, this.bdd.and(matters.truth, this.possible));
  }

  private build({ truth, parts }: Condition, matters: Truth): Term {
    const { bdd, graph } = this;
    const [on, off] = [bdd.and(truth, matters), bdd.and(bdd.not(truth), matters)];
    if (on === NEVER || off === NEVER) return BigInt(on !== NEVER);
    const found = this.flags.find((flag) => bdd.implies(on, flag.truth) && bdd.excludes(off, flag.truth))?.term;
    const paired = found ?? this.pair(on, off);
    if (paired !== undefined) return paired;
    const inverse = this.pair(off, on);
    if (inverse !== undefined) return graph.not(inverse);
    if (parts!.op === 'not') return graph.not(this.build(parts!.of, matters));
    const { op, of } = parts!;
    const letsThrough = (side: Truth): Truth => bdd.and(matters, op === 'and' ? side : bdd.not(side));
    const first = this.build(of[0], letsThrough(of[1].truth));
    return this.gate(op, first, this.build(of[1], letsThrough(this.of(first).truth)));
  }

  /** The `and` of two flags at hand. */
  private pair(on: Truth, off: Truth): Term | undefined {
    const { bdd } = this;
    const covering = this.flags.filter(({ truth }) => bdd.implies(on, truth)).slice(0, MOST_PAIRED);
    for (const [at, second] of covering.entries()) {
      const left = bdd.and(off, second.truth);
      const first = covering.slice(0, at).find(({ truth }) => bdd.excludes(left, truth));
      if (first) return this.gate('and', first.term, second.term);
    }
    return undefined;
  }

  private gate(op: 'and' | 'or', a: Term, b: Term): Term {
    const term = this.graph.binary(op, a, b);
    this.of(term);
    return term;
  }
}
