import { describe, expect, it } from 'vitest';
import { openLibrary } from '../../contexts/compiler/library.js';
import { createBufferStorage, elaborateProgram, interpretKernel, packItems } from '../../frontend/index.js';
import type { Kernel } from '../../frontend/index.js';
import { Estimator, mapKernel, type MapOptions, type Netlist } from '../../mapper/index.js';
import { STANDARD_ABILITIES } from '../../mapper/fold/costs.js';
import { foldKernel, strategiesFor, type Folding } from '../../mapper/fold/fold.js';
import { atShortestInterval } from '../../mapper/interval.js';
import { Random } from '../../mapper/layout/random.js';
import { randomKernel } from '../support/random-kernel.js';
import { ARAM, cellsOf } from './helpers.js';
import { runNetlist } from './netlist-runner.js';

const { macrocells } = openLibrary();
const OPTIONS = { architecture: ARAM, clockMHz: 80, macrocells };
const HALF = { ...ARAM, repeats: { x: 4, y: 2, mirror: true } };
const ITEMS = 12;

function kernelOf(text: string): Kernel {
  return elaborateProgram('test.ara', { library: macrocells, readSource: (name) => ({ name, text }) }).kernels[0];
}

function looping(ports: string, body: string): Kernel {
  return kernelOf(`kernel k(${ports}) { loop i in 0..${ITEMS} { ${body} } }`);
}

/** Throws unless a netlist does what the interpreter does on random items, in the cycles that it states. */
function check(kernel: Kernel, netlist: Netlist, given: { params?: Record<string, bigint>; memory?: Uint8Array } = {}) {
  const random = new Random(7);
  const within = ({ lo, hi }: { lo: bigint; hi: bigint }) =>
    lo + ((BigInt(random.below(2 ** 30)) * 0x9e3779b97f4an) % (hi - lo + 1n));
  const items = (stream: Kernel['inputs'][number]) =>
    Array.from({ length: 4 * ITEMS }, () => stream.fields.map(({ type }) => within(type.range)));
  const inputs = Object.fromEntries(kernel.inputs.map((stream) => [stream.name, packItems(stream, items(stream))]));
  const drawn = kernel.params.map(({ name, type, fallback }) => [
    name,
    fallback === undefined ? within(type.range) : BigInt(ITEMS),
  ]);
  const params = { ...Object.fromEntries(drawn), ...given.params };
  const buffers = Object.fromEntries(kernel.buffers.map((buffer) => [buffer.name, createBufferStorage(buffer)]));
  const [memory, expectedMemory] = [0, 1].map(() => Uint8Array.from(given.memory ?? []));
  const { steps, results, outputs } = interpretKernel(kernel).launch({
    params,
    inputs,
    buffers,
    memory: expectedMemory,
  });
  expect(runNetlist(kernel, netlist, { params, inputs, memory })).toEqual({
    cycles: (steps - 1) * netlist.interval + netlist.latency + 1,
    results,
    outputs: Object.fromEntries(Object.entries(outputs).map(([name, bytes]) => [name, Uint8Array.from(bytes)])),
  });
  expect(Buffer.compare(memory, expectedMemory)).toBe(0);
}

function mapped(kernel: Kernel, options: Partial<MapOptions> = {}) {
  const netlist = mapKernel(kernel, { ...OPTIONS, ...options });
  check(kernel, netlist);
  return { ...cellsOf(netlist), interval: netlist.interval, netlist };
}

/** Dear multipliers keep shared what would not pay. */
function foldOptions(lanes: number) {
  return {
    lanes,
    most: 256,
    multiplier: 30,
    buses: ARAM.buses,
    fileToll: 0,
    delays: ARAM.delays,
    abilities: STANDARD_ABILITIES,
    budgetNs: 10,
  };
}

function netlistOf({ write, interval, end }: Folding): Netlist {
  const { netlist } = atShortestInterval(new Estimator(OPTIONS).lowered(write(), 0), OPTIONS);
  return { ...netlist, interval: interval * netlist.interval, latency: end * netlist.interval + netlist.latency };
}

const filter = (taps: number) =>
  looping(
    'in x: s16, out y: s16',
    `emit y = sat<s16>(sum([for k in 0..${taps}: (k * k * 1237 + 4099) % 30011 * delay(x, k)]) >> 16)`,
  );

