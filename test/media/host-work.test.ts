/** What the filters' host programs pay for their work on samples, worked out by hand. */
import { expect, test, vi } from 'vitest';
import { openMachine, type Machine } from '../../contexts/index.js';
import { spots } from '../../media/filters/synthetic.js';
import { hostOf } from '../../media/hosts/catalogue.js';
import { applyHost } from '../../media/hosts/start-host.js';
import { openFilter, type Picture } from '../../media/hosts/index.js';

function grey(width: number, height: number, level = 100, maxValue = 255) {
  return { width, height, maxValue, pixels: new Uint8Array(width * height).fill(level) };
}

const colour = { ...grey(8, 4), chroma: [grey(4, 2), grey(4, 2)] };
const silence = (length: number, channels = 1) => ({ channels: Array(channels).fill(new Int16Array(length)) });

/** The dataflow engine has no cycles, so the calls are priced here. */
async function chargedBy(program: string, work: (machine: Machine) => void): Promise<number> {
  const machine = await openMachine(program, { engine: 'dataflow' });
  const charge = vi.spyOn(machine, 'charge');
  work(machine);
  return charge.mock.calls.reduce((sum, [kind, bytes]) => sum + (kind === 'copy' ? Math.ceil(bytes / 4) : bytes), 0);
}

test.each([
  ['crossfade', 'nothing', { x: colour, background: colour }, 0],
  ['crossfade', 'neutral chroma for a grey background', { x: colour, background: grey(8, 4) }, 2 * 8],
  ['key', 'the luma at the size of each chroma plane', { x: colour, background: colour }, 2 * 8],
  ['colour-matrix', 'three bytes for each value', { x: colour }, 3 * (32 + 8 + 8)],
  ['wiener', '4 + 6 rows, each copied and padded by 6', { x: grey(8, 4) }, 10 * (2 + 6)],
  ['wiener', 'those, and scaling the levels', { x: grey(8, 4, 1, 15) }, 10 * (2 + 6) + 32],
  ['canny', 'strips of 250 and 10, and joining them', { x: grey(260, 1) }, 7 * (64 + 3) + 7 * (4 + 3) + 125 + 5],
  ['perona-malik', 'widening, 15 padded copies, narrowing', { x: grey(8, 4) }, 64 + 15 * 6 * (4 + 4) + 32],
  ['shock', 'widening, turning, 50 padded profiles, scans, a copy', { x: grey(8, 4) }, 128 + 50 * 14 + 48 + 8],
  ['fir', 'nothing', { x: silence(8, 2), c: silence(3) }, 0],
  ['complex-fir', 'pairing taps and samples, and parting them', { x: silence(8, 2), c: silence(3, 2) }, 12 + 32 + 32],
  ['filterbank', 'parting the bands', { x: silence(64) }, 128],
])('%s pays for %s', async (name, _, inputs, cycles) => {
  const host = (await hostOf({ builtin: name }))!;
  const apply = (machine: Machine) => applyHost(host, machine, inputs);
  expect(await chargedBy(`builtin:${name}`, apply)).toBe(cycles);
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
