/** Users' macrocells, checked as the mapper comes to them, on the very operands and arguments that it has. */
import { CompileError, type Fragment, type Generic, type Macrocell, type Range } from '../frontend/core.js';
import { counterexampleOf, describeFault, Trials, type CheckOptions } from './check.js';

/** Remembers the checks that passed. */
export interface Verdicts {
  has(key: string): boolean;
  add(key: string): void;
}

const ON_FIRST_USE: CheckOptions = { seed: 1, exhaustiveCases: 200_000, seededCases: 3000 };

/** The same macrocell, but that it refuses to give an implementation which differs from its behaviour. */
export function verified(macrocell: Macrocell, verdicts: Verdicts): Macrocell {
  const trials = new Trials(ON_FIRST_USE);
  const passed = new WeakSet<Fragment>();

  function implementations(operands: readonly Range[], generics?: readonly Generic[]): Fragment[] {
    const fragments = macrocell.implementations(operands, generics);
    if (fragments.every((fragment) => passed.has(fragment))) return fragments;
    const subject = { operands, behaviour: macrocell.behaviour(operands, generics), implementations: fragments };
    const key = JSON.stringify(subject, withoutSpans);
    if (!verdicts.has(key)) {
      const counterexample = counterexampleOf(subject, trials.stepsFor(subject, macrocell.name).steps);
      if (counterexample) throw new CompileError([describeFault(macrocell, counterexample)]);
      verdicts.add(key);
    }
    for (const fragment of fragments) passed.add(fragment);
    return fragments;
  }

  return { ...macrocell, implementations };
}

function withoutSpans(key: string, value: unknown): unknown {
  return key === 'span' ? undefined : typeof value === 'bigint' ? String(value) : value;
}
