/** Multiplexers between values that come by different ways. */
import type { Builder } from '../../dataflow/builder.js';
import { argsOf, isBoolean, type Term } from '../../dataflow/terms.js';
import type { Condition, Logic } from './logic.js';

/** Arms exclude each other. Where none applies, the value does not matter. */
export interface Arm {
  readonly when: Condition;
  readonly term: Term;
}

const MOST_ARMS = 16;

export class Choices {
  constructor(
    private readonly graph: Builder,
    private readonly logic: Logic,
  ) {}

  /** Arms with the same value become one, and those that never apply go. */
  merged(arms: readonly Arm[]): Arm[] {
    const { logic } = this;
    const byTerm = new Map<Term, Condition>();
    for (const { when, term } of arms) {
      if (!logic.excludes(when, when)) byTerm.set(term, byTerm.has(term) ? logic.or(byTerm.get(term)!, when) : when);
    }
    return [...byTerm].map(([term, when]) => ({ term, when }));
  }

  /** The first arm is chosen last, so that it is nearest to the result. */
  choose(given: readonly Arm[]): Term {
    const { logic } = this;
    const arms = this.merged(given);
    if (arms.length <= 1) return (arms.at(0) ?? given.at(0))?.term ?? 0n;
    if (arms.every(({ term }) => isBoolean(term)) && arms.some(({ term }) => typeof term === 'bigint')) {
      const holds = logic.any(arms.map(({ when, term }) => logic.and(when, logic.of(term))));
      return logic.flag(holds, logic.any(arms.map(({ when }) => when)));
    }
    let { term: chosen, when: covered } = arms.at(-1)!;
    for (const { when, term } of arms.slice(0, -1).reverse()) {
      covered = logic.or(covered, when);
      chosen = this.graph.select(logic.flag(when, covered), term, chosen);
    }
    return chosen;
  }

  /** What a multiplexer passes on, if `when` settles that. */
  settled(term: Term, when: Condition): Term {
    const arms = argsOf(term, 'select');
    if (!arms) return term;
    const test = this.logic.of(arms[0]);
    if (this.logic.implies(when, test)) return this.settled(arms[1], when);
    return this.logic.excludes(when, test) ? this.settled(arms[2], when) : term;
  }

  /** The arms of all the multiplexers that an arm's value comes through. */
  opened(arm: Arm): Arm[] {
    const { logic } = this;
    const arms = [arm];
    for (let at = 0; at < arms.length && arms.length < MOST_ARMS;) {
      const { when, term } = arms[at];
      const args = argsOf(term, 'select');
      if (!args) at++;
      else {
        const test = logic.of(args[0]);
        arms.splice(
          at,
          1,
          { when: logic.and(when, test), term: args[1] },
          { when: logic.and(when, logic.not(test)), term: args[2] },
        );
      }
    }
    return arms;
  }
}
