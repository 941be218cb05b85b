/** Cells that only shift. `fuseShifts` later moves most of these shifts into the cells that make their inputs. */
import { MAX_RIGHT } from '../../macrocells/cell-settings.js';
import { fixedValue, link, type BasicUnit, type Input, type Wire } from '../circuit/circuit.js';
import { dependsOn } from '../optimise/dependence.js';
import { PASS, type Builder } from './builder.js';

/** A cell that hands `word` on: one that is there already and `suits`, or a new one. */
function passCell(builder: Builder, word: Input, suits: (unit: BasicUnit) => boolean): BasicUnit {
  const made = (word.signal && builder.shifters.get(word.signal)) ?? [];
  const found = made.find(suits);
  if (found) return found;
  const unit = builder.add({ ...PASS }, { a: word });
  if (word.signal) builder.shifters.set(word.signal, [...made, unit]);
  return unit;
}

function isIdle(unit: BasicUnit): boolean {
  return unit.outputs.y === undefined;
}

/** Shifts a word by what one cell can, left if `amount` is positive, filling with its sign or a flag. */
export function shiftInFill(builder: Builder, word: Input, amount: number, fill: 'sign' | Input): Wire {
  const flag = fill === 'sign' ? undefined : fill.signal?.unit;
  const unit = passCell(
    builder,
    word,
    (cell) => isIdle(cell) && !(flag && (cell.lower ?? cell.upper) && dependsOn(flag, cell)),
  );
  unit.shift = amount;
  if (fill === 'sign') {
    unit.fill = 'sign';
    unit.signedA = true;
  } else if (fixedValue(fill) !== 0) {
    unit.fill = 'select';
    unit.inputs.select = fill;
  }
  return builder.word(unit, 'y');
}

/** The low byte of `(high << 8 | low) >> amount`. Neighbouring bytes of one wide shift share their cells. */
export function funnelShift(builder: Builder, low: Input, high: Input, amount: number): Wire {
  const rightwards = amount <= MAX_RIGHT;
  const [side, back] = rightwards ? (['upper', 'lower'] as const) : (['lower', 'upper'] as const);
  const [own, other] = rightwards ? [low, high] : [high, low];
  const carries = (unit: BasicUnit): boolean => other.signal !== undefined && unit.inputs.a.signal === other.signal;
  const feedsOther = (cell: BasicUnit): boolean => !!cell[back] && !!other.signal && dependsOn(other.signal.unit, cell);
  const unit = passCell(builder, own, (cell) => isIdle(cell) && (cell[side] ? carries(cell[side]) : !feedsOther(cell)));
  if (!unit[side]) {
    // Linked cells work in the same cycle, which is no good for two of which one feeds the other.
    const neighbour = passCell(
      builder,
      other,
      (cell) => !cell[back] && !dependsOn(unit, cell) && !dependsOn(cell, unit),
    );
    if (rightwards) link(unit, neighbour);
    else link(neighbour, unit);
  }
  unit.shift = rightwards ? -amount : 8 - amount;
  unit.fill = 'link';
  return builder.word(unit, 'y');
}
