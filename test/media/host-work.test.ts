/** What the filters' host programs pay for their work on samples, worked out by hand. */
import { expect, test, vi } from 'vitest';
import { openMachine } from '../../contexts/index.js';
import { spots } from '../../media/filters/synthetic.js';
import { hostOf } from '../../media/hosts/catalogue.js';
import { applyHost } from '../../media/hosts/start-host.js';
import { openFilter, type Picture, type Signal } from '../../media/hosts/index.js';
import { Random } from '../support/random-source.js';
import { noise, speckle } from './filters/inputs.js';

function grey(width: number, height: number, level = 100, maxValue = 255) {
  return { width, height, maxValue, pixels: new Uint8Array(width * height).fill(level) };
}

const random = new Random(1);
const small = speckle(random, 8, 4);
const colour = { ...speckle(random, 8, 4), chroma: [speckle(random, 4, 2), speckle(random, 4, 2)] };
const sound = (length: number, channels = 1) => ({
  channels: Array.from({ length: channels }, () => noise(random, length)),
});

/** The kernels that address memory or move samples, which an image that was saved before them lacks. */
const MOVERS = /^(resident_.*|resample|planar_row|pair|part|part_bands)$/;

/** The dataflow engine has no cycles, so the calls are priced here. */
async function apply(name: string, inputs: Record<string, Signal>, hasMovers: boolean) {
  const machine = await openMachine(`builtin:${name}`, { engine: 'dataflow' });
  const kernels = machine.kernels.filter((kernel) => hasMovers || !MOVERS.test(kernel.name));
  Object.defineProperty(machine, 'kernels', { value: kernels });
  const charge = vi.spyOn(machine, 'charge');
  const outputs = applyHost((await hostOf(machine))!, machine, inputs);
  const prices = charge.mock.calls.map(([kind, bytes]) =>
    kind === 'copy' ? Math.ceil(bytes / 4) : kind === 'process' ? bytes : 0,
  );
  return { outputs, cycles: prices.reduce((sum, price) => sum + price, 0) };
}

test.each([
  ['crossfade', 'nothing', { x: colour, background: colour }, 0],
  ['crossfade', 'neutral chroma for a grey background', { x: colour, background: small }, 8],
  ['key', 'the luma at the size of the chroma', { x: colour, background: colour }, 8],
  ['colour-matrix', 'three planes resampled, and three bytes for each value', { x: colour }, 32 + 32 + 8 + 3 * 48],
  ['wiener', '4 + 6 rows, each copied and padded by 6', { x: small }, 10 * (2 + 6)],
  ['canny', 'strips of 250 and 10, and joining them', { x: speckle(random, 260, 1) }, 7 * (64 + 3 + 4 + 3) + 125 + 5],
  ['perona-malik', 'widening, 15 padded copies, narrowing', { x: small }, 64 + 15 * 6 * (4 + 4) + 32],
  ['shock', 'widening, turning, 50 padded profiles, scans, a copy', { x: grey(8, 4) }, 128 + 50 * 14 + 48 + 8],
  ['fir', 'nothing', { x: sound(8, 2), c: sound(3) }, 0],
  ['complex-fir', 'pairing taps and samples, and parting them', { x: sound(8, 2), c: sound(3, 2) }, 12 + 32 + 32],
  ['filterbank', 'parting the bands', { x: sound(64) }, 128],
])('%s pays nothing, and where the array cannot move its samples, for %s', async (name, _, inputs, cycles) => {
  const [resident, streamed] = [await apply(name, inputs, true), await apply(name, inputs, false)];
  expect([resident.cycles, streamed.cycles]).toEqual([0, cycles]);
  expect(resident.outputs).toEqual(streamed.outputs);
});

test('shock finds and draws the same grid on the array as on the host, in 16 bits too', async () => {
  const narrow = spots(23, 17, 8);
  const wide = { ...narrow, maxValue: 1000, pixels: Uint16Array.from(narrow.pixels, (level) => 3 * level) };
  for (const x of [narrow, wide]) {
    expect((await apply('shock', { x }, true)).outputs).toEqual((await apply('shock', { x }, false)).outputs);
  }
});

test('a picture whose white is not 255 is scaled by the host', async () => {
  expect((await apply('wiener', { x: grey(8, 4, 1, 15) }, true)).cycles).toBe(32);
});

test.each(['wiener', 'perona-malik', 'crossfade', 'key'])('white of any depth stays white through %s', async (name) => {
  const filter = await openFilter(name, { engine: 'dataflow' });
  const background = 'background' in (await hostOf(filter.machine))!.inputs && { background: grey(4, 2, 1, 1) };
  const y = filter.apply({ x: grey(4, 2, 15, 15), ...background }).y as Picture;
  expect([y.maxValue, ...new Set(y.pixels)]).toEqual([255, 255]);
});

test.each(['shock', 'cu-split', 'hough'])('%s draws on a copy, even of a Buffer', async (name) => {
  const x = spots(32, 32);
  const pixels = Buffer.from(x.pixels);
  const { y } = (await openFilter(name, { engine: 'dataflow' })).apply({ x: { ...x, pixels } });
  expect([pixels.join(), (y as Picture).pixels.includes(255)]).toEqual([x.pixels.join(), true]);
});
