/** Retiming for the fewest cells: simulated annealing over the schedules that meet the constraints. */
import type { Random } from '../layout/random.js';
import type { Constraint } from './constraints.js';
import type { Term } from './cost.js';

export interface AnnealOptions {
  readonly movesPerVariable: number;
  /** In cells. */
  readonly temperature: number;
  readonly random: Random;
}

const FINAL_TEMPERATURE = 0.03;
const MAX_MOVES = 400_000;

/** Improves feasible `times` in place. A move shifts one variable by a cycle, with all that it pushes or drags. */
export function anneal(
  times: Int32Array,
  constraints: readonly Constraint[],
  terms: readonly Term[],
  options: AnnealOptions,
): void {
  const { random } = options;
  const later = Array.from(times, (): Constraint[] => []);
  const earlier = Array.from(times, (): Constraint[] => []);
  for (const constraint of constraints) {
    later[constraint.from].push(constraint);
    earlier[constraint.to].push(constraint);
  }
  const termsOf = Array.from(times, (): number[] => []);
  terms.forEach((term, index) => new Set(term.variables).forEach((variable) => termsOf[variable].push(index)));
  const costs = Float64Array.from(terms, (term) => term.cost(times));
  const movedIn = new Int32Array(times.length).fill(-1);
  const pricedIn = new Int32Array(terms.length).fill(-1);

  /** The variables that must move with `first`. With `drag`, some of those that it would leave behind move too. */
  const followers = (first: number, by: number, move: number, drag: number): number[] => {
    const moved = [first];
    movedIn[first] = move;
    const pull = (list: readonly Constraint[], end: 'from' | 'to', chance: number): void => {
      for (const constraint of list) {
        const other = constraint[end];
        if (movedIn[other] === move || times[constraint.to] - times[constraint.from] > constraint.gap) continue;
        if (chance < 1 && !random.chance(chance)) continue;
        movedIn[other] = move;
        moved.push(other);
      }
    };
    for (const variable of moved) {
      pull(later[variable], 'to', by > 0 ? 1 : drag);
      pull(earlier[variable], 'from', by > 0 ? drag : 1);
    }
    return moved;
  };

  const moves = Math.min(MAX_MOVES, options.movesPerVariable * times.length);
  const best = times.slice();
  let [excess, bestExcess] = [0, 0];
  for (let move = 0; move < moves; move++) {
    const by = random.chance(0.5) ? 1 : -1;
    const moved = followers(random.below(times.length), by, move, move % 4 === 0 ? 0.15 : 0);
    if (moved.some((variable) => times[variable] + by < 0)) continue;
    for (const variable of moved) times[variable] += by;
    const repriced: [term: number, cost: number][] = [];
    let change = 0;
    for (const variable of moved) {
      for (const term of termsOf[variable]) {
        if (pricedIn[term] === move) continue;
        pricedIn[term] = move;
        const cost = terms[term].cost(times);
        change += cost - costs[term];
        if (cost !== costs[term]) repriced.push([term, cost]);
      }
    }
    const temperature = options.temperature * (FINAL_TEMPERATURE / options.temperature) ** (move / moves);
    if (change > random.allowance(temperature)) {
      for (const variable of moved) times[variable] -= by;
      continue;
    }
    for (const [term, cost] of repriced) costs[term] = cost;
    excess += change;
    if (excess < bestExcess - 1e-9) {
      bestExcess = excess;
      best.set(times);
    }
  }
  times.set(best);
}
