/** How one signal reaches readers that want it at different depths, in cycles, for the fewest cells. */

export interface Tap {
  readonly depth: number;
  /** The reader has an idle input register, and so can take the signal a cycle early. */
  readonly flexible: boolean;
}

export interface TapPlan {
  /** The source's own output register is used, and its signal is then at depth 1. */
  readonly registered: boolean;
  /** The further depths that need cells, in order. */
  readonly points: readonly number[];
}

/** The most that one basic cell delays a flag: through its byte, then its flag register. */
export const MAX_FLAG_DELAY = 9;
/** The cell also shows the flag on its sign, this many cycles late at most. */
const MAX_SIGN_TAP = 2;

/** Each point lies as early as the reader that needs it first allows, and serves every reader that it can. */
export function planTaps(taps: readonly Tap[], canRegister: boolean): TapPlan {
  const registered = canRegister && taps.length > 0 && taps.every(({ depth }) => depth > 0);
  const sorted = taps.toSorted((a, b) => a.depth - b.depth || +a.flexible - +b.flexible);
  const points: number[] = [];
  let reached = registered ? 1 : 0;
  for (const [index, { depth, flexible }] of sorted.entries()) {
    if (depth === reached || (flexible && depth === reached + 1)) continue;
    const servesMore = sorted.some((other, later) => later > index && other.flexible && other.depth === depth + 1);
    reached = flexible && !servesMore ? depth - 1 : depth;
    points.push(reached);
  }
  return { registered, points };
}

export function wordCells({ registered, points }: TapPlan, cellDepth: number): number {
  const depths = [registered ? 1 : 0, ...points];
  return points.reduce((cells, point, index) => cells + Math.ceil((point - depths[index]) / cellDepth), 0);
}

/** Whether the point at `index` can be the sign of the cell that gives the next one. */
export function isSignTap(points: readonly number[], index: number, from: number): boolean {
  return points[index] - from <= MAX_SIGN_TAP && points[index + 1] - from <= MAX_FLAG_DELAY;
}

export function flagCells({ registered, points }: TapPlan): number {
  let cells = 0;
  for (let index = 0, from = +registered; index < points.length; from = points[index++]) {
    if (isSignTap(points, index, from)) index++;
    cells += Math.ceil((points[index] - from) / MAX_FLAG_DELAY);
  }
  return cells;
}
