/** The middle one of three, by which the standards predict a vector from its neighbours. */
export function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
