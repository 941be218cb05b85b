/**
 * Writes operations that hide a choice as plain selections, whose parts can then be shared or cut into bytes.
 *
 *     d = delay(v, when: e, initial: c)   →   d = started ? h@1 : c;  h = e ? v : d
 *     min(a, b)                           →   a < b ? a : b
 */
import { BOOLEAN, typeOfRange } from '../../frontend/dataflow/ranges.js';
import { groupBy } from '../collections.js';
import { constantOf, isEffect, isFixed, liveOps, OpList, useOf, type Op, type Use } from './operations.js';

export function canSpellOut({ action }: Op): boolean {
  return action.op === 'delay' ? action.steps === 1 : ['min', 'max', 'abs', 'clamp'].includes(action.op);
}

/** The state that the source writes at least `least` times at one place. */
export function repeatedState(ops: readonly Op[], least: number): Set<Op> {
  const delays = ops.filter((op) => op.action.op === 'delay' && canSpellOut(op));
  const copies = [...groupBy(delays, ({ span }) => `${span.line}:${span.column}`).values()];
  return new Set(copies.filter(({ length }) => length >= least).flat());
}

/** Each of the `chosen` keeps its readers, and becomes the last of its parts. */
export function spellOut(ops: readonly Op[], chosen: ReadonlySet<Op>): readonly Op[] {
  if (chosen.size === 0) return ops;
  const [list, nextValues] = [new OpList(), new OpList()];
  const constants = [1n, 1n, 0n].map((value) => list.constant(value, ops[0]));
  const started = list.add({ op: 'delay', steps: 1 }, constants, BOOLEAN, { name: 'started', span: ops[0].span });
  const isLast = (op: Op): boolean => isEffect(op) && op.action.op !== 'take';
  for (const op of ops.filter((other) => !isLast(other))) {
    if (chosen.has(op)) {
      const { action, args } = (op.action.op === 'delay' ? state(list, nextValues, op, started) : choice(list, op)).op;
      Object.assign(op, { action, args });
    }
    list.ops.push(op);
  }
  return liveOps([...list.ops, ...nextValues.ops, ...ops.filter(isLast)]);
}

/** The next value may depend on any operation, so it goes in a list that comes after them all. */
function state(list: OpList, nextValues: OpList, op: Op, started: Use): Use {
  const [enable, value, initial] = op.args;
  const { range } = op;
  const isPlain = constantOf(enable) === 1n && !isFixed(value.op);
  const next = isPlain ? value : nextValues.add({ op: 'select' }, [enable, value, useOf(op)], range, op);
  const before = { op: next.op, steps: next.steps + 1, range };
  if (constantOf(initial) !== 0n)
    return list.select(started, { ...before, startsAnyhow: next.steps === 0 }, initial, op);
  const { bits, signed } = typeOfRange(range);
  return list.add({ op: 'wrap', bits, signed }, [before], range, op);
}

function choice(list: OpList, op: Op): Use {
  const [a, b, c] = op.args;
  const unlessBelow = (x: Use, y: Use, then: Use, otherwise: Use): Use =>
    list.select(list.binary('lt', x, y, op), then, otherwise, op);
  if (op.action.op === 'min') return unlessBelow(a, b, a, b);
  if (op.action.op === 'max') return unlessBelow(a, b, b, a);
  if (op.action.op === 'clamp') return unlessBelow(c, a, c, unlessBelow(a, b, b, a));
  const zero = list.constant(0n, op);
  return unlessBelow(a, zero, list.binary('sub', zero, a, op), a);
}
