/**
 * Each integer of a state becomes a delay once all its `next` statements are known.
 *
 *     next s = e when c                  →   s = delay(e, c, initial)
 *     the same, in an inner loop's body  →   s = first ? initial : delay(c ? e : s, 1, initial)
 */
import { maximum, minimum } from '../dataflow/ranges.js';
import type { Accumulator } from '../dataflow/recurrences.js';
import { argsOf, nameTerm, type Term } from '../dataflow/terms.js';
import type { Span } from '../graph.js';
import type { Context } from './context.js';
import type { Level } from './level.js';
import type { Register, Update } from './slots.js';
import { demand, fitting } from './fit.js';
import type { Leaf } from './types.js';

export function openRegister({ graph, level }: Context, leaf: Leaf, initial: Term, span: Span): Register {
  const [current, next] = [leaf.path, `next ${leaf.path}`].map((name) =>
    Object.assign(graph.at(span).forward(leaf.type.int.range), { name }),
  );
  return { kind: 'register', leaf, level, initial, current, next, updates: [] };
}

/** Builds the delays of all states, and gives those whose updates can be counted. */
export function closeStates(context: Context): Accumulator[] {
  const registers = context.states.flatMap(({ slots }) => slots.filter((slot) => slot.kind === 'register'));
  return registers.flatMap((register) => {
    closeRegister(context, register);
    const { current, next, initial, level } = register;
    const updates = countUpdates(register.updates, level);
    return updates === undefined ? [] : [{ current, next, initial, updates }];
  });
}

function closeRegister(context: Context, { leaf, level, initial, current, next, updates }: Register): void {
  const { graph } = context;
  const { range } = leaf.type.int;
  let enable: Term = 0n;
  for (const update of updates.toReversed()) {
    const wins = graph.at(update.origin.span).and(update.enable, graph.not(enable));
    demand(context, update.value, wins, update.origin, { ...fitting(leaf), notes: update.notes });
    enable = graph.or(update.enable, enable);
  }
  const applied = (fallback: Term, list: readonly Update[]): Term =>
    list.reduce(
      (earlier, update) => graph.at(update.origin.span).select(update.enable, update.value, earlier),
      fallback,
    );
  graph.resolve(next, applied(current, updates));

  const isFixedAtLaunch = typeof initial === 'bigint' || argsOf(initial, 'param') !== undefined;
  if (isFixedAtLaunch && updates.length === 0) return graph.resolve(current, initial);
  if (isFixedAtLaunch && level.depth <= 1) {
    const value = applied(updates[0].value, updates.slice(1));
    return graph.resolve(current, graph.at(current.span).delay(value, enable, initial, 1, range));
  }
  const unused = isFixedAtLaunch ? initial : maximum(range.lo, minimum(range.hi, 0n));
  const kept = graph.at(current.span).delay(next, 1n, unused, 1, range);
  nameTerm(kept, `${leaf.path}@1`);
  graph.resolve(current, graph.select(level.starts, initial, kept));
}

/** The most updates that a state shows before it starts afresh. One made in its loop's last step is never seen. */
function countUpdates(updates: readonly Update[], owner: Level): bigint | undefined {
  let total = 0n;
  let lastIsUnseen = false;
  for (const [position, place] of new Map(updates.map(({ position, level }) => [position, level]))) {
    let times = 1n;
    for (let level: Level | undefined = place; level && level.depth >= owner.depth; level = level.parent) {
      if (level.iterations === undefined) return undefined;
      times *= level.iterations;
    }
    total += times;
    lastIsUnseen ||= position === place.closes || !place.inner;
  }
  return total - BigInt(lastIsUnseen);
}
