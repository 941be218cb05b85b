/** Each search as plain loops, from its published description. Nothing here is shared with media/motion/. */

export interface Plane {
  width: number;
  height: number;
  pixels: Uint8Array;
}

export interface Row {
  row: number;
  dx: number;
  dy: number;
  jump: number;
  mask: number;
}

export interface Options {
  search: string;
  block?: number;
  range?: number;
  skipRows?: boolean;
  threshold?: number;
  lambda?: number;
  pattern?: readonly Row[];
  defines?: { HALF_DIAGONALS_FROM?: number };
}

export interface Found {
  x: number;
  y: number;
  dx: number;
  dy: number;
  sad: number;
  points: number;
}

type Pair = [number, number];
type Sampler = (x: number, y: number) => number;

interface Task {
  options: Options;
  size: number;
  range: number;
  /** The cost of a vector, over every `stride`-th sample, each the mean of a square of side `square`. */
  cost(vector: Pair, stride?: number, square?: number): number;
  spatial: Pair[];
  temporal: Pair[];
}

type Answer = [vector: Pair, sad: number, points: number];

const limit = (value: number, low: number, high: number) => (value < low ? low : value > high ? high : value);
const plus = (a: Pair, b: Pair): Pair => [a[0] + b[0], a[1] + b[1]];

function sampler({ width, height, pixels }: Plane, square = 1): Sampler {
  const pixel: Sampler = (x, y) => pixels[limit(y, 0, height - 1) * width + limit(x, 0, width - 1)];
  if (square === 1) return pixel;
  return (x, y) => {
    let sum = 0;
    for (let j = 0; j < square; j++) for (let i = 0; i < square; i++) sum += pixel(x + i, y + j);
    return Math.floor(sum / square ** 2);
  };
}

export function sadOf(
  current: Plane,
  reference: Plane,
  [left, top, width, height]: number[],
  [dx, dy]: Pair,
  { stride = 1, square = 1, skipRows = false } = {},
): number {
  const [now, before] = [sampler(current, square), sampler(reference, square)];
  const shift = skipRows && height > 8 ? 1 : 0;
  let sum = 0;
  for (let y = top; y < top + height; y += stride << shift) {
    for (let x = left; x < left + width; x += stride) sum += Math.abs(now(x, y) - before(x + dx, y + dy));
  }
  return sum << shift;
}

function gridSearch({ options: { search }, range, cost }: Task): Answer {
  let [best, lowest, points]: Answer = [[0, 0], 0, 0];
  for (const [stage, stride] of (search === 'full' ? [1] : [4, 2, 1]).entries()) {
    const reach = Math.floor(range / 2 ** stage);
    const price = (v: Pair) => cost(v, search === 'hier-block' ? 1 : stride, search === 'hier-mean' ? stride : 1);
    const centre = best;
    lowest = price(centre);
    points++;
    for (let j = -reach; j < reach; j++) {
      for (let i = -reach; i < reach; i++) {
        if ((i === 0 && j === 0) || (search === 'hier-block' && (i % stride !== 0 || j % stride !== 0))) continue;
        const sad = price(plus(centre, [i, j]));
        points++;
        if (sad < lowest) [best, lowest] = [plus(centre, [i, j]), sad];
      }
    }
  }
  return [best, lowest, points];
}

/** The accelerator's ROM as it is printed, or with its one inverted mask put right. */
export function romRows(lastMask: number): Row[] {
  const rows: Row[] = [];
  const add = (header: number, jump: number, mask: number, offsets: number[][], masks: number[]) => {
    rows.push({ row: header, dx: 0, dy: 0, jump, mask });
    rows.push(...offsets.map(([dx, dy], j) => ({ row: header + 1 + j, dx, dy, jump: header, mask: masks[j] })));
  };
  // prettier-ignore
  for (const [header, r, jump, mask] of [[32, 8, 41, 0xff], [41, 4, 59, 0x0f], [50, 2, 59, 0x0f]]) {
    const h = r / 2;
    const offsets = [[0, -r], [-h, -h], [-r, 0], [-h, h], [0, r], [h, h], [r, 0], [h, -h]];
    add(header, jump, mask, offsets, [0xc7, 0x07, 0x1f, 0x1c, 0x7c, 0x70, 0xf1, lastMask]);
  }
  // prettier-ignore
  add(59, 59, 0, [[0, -1], [-1, 0], [0, 1], [1, 0]], [0x0b, 0x07, 0x0e, 0x0d]);
  return rows;
}