describe('cells are shared between the cycles of a step', () => {
  it('where a port limits the rate anyway', () => {
    const products = looping(
      'in a: s16, in b: s16, out y: s32',
      'for v in [a * b, a * a, b * b, a * b@1] { emit y = v }',
    );
    expect(mapped(products)).toMatchObject({ multiplier: 4, interval: 4 });
  });

  it('where the bus does, by taking an item in parts', () => {
    const distance = looping('in a: u8[8], in b: u8[8], out y: u16', 'emit y = sum([for k in 0..8: abs(a[k] - b[k])])');
    const { interval, netlist } = mapped(distance);
    expect([interval, netlist.inputs.map(({ bytes }) => bytes.length)]).toEqual([4, [2, 2]]);
  });

  it('where the kernel is too large, with a history of samples in a file', () => {
    expect(mapped(filter(8), { architecture: HALF })).toMatchObject({ multiplier: 8, interval: 4 });
  });

  it('where the stages of a recurrence are alike', () => {
    const crc = looping(
      'in x: u8, result r: u16',
      'state s: u16 = 77  var c = s  for k in 0..4 { c = wrap<u16>(((c * c) >> 5) + x + k) }  next s = c  result r = c',
    );
    expect(
      mapped(crc, { stepCycles: 12 }).netlist.cells.filter(({ fn }) => fn.kind === 'multiplier').length,
    ).toBeLessThanOrEqual(4);
  });

  it('by the bytes of wide words, where no two operations are alike', () => {
    const mixer = looping(
      'in x: s32, out y: s32',
      `state s: u32 = 0x12345678
      let turned = (s >> 11) | wrap<u32>(s << 21)
      let mixed = wrap<s32>((turned ^ x) - (s & x@1))
      next s = wrap<u32>(max(mixed, x) + (mixed == x@2 ? 5 : s))
      emit y = mixed`,
    );
    const folding = foldKernel(
      mixer,
      strategiesFor(mixer, 4).find(({ inBytes }) => inBytes)!,
      foldOptions(4),
    )!;
    const netlist = netlistOf(folding);
    check(mixer, netlist);
    expect(
      netlist.cells.filter(({ fn, lower }) => fn.kind === 'basic' && fn.op === 'add' && lower !== undefined),
    ).toEqual([]);
  });

  it('with an added operation, which the lanes share', () => {
    const architecture = { ...ARAM, operations: { xtime: { behaviour: 'a << 1 ^ bit(a, 7) * 27', delay: 1.2 } } };
    const kernel = looping(
      'in x: u8[8], out z: u8[8]',
      'emit z = [for n in 0..8: wrap<u8>(2 * x[n]) ^ (x[n] > 127 ? 27 : 0)]',
    );
    const { netlist, interval } = mapped(kernel, { architecture, stepCycles: 8 });
    expect([netlist.cells.filter(({ fn }) => fn.kind === 'basic' && fn.added).length, interval]).toEqual([1, 8]);
  });

  it('where the user asks for a rate or an area', () => {
    expect(mapped(filter(4), { stepCycles: 4 })).toMatchObject({ multiplier: 4, interval: 4 });
    const { netlist, interval } = mapped(filter(4), { maxArea: 50 });
    expect(netlist.cells.length).toBeLessThanOrEqual(50);
    expect(interval).toBe(2);
  });
});

describe('an item of more than 16 bytes', () => {
  it.each([
    ['of a prime size', 'in x: u8[17], out y: u8[17]', 'emit y = [for k in 0..17: x[16 - k]]'],
    ['whose fields straddle its parts', 'in x: s13[11], out y: s20[7]', 'emit y = [for k in 0..7: x[k] - x[k + 4]]'],
    [
      'that is emitted in some steps',
      'in x: u8, out y: u8[18]',
      'emit y = [for k in 0..18: delay(x, k % 3)] when x > 99',
    ],
  ])('%s passes in parts', (_, ports, body) => {
    mapped(looping(ports, body));
  });

  it('stays in view until it is taken', () => {
    mapped(
      kernelOf(
        'kernel k(in x: u16[9], out y: u16) { loop i in 0..4 { let item = x  loop j in 0..3 { emit y = item[4 * j] } } }',
      ),
    );
  });
});

describe('random kernels do the same however they are folded', () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('seed %i', (seed) => {
    const given = randomKernel(seed, { size: [3, 8, 12][seed % 3] });
    const kernel = kernelOf(given.source);
    const lanes = 2 + (seed % 4);
    const foldings = strategiesFor(kernel, lanes).flatMap(
      (strategy) => foldKernel(kernel, strategy, foldOptions(lanes)) ?? [],
    );
    check(kernel, netlistOf(foldings[seed % foldings.length]), given);
  });
});

describe('an array that lacks a kind of cell', () => {
  const envelope = looping(
    'in x: s8, out y: u8',
    'state level: u8 = 0  next level = max(sat<u8>(2 * abs(x)), level - (level >> 2))  emit y = next level',
  );
  const twice = looping('in x: s8, out y: s16', 'emit y = x * x@3  emit y = x@20');

  it.each([['B'], ['BX'], ['BR'], ['BMM', 'BMM']])('maps kernels onto tiles of %s', (...tile) => {
    const architecture = { ...ARAM, name: 'plain', tile, repeats: { x: 8, y: 12, mirror: true } };
    for (const kernel of [envelope, twice]) {
      const kinds = new Set(mapped(kernel, { architecture }).netlist.cells.map(({ fn }) => fn.kind));
      const letters = { basic: 'B', multiplier: 'X', register: 'R', memory: 'M' };
      expect([...kinds].filter((kind) => !tile[0].includes(letters[kind]))).toEqual([]);
    }
  });
});
