/**
 * Retimes a timetable so that its registers stand only where paths part. Elsewhere they would keep the lowering from
 * joining neighbouring operations, and the scheduler spreads them out again in any case.
 *
 *     y = (a * b)@1 + c   →   y = a@1 * b@1 + c
 */
import type { Kernel } from '../../frontend/graph.js';
import { isSeen } from './rules.js';
import type { Wiring } from './taps.js';
import type { Timetable } from './timetable.js';
import type { Unit } from './units.js';

/** Changes the cycles and the taps' delays in place. Afterwards the first cycle in which anything is read is 0. */
export function gatherDelays({ units, cycles }: Timetable, wiring: Wiring, buffers: Kernel['buffers']): void {
  const later = new Map<Unit, number>();
  const settle = (anchor: Unit): void => {
    const open = [anchor];
    later.set(anchor, 0);
    for (let unit = open.pop(); unit; unit = open.pop()) {
      for (const { source, delay } of wiring.get(unit)!.flat()) {
        if (later.get(unit)! + delay >= (later.get(source) ?? Infinity)) continue;
        later.set(source, later.get(unit)! + delay);
        open.unshift(source);
      }
    }
  };
  const ordered = new Set(units.orderings.map(({ load }) => units.of[load.index]));
  for (const unit of units.all.toReversed())
    if (isSeen(unit, buffers) || ordered.has(unit) || !later.has(unit)) settle(unit);

  let start = Infinity;
  for (const [unit, operands] of wiring) {
    for (const { index } of unit.members) start = Math.min(start, (cycles[index] += later.get(unit)!));
    for (const tap of operands.flat()) {
      tap.delay += later.get(unit)! - later.get(tap.source)!;
      start = Math.min(start, ...tap.readers.map(({ index }) => cycles[index] - tap.delay));
    }
  }
  for (const { members } of units.all) for (const { index } of members) cycles[index] -= start;
}
