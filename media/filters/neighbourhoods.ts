/** The host's part of the filters that read a window of pixels. They filter the luma. */
import type { Machine } from '../../contexts/index.js';
import { canRun, defineFilter, PICTURE, processed } from '../hosts/host.js';
import { launch } from '../hosts/launch.js';
import { putInMemory, takeFromMemory } from '../hosts/planes.js';
import type { Picture, Plane } from '../hosts/signals.js';
import { filterResident, storedSize } from './resident-strips.js';
import { filterInStrips, mirror, replicate, type StripOptions } from './strips.js';

/** Filters 8-bit pixels with the resident twin of the kernel `name`, or with that itself if they do not fit in memory. */
function filterPlane(machine: Machine, name: string, plane: Plane, options: StripOptions): Plane {
  const { bytes } = machine.kernel(name).output('y').layout;
  const [twin, address] = [`resident_${name}`, storedSize(plane, 1)];
  if (!canRun(machine, twin, address + storedSize(plane, bytes))) return filterInStrips(machine, name, plane, options);

  putInMemory(machine, 0, plane.pixels);
  filterResident(
    machine,
    twin,
    plane,
    [
      { address: 0, bytes: 1 },
      { address, bytes },
    ],
    options,
  );
  const made = takeFromMemory(machine, address, bytes * plane.pixels.length);
  return {
    width: plane.width,
    height: plane.height,
    pixels: bytes === 1 ? new Uint8Array(made) : new Uint16Array(made),
  };
}

/** Gives the gradient's strength on its ridges and 0 elsewhere, in 9 bits. */
export const canny = defineFilter({
  inputs: { x: PICTURE },
  params: {},
  outputs: ['y'],
  apply(machine, { x }) {
    return { y: { ...filterPlane(machine, 'edges', x, { reach: 3, border: mirror }), maxValue: 511 } };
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
  return { ...x, ...filterPlane(machine, 'restore', x, { reach: 3, border: replicate, params }) };
}

function wienerTaps(name: string, outer: number, middle: number, inner: number): Record<string, number> {
  const taps = { outer, middle, inner, centre: TAP_SUM - 2 * (outer + middle + inner) };
  return Object.fromEntries(Object.entries(taps).map(([tap, value]) => [`${name}.${tap}`, value]));
}

const DIFFUSION: StripOptions = { reach: 1, border: replicate };
const LEVEL_BYTES = 2;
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
    const fits = canRun(machine, 'resident_diffuse', 2 * storedSize(x, LEVEL_BYTES));
    return { y: { ...x, pixels: (fits ? diffuseResident : diffuseStreamed)(machine, x, iterations) } };
  },
});

/** The levels go to and fro between two places in memory. */
function diffuseResident(machine: Machine, x: Plane, iterations: number): Uint8Array {
  const places = [0, storedSize(x, LEVEL_BYTES)].map((address) => ({ address, bytes: LEVEL_BYTES }));
  const pairs = Math.ceil(x.pixels.length / 2);
  const pixels = new Uint8Array(2 * pairs);
  pixels.set(x.pixels);
  launch(machine.kernel('widen'), { pixels }, { to: places[0].address, pairs });
  for (let iteration = 0; iteration < iterations; iteration++) {
    filterResident(machine, 'resident_diffuse', x, places, DIFFUSION);
    places.reverse();
  }
  return launch(machine.kernel('narrow'), {}, { from: places[0].address, pairs })
    .bytes('pixels')
    .subarray(0, x.pixels.length);
}

/** The host does what `widen` and `narrow` would. */
function diffuseStreamed(machine: Machine, x: Plane, iterations: number): Uint8Array {
  const widened = Uint16Array.from(x.pixels, (pixel) => (pixel << 8) | 0x80);
  let levels: Plane = { ...x, pixels: processed(machine, widened) };
  for (let iteration = 0; iteration < iterations; iteration++)
    levels = filterInStrips(machine, 'diffuse', levels, DIFFUSION);
  const narrowed = Uint8Array.from(levels.pixels, (level) => level >> 8);
  return processed(machine, narrowed);
}

function fluxTable(k: number, conduction: (ratio: number) => number): number[] {
  const fluxes = Array.from({ length: 256 }, (_, difference) => difference * conduction(difference / k));
  return fluxes.flatMap((flux) => LINK_WEIGHTS.map((weight) => Math.round(256 * TIME_STEP * weight * flux)));
}
