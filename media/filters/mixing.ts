/** The host's part of the filters on the add-multiply-add macrocell. A launch makes one plane. */
import { InputError, type Machine } from '../../contexts/index.js';
import { canRun, defineFilter, PICTURE, pipe, processed } from '../hosts/host.js';
import { range } from '../hosts/launch.js';
import { checkSameSize } from '../hosts/planes.js';
import { deinterleave, type Picture, type Plane, planesOf } from '../hosts/signals.js';
import { componentsOf } from './components.js';

const COMPONENTS = 3;

/** From BT.601's colours to BT.709's. A row has the weights of Y, Cb and Cr, and an offset, all in 4,096ths. */
const TO_BT709 = Int16Array.of(4096, -473, -852, 663, 0, 4172, 469, -272, 0, 307, 4200, -205);

export const crossfade = defineFilter({
  inputs: { x: PICTURE, background: PICTURE },
  params: { alpha: { lowest: 0, highest: 256, fallback: 128 } },
  outputs: ['y'],
  fractions: () => ({ alpha: 8 }),
  apply(machine, { x, background }, params) {
    checkSameSize({ x, background });
    const [front, back] = [x, background].map((picture) => componentsOf(machine, picture));
    const y = mapPlanes(x, (plane, index) => {
      const streams = { x: front(index, plane), background: back(index, plane) };
      return pipe(machine.kernel('fade'), streams, { ...params, count: plane.pixels.length });
    });
    return { y };
  },
});

export const key = defineFilter({
  inputs: { x: PICTURE, background: PICTURE },
  params: { threshold: { lowest: 0, highest: 255, fallback: 64 }, gain: { lowest: 0, highest: 31, fallback: 8 } },
  outputs: ['y'],
  apply(machine, { x, background }, params) {
    checkSameSize({ x, background });
    const [front, back] = [x, background].map((picture) => componentsOf(machine, picture));
    const y = mapPlanes(x, (plane, index) => {
      const streams = { x: front(index, plane), luma: front(0, plane), background: back(index, plane) };
      return pipe(machine.kernel('luma_key'), streams, { ...params, count: plane.pixels.length });
    });
    return { y };
  },
});

export const colourMatrix = defineFilter({
  inputs: {
    x: PICTURE,
    matrix: {
      kind: 'samples',
      columns: ['y', 'cb', 'cr', 'offset'],
      fallback: { channels: deinterleave(TO_BT709, COMPONENTS + 1) },
    },
  },
  params: {},
  outputs: ['y'],
  fractions: () => ({ matrix: 12 }),
  apply(machine, { x, matrix: { channels: columns } }) {
    const rows = columns[0].length;
    if (rows !== COMPONENTS) throw new InputError(`\`matrix\` must have 3 rows of 4 numbers, and has ${rows}`);
    const component = componentsOf(machine, x);
    const y = mapPlanes(x, (plane, row) => {
      const [luma, cb, cr] = range(COMPONENTS).map((index) => component(index, plane));
      const weights = range(COMPONENTS).map((column) => [`weights[${column}]`, columns[column][row]] as const);
      const params = { ...Object.fromEntries(weights), offset: columns[COMPONENTS][row], count: plane.pixels.length };
      if (canRun(machine, 'planar_row')) return pipe(machine.kernel('planar_row'), { luma, cb, cr }, params);
      return pipe(machine.kernel('row'), { x: interleaved(machine, [luma, cb, cr]) }, params);
    });
    return { y };
  },
});

/** Remakes Y, Cb and Cr, or as many as there are. A plane of alpha stays as it is. */
function mapPlanes(picture: Picture, make: (plane: Plane, index: number) => ArrayBuffer): Picture {
  const [luma, ...chroma] = planesOf(picture).map((plane, index) =>
    index < COMPONENTS ? { ...plane, pixels: new Uint8Array(make(plane, index)) } : plane,
  );
  return { ...luma, maxValue: 255, chroma };
}

function interleaved(machine: Machine, planes: readonly Uint8Array[]): Uint8Array {
  const values = new Uint8Array(planes.length * planes[0].length);
  planes.forEach((plane, first) => plane.forEach((value, i) => (values[planes.length * i + first] = value)));
  return processed(machine, values);
}
