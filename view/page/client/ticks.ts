/** The least of 1, 2 or 5 times a power of ten that is `least` or more. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least)!;
}

/** About `count` round numbers from 0 to `largest`. */
export function ticksTo(largest: number, count: number): number[] {
  const step = roundStep(largest / count);
  return Array.from({ length: Math.floor(largest / step) + 1 }, (_, index) => index * step);
}
