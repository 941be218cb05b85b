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
/** The chance, in every fourth move, that a variable takes along one that it would leave behind. */
const DRAG = 0.15;
const MAX_MOVES = 400_000;
/**
 * A move may push most of a circuit along, which would make the time grow with the square of its size. So in circuits
 * beyond this many variables, large moves are rationed: each doubling of the size is allowed half as often.
 */
const UNRATIONED_VARIABLES = 128;
const SMALLEST_RATION = 16;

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

  const ration = Math.max(SMALLEST_RATION, UNRATIONED_VARIABLES * (UNRATIONED_VARIABLES / times.length) ** 2);
  const moved: number[] = [];
  let move = 0;

  const pull = (list: readonly Constraint[], chance: number): void => {
    for (const { from, to, gap } of list) {
      const other = movedIn[from] === move ? to : from;
      if (movedIn[other] === move || times[to] - times[from] > gap || (chance < 1 && !random.chance(chance))) continue;
      movedIn[other] = move;
      moved.push(other);
    }
  };

  /** Gathers the variables that must move with `first`, and by chance `drag` those that it would leave behind. */
  const gather = (first: number, by: number, drag: number): boolean => {
    const turn = (move >> 2) + 1;
    const most = ration * (turn & -turn);
    moved.length = 0;
    moved.push(first);
    movedIn[first] = move;
    for (const variable of moved) {
      if (times[variable] + by < 0 || moved.length > most) return false;
      pull((by > 0 ? later : earlier)[variable], 1);
      if (drag > 0) pull((by > 0 ? earlier : later)[variable], drag);
    }
    return true;
  };

  const moves = Math.min(MAX_MOVES, options.movesPerVariable * times.length);
  const best = times.slice();
  let [excess, bestExcess] = [0, 0];
  for (; move < moves; move++) {
    const by = random.chance(0.5) ? 1 : -1;
    if (!gather(random.below(times.length), by, move % 4 === 0 ? DRAG : 0)) continue;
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
