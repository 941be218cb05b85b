/**
 * Finishes a graph: links its forwards, sharpens the ranges of its states until they rest, and checks its obligations.
 *
 * Until here every state was taken to lie in its declared type. That is sound by induction: in the first step where an
 * obligation failed, all earlier values were in range, so the analysis covers that step and reports it.
 */
import type { Diagnostic } from '../diagnostics.js';
import type { Operation, Range, Span } from '../graph.js';
import { Builder } from './builder.js';
import { Copier } from './copier.js';
import { expandDivision } from './division.js';
import { contains, intersect, rangeOf } from './ranges.js';
import { accumulatorRange, carriedRanges, delayRange, type Accumulator } from './recurrences.js';
import { rangeWhere } from './refine.js';
import { rangeOfTerm, type Signal, type Term } from './terms.js';

/** In the steps where `guard` is 1, `value` must always lie in `allowed`, or else always in `otherwise`. */
export interface Obligation {
  readonly value: Term;
  readonly guard: Term;
  readonly allowed: Range;
  readonly otherwise?: Range;
  /** Without it, the range is only watched. */
  explain?(found: Range): Diagnostic;
  watch?(found: Range): void;
}

export interface Draft {
  readonly roots: readonly Term[];
  readonly obligations: readonly Obligation[];
  readonly accumulators: readonly Accumulator[];
}

const MAX_ROUNDS = 8;

export interface Settled {
  readonly roots: readonly Term[];
  readonly faults: Diagnostic[];
}

export function settle(draft: Draft, span: Span): Settled {
  const { roots, faults } = settleRanges(draft, span);
  return { roots: withoutDivisions(roots, span), faults };
}

/** Leaves divisions as they are. */
export function settleRanges(draft: Draft, span: Span): Settled {
  let current = copyDraft(draft, span);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const sharpened = sharpen(current, new Builder(span));
    // The first further copy also merges the registers that linking has shown to be twins.
    if (!sharpened && round > 0) break;
    current = copyDraft(current, span);
  }
  return { roots: current.roots, faults: check(current.obligations) };
}

/** Divisions are expanded last, when their operands are as narrow as they will get. */
function withoutDivisions(roots: readonly Term[], span: Span): readonly Term[] {
  if (!reachable(roots).some(({ operation }) => operation.op === 'div' || operation.op === 'mod')) return roots;
  const copier = new Copier(new DivisionExpander(span));
  return roots.map((root) => copier.copy(root));
}

class DivisionExpander extends Builder {
  override make(operation: Operation, args: readonly Term[], range?: Range): Term {
    if (operation.op !== 'div' && operation.op !== 'mod') return super.make(operation, args, range);
    const { quotient, remainder } = expandDivision(this, args[0], args[1]);
    return this.narrow(operation.op === 'div' ? quotient : remainder, rangeOf(operation, args.map(rangeOfTerm)));
  }
}

/** The signals that these terms depend on, oldest first. */
export function reachable(roots: readonly Term[]): Signal[] {
  const found = new Set(roots);
  for (const term of found) if (typeof term !== 'bigint') term.args.forEach((arg) => found.add(arg));
  return [...found].filter((term) => typeof term !== 'bigint').sort((a, b) => a.id - b.id);
}

function copyDraft({ roots, obligations, accumulators }: Draft, span: Span): Draft {
  const copier = new Copier(new Builder(span));
  const copy = (term: Term): Term => copier.copy(term);
  return {
    accumulators: accumulators.map(({ current, next, initial, updates, bounded = current }) => ({
      current: copy(current),
      next: copy(next),
      initial: copy(initial),
      updates,
      bounded: copy(bounded),
    })),
    roots: roots.map(copy),
    obligations: obligations.map((old) => ({ ...old, value: copy(old.value), guard: copy(old.guard) })),
  };
}

/** Narrows ranges in place, and tells whether any changed. */
function sharpen({ roots, obligations, accumulators }: Draft, graph: Builder): boolean {
  let changed = false;
  const narrow = (term: Term, range: Range): void => {
    changed ||= !contains(range, rangeOfTerm(term));
    graph.narrow(term, range);
  };
  for (const accumulator of accumulators)
    narrow(accumulator.bounded ?? accumulator.current, accumulatorRange(accumulator));
  const signals = reachable([...roots, ...obligations.flatMap(({ value, guard }) => [value, guard])]);
  for (const [signal, range] of carriedRanges(signals)) narrow(signal, range);
  for (const signal of signals.reverse()) if (signal.operation.op === 'delay') narrow(signal, delayRange(signal));
  return changed;
}

/** One fault for each value that may not fit, however many places it goes to. */
function check(obligations: readonly Obligation[]): Diagnostic[] {
  const faults = new Map<Term, Diagnostic>();
  for (const { value, guard, allowed, otherwise = allowed, explain, watch } of obligations) {
    const found = rangeWhere(value, guard, true);
    if (found) watch?.(intersect(found, allowed) ?? found);
    const fits = !found || !explain || contains(allowed, found) || contains(otherwise, found);
    if (!fits && !faults.has(value)) faults.set(value, explain(found));
  }
  return [...faults.values()];
}
