/** Seeded inputs, and readers for what filters give. */
import type { Picture, Samples, Signal } from '../../../media/hosts/index.js';
import type { Random } from '../../support/random-source.js';

export function noise(random: Random, length: number, bits = 16): Int16Array {
  return Int16Array.from({ length }, () => Number(random.value({ bits, signed: true })));
}

/** Many pixels are black or white. */
export function speckle(random: Random, width: number, height: number, bits = 8): Picture {
  const pixels = Uint16Array.from({ length: width * height }, () => Number(random.value({ bits, signed: false })));
  return { width, height, maxValue: 2 ** bits - 1, pixels };
}

export const pixelsOf = (signal: Signal) => Array.from((signal as Picture).pixels);
export const channelsOf = (signal: Signal) => (signal as Samples).channels.map((channel) => Array.from(channel));

export function largestError(found: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (found.length !== expected.length) return Infinity;
  return Array.from(found).reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
}
