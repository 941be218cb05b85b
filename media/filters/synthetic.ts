/** Inputs made from formulas, for benchmarks and examples. */
import type { Picture } from '../hosts/signals.js';

/** A tone that rises from 0 to half the sample rate, at half of full scale. `phase` is in turns. */
export function sweep(length: number, phase = 0): Int16Array {
  const sample = (n: number): number => Math.sin(2 * Math.PI * ((n * n) / (4 * length) + phase));
  return Int16Array.from({ length }, (_, n) => Math.round(0x4000 * sample(n)));
}

/** A Hann-windowed filter that passes the lowest eighth of the spectrum, with 15 fraction bits. */
export function lowPass(length: number): Int16Array {
  return Int16Array.from({ length }, (_, k) => {
    const t = k - (length - 1) / 2;
    const ideal = t === 0 ? 1 / 8 : Math.sin((Math.PI * t) / 8) / (Math.PI * t);
    return Math.round(0x8000 * ideal * Math.cos((Math.PI * t) / (length + 1)) ** 2);
  });
}

/** Bright discs, `pitch` pixels apart, on a dark and grainy ground. */
export function spots(width: number, height: number, pitch = 16): Picture {
  const fromCentre = (position: number): number => (position % pitch) - (pitch - 1) / 2;
  const pixels = Uint8Array.from({ length: width * height }, (_, i) => {
    const inside = Math.hypot(fromCentre(i % width), fromCentre(Math.floor(i / width))) < 0.3 * pitch;
    const grain = Math.imul(i * (i + 1), 0x9e3779b1) >>> 28;
    return (inside ? 190 : 40) + grain;
  });
  return { width, height, maxValue: 255, pixels };
}
