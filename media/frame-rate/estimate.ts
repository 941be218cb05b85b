/** Stages 1 to 3: the search, its correction as a Markov random field, and the mapping to a new picture's blocks. */
import type { Machine } from '../../contexts/index.js';
import { Grid, plus, scaled, square, ZERO, type Point, type Size } from './grid.js';
import { cheapest, compare, type Resident } from './matcher.js';

export const BLOCK = 32;

const RANGE = 128;
const GOOD_ENOUGH = 1024;
const CORRECTIONS = 3;
const SMOOTHNESS = 48;
const PREDICTORS = [
  { x: -1, y: 0 },
  { x: 0, y: -1 },
  { x: 1, y: -1 },
];

/** For each block of the first picture, the way to its match in the second. */
export function estimate(machine: Machine, size: Size, pictures: readonly Resident[]): Grid<Point> {
  const costsOf = (corner: Point, vectors: readonly Point[]): Uint8Array =>
    compare(
      machine,
      size,
      pictures,
      BLOCK,
      vectors.map((vector) => pairInside(size, corner, vector)),
    ).bytes('costs');

  const field = new Grid<Point>(size, BLOCK, (corner, found) => {
    const best = (centre: Point, step: number): { vector: Point; isCentre: boolean; cost: number } => {
      const vectors = square(step)
        .map((offset) => plus(centre, offset))
        .filter(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) <= RANGE);
      const { index, cost } = cheapest(machine, costsOf(corner, vectors));
      return { vector: vectors[index], isCentre: index === 0, cost };
    };
    const predicted = PREDICTORS.map((step) => found.around(corner, [step]).map((other) => found.at(other))[0] ?? ZERO);
    let match = best(medianOf(predicted), 4);
    if (!match.isCentre && match.cost >= GOOD_ENOUGH) {
      for (match = best(ZERO, 8); !match.isCentre;) match = best(match.vector, 8);
      match = best(match.vector, 4);
    }
    return best(best(match.vector, 2).vector, 1).vector;
  });

  for (let pass = 0; pass < CORRECTIONS; pass++) {
    for (const corner of field.corners) {
      const vectors = field.around(corner, square(1)).map((other) => field.at(other));
      const distinct = vectors.filter(
        ({ x, y }, at) => vectors.findIndex((other) => other.x === x && other.y === y) === at,
      );
      if (distinct.length === 1) continue;
      const links = distinct.flatMap((own) => vectors.slice(1).map((other) => ({ own, other })));
      field.set(corner, distinct[cheapest(machine, costsOf(corner, distinct), links, SMOOTHNESS).index]);
    }
  }
  return field;
}

/** A block and its match, both moved as little as brings them inside the picture, where repeated edges cannot mislead. */
function pairInside({ width, height }: Size, corner: Point, vector: Point): Point[] {
  const inside = (at: number, by: number, side: number): number =>
    Math.max(Math.min(at, side - BLOCK - Math.max(by, 0)), -by, 0);
  const moved = { x: inside(corner.x, vector.x, width), y: inside(corner.y, vector.y, height) };
  return [moved, plus(moved, vector)];
}

function medianOf(three: readonly Point[]): Point {
  const middle = (values: number[]): number => values.sort((a, b) => a - b)[1];
  return { x: middle(three.map(({ x }) => x)), y: middle(three.map(({ y }) => y)) };
}

/** Moves each block `share` of its way. A new block takes the vector that covers over half of it, or else the one it had. */
export function project(field: Grid<Point>, share: number): Grid<Point> {
  const covers = new Grid(field.size, BLOCK, () => new Map<string, { vector: Point; area: number }>());
  for (const corner of field.corners) {
    const vector = field.at(corner);
    const moved = plus(corner, scaled(vector, share));
    const first = { x: BLOCK * Math.floor(moved.x / BLOCK), y: BLOCK * Math.floor(moved.y / BLOCK) };
    for (const target of covers.around(
      first,
      square(1).filter(({ x, y }) => x >= 0 && y >= 0),
    )) {
      const area = (BLOCK - Math.abs(target.x - moved.x)) * (BLOCK - Math.abs(target.y - moved.y));
      const key = `${vector.x} ${vector.y}`;
      covers.at(target).set(key, { vector, area: area + (covers.at(target).get(key)?.area ?? 0) });
    }
  }
  return new Grid(field.size, BLOCK, (corner) => {
    const [largest] = [...covers.at(corner).values()].sort((a, b) => b.area - a.area);
    return largest?.area > BLOCK ** 2 / 2 ? largest.vector : field.at(corner);
  });
}