function patternSearch({ options, range, cost }: Task): Answer {
  const { pattern = romRows(0xc1), threshold = 0 } = options;
  const table: Row[] = [];
  for (const row of [...romRows(0xc1), ...pattern]) table[row.row] = row;
  let [centre, best, points]: Answer = [[0, 0], cost([0, 0]), 1];
  let base = pattern[0].row;
  let mask = table[base].mask;
  while (mask !== 0 && best > threshold) {
    let [winner, next] = [base, centre];
    for (let j = 1; j <= 16 && best > threshold; j++) {
      if (!(mask & (1 << (j - 1)))) continue;
      const { dx, dy } = table[base + j];
      const point = plus(centre, [dx, dy]).map((part) => limit(part, -range, range - 1)) as Pair;
      const sad = cost(point);
      points++;
      if (sad < best) [best, next, winner] = [sad, point, base + j];
    }
    [centre, mask, base] = [next, table[winner].mask, table[winner].jump];
  }
  return [centre, best, points];
}

function cheaperPredictor(candidates: Pair[], cost: Task['cost']): Pair {
  const list = candidates.filter((v, index) => candidates.findIndex((w) => `${w}` === `${v}`) === index);
  while (list.length < 2) list.push([0, 0]);
  return cost(list[1]) < cost(list[0]) ? list[1] : list[0];
}

function diamondSearch({ options: { lambda = 0 }, range, cost, spatial }: Task): Answer {
  const predictor = cheaperPredictor(spatial, cost);
  const bits = (d: number) => 2 * (d > 0 ? 2 * d : 1 - 2 * d).toString(2).length - 1;
  const price = (v: Pair) => cost(v) + lambda * (bits(4 * (v[0] - predictor[0])) + bits(4 * (v[1] - predictor[1])));
  let [centre, points] = [predictor, 2];
  for (let round = 0; round < 64; round++) {
    let best = centre;
    // prettier-ignore
    for (const step of [[0, -1], [-1, 0], [1, 0], [0, 1]] as Pair[]) {
      const point = plus(centre, step);
      if (point.some((part) => Math.abs(part) > range)) continue;
      points++;
      if (price(point) < price(best)) best = point;
    }
    if (best === centre) break;
    centre = best;
  }
  return [centre, cost(centre), points];
}

function expandingSearch({ options, size, range, cost, spatial, temporal }: Task): Answer {
  const origin = cheaperPredictor([...spatial, ...temporal], cost);
  const steps = { 16: 5, 12: 5, 8: 3 }[size] ?? 1;
  let [best, lowest, points]: Answer = [origin, cost(origin), 2];
  let [heading, unchanged] = [0, 0];
  for (let step = 1; step <= steps && unchanged < 3; step++) {
    const directions = step === 1 ? [0, 1, 2, 3, 4, 5, 6, 7] : [7, 0, 1].map((turn) => (heading + turn) % 8).sort();
    let ringLowest = Infinity;
    unchanged++;
    for (const direction of directions) {
      const halved = direction % 2 === 1 && step >= (options.defines?.HALF_DIAGONALS_FROM ?? 5);
      const [distance, angle] = [2 ** (step - (halved ? 2 : 1)), (direction * Math.PI) / 4];
      const point = plus(origin, [distance * Math.round(Math.sin(angle)), -distance * Math.round(Math.cos(angle))]);
      if (point.some((part) => Math.abs(part) > range)) continue;
      const sad = cost(point);
      points++;
      if (sad < ringLowest) [ringLowest, heading] = [sad, direction];
      if (sad < lowest) [best, lowest, unchanged] = [point, sad, 0];
    }
  }
  return [best, lowest, points];
}

const SEARCHES: Record<string, (task: Task) => Answer> = {
  pattern: patternSearch,
  diamond: diamondSearch,
  epzs: expandingSearch,
  zero: ({ cost }) => [[0, 0], cost([0, 0]), 1],
};

/** The blocks of each frame after the first. */
export function referenceMotion(clip: readonly Plane[], options: Options): Found[][] {
  const { search, block: size = 16, range = { diamond: 32, epzs: 64 }[search] ?? 16, skipRows } = options;
  const fields: Found[][] = [];
  for (const [index, current] of clip.slice(1).entries()) {
    const field: Found[] = [];
    const firstAt = (blocks: Found[], ...places: Pair[]): Pair[] =>
      places
        .flatMap(([x, y]) => blocks.filter((found) => found.x === x && found.y === y))
        .map(({ dx, dy }): Pair => [dx, dy])
        .slice(0, 1);
    for (let y = 0; y < current.height; y += size) {
      for (let x = 0; x < current.width; x += size) {
        const area = [x, y, Math.min(size, current.width - x), Math.min(size, current.height - y)];
        const [[dx, dy], sad, points] = (SEARCHES[search] ?? gridSearch)({
          options,
          size,
          range,
          cost: (vector, stride, square) => sadOf(current, clip[index], area, vector, { stride, square, skipRows }),
          spatial: [
            ...firstAt(field, [x - size, y + size], [x - size, y]),
            ...firstAt(field, [x + size, y - size], [x, y - size], [x - size, y - size]),
          ],
          temporal: firstAt(fields.at(-1) ?? [], [x, y]),
        });
        field.push({ x, y, dx: dx + 0, dy: dy + 0, sad, points });
      }
    }
    fields.push(field);
  }
  return fields;
}
