/** What a point costs, and which points are the best trade-offs of two costs. */
import { InputError } from '../contexts/index.js';
import type { Figures } from './figures.js';

interface Cost {
  readonly title: string;
  readonly axis: string;
  of(figures: Figures): number | undefined;
}

export const COSTS = {
  silicon: {
    title: 'silicon',
    axis: 'silicon (estimate), mm²',
    of: ({ siliconMm2, cacheMm2 = 0 }) => siliconMm2 && siliconMm2 + cacheMm2,
  },
  sites: { title: 'area', axis: 'area of the array, sites', of: ({ arrayArea }) => arrayArea },
  used: { title: 'area', axis: 'area used, sites', of: ({ usedArea }) => usedArea },
  time: { title: 'time', axis: 'time, µs', of: ({ microseconds }) => microseconds },
  energy: { title: 'energy', axis: 'energy (estimate), nJ', of: ({ energyNJ }) => energyNJ },
  traffic: { title: 'traffic', axis: 'memory traffic, words', of: ({ memoryWords }) => memoryWords },
} satisfies Record<string, Cost>;

/** `area` is the silicon where that varies, and otherwise what the program uses of the array. */
export type CostName = 'area' | keyof typeof COSTS;
export const COST_NAMES = ['area', ...Object.keys(COSTS)] as CostName[];

/** Across, and up. */
export type CostPair = readonly [CostName, CostName];
export const DEFAULT_COSTS: CostPair = ['area', 'time'];

export function costsOf(rows: readonly Figures[], names = DEFAULT_COSTS): Cost[] {
  const working = rows.filter(({ status }) => status === 'ok');
  const isMeasured = ({ of }: Cost): boolean => working.every((row) => of(row) !== undefined);
  const arrayVaries = varies(rows, COSTS.sites) || varies(working, COSTS.silicon);
  const area = !arrayVaries ? COSTS.used : isMeasured(COSTS.silicon) ? COSTS.silicon : COSTS.sites;
  return names.map((name) => {
    const cost = name === 'area' ? area : COSTS[name];
    if (isMeasured(cost)) return cost;
    throw new InputError(`the sweep did not measure ${cost.title}; run it again with --axes ${names.join()}`);
  });
}

function varies(rows: readonly Figures[], { of }: Cost): boolean {
  return new Set(rows.flatMap((row) => of(row) ?? [])).size > 1;
}

/** The points that no other beats in one cost without losing in the other. */
export function bestOf<Row extends Figures>(rows: readonly Row[], names?: CostPair): Set<Row> {
  const [x, y] = costsOf(rows, names).map(({ of }) => of);
  const ranked = rows.filter(({ status }) => status === 'ok').sort((a, b) => x(a)! - x(b)! || y(a)! - y(b)!);
  const best = new Set<Row>();
  let last: Row | undefined;
  for (const row of ranked) {
    const ties = last !== undefined && x(row) === x(last) && y(row) === y(last);
    if (last && !ties && y(row)! >= y(last)!) continue;
    best.add(row);
    last = row;
  }
  return best;
}
