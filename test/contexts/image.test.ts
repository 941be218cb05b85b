import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { encodeImage, ENGINES, isUserFacing, loadImage, openMachine } from '../../contexts/index.js';
import type { EngineName, Image } from '../../contexts/index.js';
import { decode, deviceOf, encode, range, type Configuration } from '../../fabric/index.js';
import { sourceFile, workspace } from '../workspace.js';

const ADDER = 'kernel add(in a: u32, in b: u32, out y: u32) { emit y = wrap<u32>(a + b) }';
const INPUTS = { a: [0x11_22_33_44], b: [0x05_06_07_08] };
const SUMS = [0x16_28_3a_4c];

async function sums(image: Image | string, engine: EngineName = 'jit') {
  const machine = await openMachine(image, { engine, maxCycles: 1000 });
  return machine.kernel('add').launch({ inputs: INPUTS }).outputs.y;
}

test('an image runs on every engine without its source', async () => {
  const file = workspace().write('copy.arx', encodeImage(await loadImage(sourceFile(ADDER))));
  for (const engine of ENGINES) expect(await sums(file, engine)).toEqual(SUMS);
  await expect(loadImage(file, { arch: 'aram-x2' })).rejects.toThrow('was compiled for another architecture, aram');
  await expect(loadImage(file, { seed: 2 })).rejects.toThrow('is compiled already');
});

test('the array runs an image without its debugging information', async () => {
  const image = await loadImage(sourceFile(ADDER));
  expect(await sums(decodeImage(encodeImage({ ...image, debug: { sources: {}, contexts: [] } })))).toEqual(SUMS);
});

test.each(['step', 'jit'] as const)('a used switch bit and a used ALU bit each matter to %s', async (engine) => {
  const image = await loadImage(sourceFile(ADDER));
  const [context] = image.contexts;
  const device = deviceOf(image.architecture);
  const configuration = decode(device, context.bits);
  const bitAt = (bytes: Uint8Array, bit: number) => (bytes[bit >> 3] >> (bit & 7)) & 1;

  /** Flips only the first bit in which `changed` differs, in the stored file. */
  const outcome = async (changed: Configuration) => {
    const other = encode(device, changed);
    const bit = range(8 * other.length).find((index) => bitAt(other, index) !== bitAt(context.bits, index))!;
    const bits = context.bits.map((byte, index) => (index === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
    const stored = encodeImage({ ...image, contexts: [{ ...context, bits }] });
    return sums(decodeImage(stored), engine).catch((error) =>
      isUserFacing(error) ? 'refused' : Promise.reject(error),
    );
  };

  const switches = new Set([...configuration.switches].slice(1));
  expect(switches.size).toBe(configuration.switches.size - 1);
  expect(await outcome({ ...configuration, switches })).not.toEqual(SUMS);

  const [{ netlist, layout }] = image.debug.contexts;
  const adder =
    layout.placement[netlist.cells.findIndex(({ wordIn }) => wordIn.a !== undefined && wordIn.b !== undefined)];
  const cell = configuration.cells.get(adder)!;
  if (cell.fn.kind !== 'basic') throw new Error('the sum is not made in a basic cell');
  const cells = new Map(configuration.cells).set(adder, { ...cell, fn: { ...cell.fn, op: 'sub' } });
  expect(await outcome({ ...configuration, cells })).not.toEqual(SUMS);
});

test('a damaged image, a newer one and a stranger are each refused with the cause', async () => {
  const text = Buffer.from(encodeImage(await loadImage(sourceFile(ADDER)))).toString();
  const resealed = (from: string, to: string) => {
    const body = text.slice(text.indexOf('\n') + 1).replace(from, to);
    return `ARX 1 ${createHash('sha256').update(body).digest('hex')}\n${body}`;
  };
  const files = workspace();
  const load = (content: string) => openMachine(files.write('x.arx', content), { engine: 'dataflow' });
  await expect(load(text.slice(0, -10))).rejects.toThrow('x.arx is damaged: its checksum does not match');
  await expect(load(text.slice(0, 20))).rejects.toThrow('x.arx is damaged');
  await expect(load(text.replace('"add"', '"sub"'))).rejects.toThrow('x.arx is damaged');
  await expect(load(text.replace('ARX 1', 'ARX 9'))).rejects.toThrow('has format version 9, and this arac reads');
  await expect(load('')).rejects.toThrow('x.arx is not an arac image');
  await expect(load(resealed('"bits":32', '"bits":99'))).rejects.toThrow('contexts[0].inputs[0].fields[0].type.bits');
  await expect(load(resealed('\n{"version":1', '\n{"version":999'))).rejects.toThrow('compile it again');
  expect(await sums(files.path('x.arx'))).toEqual(SUMS);
});

test.each(['step', 'jit'] as const)('an image that version 1 wrote still runs on %s', async (engine) => {
  const machine = await openMachine('test/contexts/fixtures/version-1.arx', { engine });
  const launched = machine.kernel('tally').launch({ params: { k: 200 }, inputs: { x: [1, 31, 7] } });
  expect(launched).toMatchObject({ outputs: { y: [203, 293, 221] }, results: { last: 7 } });
  expect(machine.buffer('seen').read()).toEqual([9, 7, 0, 0]);
});
