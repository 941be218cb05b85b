/** The host's part of the filters on the add-multiply-add macrocell. A launch makes one plane. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineFilter, PICTURE, pipe, processed } from '../hosts/host.js';
import { checkSameSize } from '../hosts/planes.js';
import { deinterleave, type Picture, type Plane } from '../hosts/signals.js';

const NEUTRAL_CHROMA = 128;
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
    const y = mapPlanes(x, (plane, index) => {
      const streams = {
        x: component(machine, x, index, plane),
        background: component(machine, background, index, plane),
      };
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
    const y = mapPlanes(x, (plane, index) => {
      const streams = {
        x: component(machine, x, index, plane),
        luma: component(machine, x, 0, plane),
        background: component(machine, background, index, plane),
      };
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
    const y = mapPlanes(x, (plane, row) => {
      const count = plane.pixels.length;
      const triples = new Uint8Array(COMPONENTS * count);
      const params: Record<string, number> = { count, offset: columns[COMPONENTS][row] };
      for (let column = 0; column < COMPONENTS; column++) {
        resampled(x, column, plane).forEach((value, i) => (triples[COMPONENTS * i + column] = value));
        params[`weights[${column}]`] = columns[column][row];
      }
      return pipe(machine.kernel('row'), { x: processed(machine, triples) }, params);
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

function planesOf(picture: Picture): Plane[] {
  return [picture, ...(picture.chroma ?? [])];
}

/** One plane of a picture at the resolution of another. It is free where it can be taken as it lies. */
function component(machine: Machine, picture: Picture, index: number, like: Plane): Uint8Array {
  const { width, height, pixels } = planesOf(picture).at(index) ?? {};
  if (pixels instanceof Uint8Array && width === like.width && height === like.height) return pixels;
  return processed(machine, resampled(picture, index, like));
}

/** By repeating or skipping samples. */
function resampled(picture: Picture, index: number, { width, height }: Plane): Uint8Array {
  const source = planesOf(picture).at(index);
  const pixels = new Uint8Array(width * height);
  if (!source) return pixels.fill(NEUTRAL_CHROMA);
  const columns = Int32Array.from({ length: width }, (_, column) => nearest(column, width, source.width));
  for (let row = 0; row < height; row++) {
    const start = nearest(row, height, source.height) * source.width;
    for (let column = 0; column < width; column++)
      pixels[row * width + column] = source.pixels[start + columns[column]];
  }
  return pixels;
}

/** Resolutions differ by whole factors, and the lower one is rounded up. */
function nearest(position: number, size: number, sourceSize: number): number {
  if (sourceSize < size) return Math.floor(position / Math.ceil(size / sourceSize));
  return Math.min(position * Math.ceil(sourceSize / size), sourceSize - 1);
}
