/** Small sums that hosts of every kind need. */

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

/** Every place of a block, in zigzag order. Odd diagonals run down and to the left. */
export function zigzag(width: number, height: number): { u: number; v: number; position: number }[] {
  const places = Array.from({ length: width * height }, (_, at) => ({ u: at % width, v: Math.floor(at / width) }));
  places.sort((a, b) => a.u + a.v - b.u - b.v || ((a.u + a.v) % 2 ? a.v - b.v : a.u - b.u));
  return places.map((place, position) => ({ ...place, position }));
}
