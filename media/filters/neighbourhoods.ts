/** The host's part of the filters that read a window of pixels. They filter the luma. */
import type { Machine } from '../../contexts/index.js';
import { defineFilter, PICTURE, processed } from '../hosts/host.js';
import type { Picture, Plane } from '../hosts/signals.js';
import { filterInStrips, mirror, replicate } from './strips.js';

/** Gives the gradient's strength on its ridges and 0 elsewhere, in 9 bits. */
export const canny = defineFilter({
  inputs: { x: PICTURE },
  params: {},
  outputs: ['y'],
  apply(machine, { x }) {
    return { y: { ...filterInStrips(machine, 'edges', x, { reach: 3, border: mirror }), maxValue: 511 } };
  },
});

const OUTER_TAP = { lowest: -5, highest: 10, fallback: 3 };
const MIDDLE_TAP = { lowest: -23, highest: 8, fallback: -7 };
const INNER_TAP = { lowest: -17, highest: 46, fallback: 15 };
export const WIENER_TAPS = [OUTER_TAP, MIDDLE_TAP, INNER_TAP];
const TAP_SUM = 128;

/** The parameters are the horizontal and the vertical taps, from the outside in. */
export const wiener = defineFilter({
  inputs: { x: PICTURE },
  params: { h0: OUTER_TAP, h1: MIDDLE_TAP, h2: INNER_TAP, v0: OUTER_TAP, v1: MIDDLE_TAP, v2: INNER_TAP },
  outputs: ['y'],
  fractions: () => ({ h0: 7, h1: 7, h2: 7, v0: 7, v1: 7, v2: 7 }),
  apply: (machine, { x }, taps) => ({ y: restore(machine, x, taps) }),
});

export function restore(
  machine: Machine,
  x: Picture,
  { h0, h1, h2, v0, v1, v2 }: Readonly<Record<string, number>>,
): Picture {
  const params = { ...wienerTaps('horizontal', h0, h1, h2), ...wienerTaps('vertical', v0, v1, v2) };
  return { ...x, ...filterInStrips(machine, 'restore', x, { reach: 3, border: replicate, params }) };
}

function wienerTaps(name: string, outer: number, middle: number, inner: number): Record<string, number> {
  const taps = { outer, middle, inner, centre: TAP_SUM - 2 * (outer + middle + inner) };
  return Object.fromEntries(Object.entries(taps).map(([tap, value]) => [`${name}.${tap}`, value]));
}

const TIME_STEP = 1 / 8;
/** Across, down, and along the two diagonals. */
const LINK_WEIGHTS = [1, 1, 0.5, 0.5];
const CONDUCTIONS = [(ratio: number): number => Math.exp(-(ratio ** 2)), (ratio: number) => 1 / (1 + ratio ** 2)];

/** Differences well above `k` count as edges, and conduct little. */
export const peronaMalik = defineFilter({
  inputs: { x: PICTURE },
  params: {
    k: { lowest: 1, highest: 255, fallback: 10 },
    iterations: { lowest: 1, highest: 1000, fallback: 15 },
    conduction: { lowest: 0, highest: CONDUCTIONS.length - 1, fallback: 0 },
  },
  outputs: ['y'],
  apply(machine, { x }, { k, iterations, conduction }) {
    machine.buffer('flux').write(fluxTable(k, CONDUCTIONS[conduction]));
    // Each pixel starts in the middle of its level, so that its high byte is always the nearest level.
    let levels: Plane = {
      ...x,
      pixels: processed(
        machine,
        Uint16Array.from(x.pixels, (pixel) => (pixel << 8) | 0x80),
      ),
    };
    for (let iteration = 0; iteration < iterations; iteration++) {
      levels = filterInStrips(machine, 'diffuse', levels, { reach: 1, border: replicate });
    }
    return {
      y: {
        ...x,
        pixels: processed(
          machine,
          Uint8Array.from(levels.pixels, (level) => level >> 8),
        ),
      },
    };
  },
});

function fluxTable(k: number, conduction: (ratio: number) => number): number[] {
  const fluxes = Array.from({ length: 256 }, (_, difference) => difference * conduction(difference / k));
  return fluxes.flatMap((flux) => LINK_WEIGHTS.map((weight) => Math.round(256 * TIME_STEP * weight * flux)));
}
