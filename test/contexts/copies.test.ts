import { beforeAll, describe, expect, it } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { encodeImage, loadImage, openMachine } from '../../contexts/index.js';
import type { EngineName, Image, Machine } from '../../contexts/index.js';
import { decode, deviceOf } from '../../fabric/index.js';

const source = `const PROGRAM_COPIES = 4
  buffer line: u16[100]
  kernel fill(in x: u8, param gain: u8) { loop i in 0..100 { line[i] = x * gain } }
  kernel spill(param at: u24, result last: u16) {
    loop i in 0..100 { store<2>(wrap<u24>(at + 2 * i), line[99 - i])  result last = line[99 - i] }
  }`;
const COPIES = [0, 1, 2, 3];
const x = Array.from({ length: 100 }, (_, i) => 2 * i + 1);

function fill(machine: Machine, copy: number) {
  machine.useCopy(copy);
  return machine.kernel('fill').launch({ inputs: { x }, params: { gain: 7 + copy } }).cycles;
}

function spill(machine: Machine, copy: number) {
  machine.useCopy(copy);
  return machine.kernel('spill').launch({ params: { at: 200 * copy } });
}

describe('a program in four copies', () => {
  let image: Image;
  const open = (engine?: EngineName) => openMachine(image, { engine, hostOrdersMemory: true });
  beforeAll(async () => void (image = decodeImage(encodeImage(await loadImage({ source, arch: 'aram-x2' })))));

  it('keeps each copy to its own quarter, in an image that older releases refuse', () => {
    const device = deviceOf(image.architecture);
    const quarterOf = (site: number) => Number(device.siteX(site) >= 12) + 2 * Number(device.siteY(site) >= 10);
    for (const { bits, copy, sites } of [...image.contexts, ...image.twins]) {
      const { cells, switches } = decode(device, bits);
      const used = [...cells.keys()].flatMap((cell) => device.cells[cell].sites);
      used.push(...[...switches].map((id) => device.switchSite(id)), ...sites!);
      expect([...new Set(used.map(quarterOf))]).toEqual([copy]);
    }
    expect(image.twins.map(({ copy }) => copy)).toEqual([1, 2, 3, 1, 2, 3]);
    expect(new TextDecoder().decode(encodeImage(image).subarray(0, 5))).toBe('ARX 3');
  });

  it.each(['step', 'jit'] as const)('gives each its own buffers, on %s', async (engine) => {
    const machine = await open(engine);
    for (const copy of COPIES) fill(machine, copy);
    for (const copy of COPIES) {
      const wanted = x.map((value) => value * (7 + copy));
      expect(spill(machine, copy).results.last).toBe(wanted[0]);
      expect(machine.buffer('line').read()).toEqual(wanted);
      expect([...new Uint16Array(machine.memory.slice(200 * copy, 200 * copy + 200).buffer)]).toEqual(wanted.reverse());
    }
    expect(() => machine.useCopy(4)).toThrow('there are copies 0 to 3, not 4');
  });

  it('runs copies together, and the contexts of one in turn', async () => {
    const machine = await open();
    machine.overlap();
    const [first] = [0, 3].map((copy) => fill(machine, copy) + spill(machine, copy).cycles);
    machine.wait();
    expect(machine.cycles).toBe(first);
  });

  it('times launches that other machines ran as it would its own', async () => {
    const work = (machine: Machine, copy: number) => {
      fill(machine, copy);
      machine.after(machine.mark());
      spill(machine, (copy + 1) % 4);
      machine.after(0);
    };
    const [alone, keeper, helper] = [await open(), await open(), await open()];
    for (const machine of [alone, keeper, helper]) machine.overlap();
    for (const copy of [0, 2]) {
      work(alone, copy);
      work(helper, copy);
      keeper.takeOver(structuredClone(helper.handOver()));
    }
    for (const machine of [alone, keeper, helper]) machine.wait();
    const { cycles, contexts } = keeper.report([keeper.tally(), helper.tally()]);
    expect({ cycles, contexts }).toEqual({ cycles: alone.cycles, contexts: alone.report().contexts });
    expect([keeper.cycles, helper.cycles]).toEqual([cycles, 0]);
    expect(() => keeper.takeOver(helper.handOver())).toThrow('only an overlap can take launches over');
  });
});

it.each([
  ['const PROGRAM_COPIES = 3', 'aram', 'a program has 1, 2 or 4 copies, not 3'],
  ['const PROGRAM_COPIES = 2  const SIDE_BY_SIDE = true', 'aram', 'they cannot also lie side by side'],
  [
    'const PROGRAM_COPIES = 2',
    { extends: 'aram', repeats: { x: 3, y: 4, mirror: true } },
    'into 2 parts that are mirror',
  ],
])('refuses %s', async (settings, arch, message) => {
  const text = `${settings}  kernel one(out y: u8) { emit y = 1 }`;
  await expect(loadImage({ source: text, arch: arch as string })).rejects.toThrow(message);
});
