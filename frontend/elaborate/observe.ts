/** Tells a session's `facts` what a name means at one place. A range is known only once the graph has settled. */
import { rangeOfValues } from '../dataflow/ranges.js';
import { rangeOfTerm, type Term } from '../dataflow/terms.js';
import type { Span } from '../graph.js';
import type { Context } from './context.js';
import { typeName, type Type } from './types.js';
import { describe, is, isTerm, mapTerms, type Value } from './values.js';

/** The most run-time integers of one list or record that are looked at; a larger one gets no range. */
const MOST_TERMS = 64;

export function observe(context: Context, span: Span, meaning: Value, declared?: Type): void {
  const { facts } = context.session;
  if (!facts) return;
  const value = contentsOf(context, meaning);
  const fact = {
    span,
    type: labelOf(context, meaning, value, declared),
    ...(is(value, 'fixed') && { fraction: value.fraction }),
  };
  const terms = new Set<Term>();
  if (!is(value, 'array') && !is(value, 'buffer') && !is(value, 'interval'))
    mapTerms(value, (term) => (terms.add(term), term));
  const constants = [...terms].filter((term) => typeof term === 'bigint');
  const signals = [...terms].filter((term) => typeof term !== 'bigint');
  if (signals.length > MOST_TERMS) return facts.note(fact);
  facts.note({ ...fact, ...(constants.length > 0 && { range: rangeOfValues(constants) }) });
  for (const signal of signals) {
    context.obligations.push({
      value: signal,
      guard: context.guard.assumption,
      allowed: rangeOfTerm(signal),
      watch: (range) => facts.note({ ...fact, range }),
    });
  }
}

/** What reading it would give, with no read noted. */
function contentsOf({ recorder }: Context, value: Value): Value {
  if (is(value, 'variable')) return value.value;
  if (is(value, 'input')) return value.item;
  return is(value, 'state') ? mapTerms(value.current, (term) => recorder?.registers.get(term)?.current ?? term) : value;
}

function labelOf(context: Context, meaning: Value, value: Value, declared?: Type): string | undefined {
  const type = declared ?? (is(meaning, 'state') ? context.states[meaning.index]?.type : undefined);
  if (type) return typeName(type);
  if (typeof meaning === 'object' && 'type' in meaning && meaning.type) return typeName(meaning.type);
  if (is(value, 'buffer')) return `${typeName(value.element)}[${value.length}]`;
  if (is(value, 'array'))
    return value.shape.reduceRight((inner, length) => `${inner}[${length || ''}]`, value.element.name);
  if (is(value, 'real')) return `the real number ${value.value}`;
  return isTerm(value) || is(value, 'fixed') ? undefined : describe(value);
}
