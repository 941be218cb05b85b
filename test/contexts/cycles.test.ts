import { expect, test } from 'vitest';
import { loadArchitecture, loadImage, mergeReports, openMachine } from '../../contexts/index.js';
import type { KernelHandle, LaunchEvent, LaunchOptions, Machine } from '../../contexts/index.js';
import { sourceFile } from '../workspace.js';

const [SWITCH, LAUNCH, EXTERNAL_MEMORY, WHOLE_CELL] = [32, 15, 75, 64];

const PROGRAM = `
table squares: u8[256] = [for i in 0..256: i * i % 251]
table cubes: u8[256] = [for i in 0..256: i * i * i % 251]
buffer tally: u8[256]

kernel add(in x: u8, out y: u9, param k: u8 = 1) { loop i in 0..8 { emit y = x + k } }
kernel total(in x: u40, result r: u40) { result r = x }
kernel copy() { loop i in 0..8 { store<4>(4096 + 4 * i, load<4>(4 * i)) } }
kernel square(in x: u8, out y: u8) { emit y = squares[x] }
kernel cube(in x: u8, out y: u8) { emit y = cubes[x] }
kernel count(in x: u8) { tally[x] = wrap<u8>(tally[x] + 1) }
`;

/** One memory cell, so that every table and buffer displaces the others. */
const CRAMPED = {
  ...loadArchitecture('aram'),
  name: 'cramped',
  tile: ['BBBBBBBB', 'BRBBBBRB', 'BBBBBBBB', 'BBBMMBBB', 'BBBMMBBB', 'BRBBBBRB', 'BBBBBBBB', 'BRBBBBRB'],
  repeats: { x: 1, y: 1, mirror: false },
};

function overheadOf(machine: Machine, name: string, options: LaunchOptions = { inputs: { x: [3] } }): number {
  const overhead = (kernel: KernelHandle) => machine.report().contexts[machine.kernels.indexOf(kernel)].overheadCycles;
  const kernel = machine.kernel(name);
  const before = overhead(kernel);
  kernel.launch(options);
  return overhead(kernel) - before;
}

test('parameters ride along with a switch, and otherwise cost a cycle when they change', async () => {
  const machine = await openMachine(sourceFile(PROGRAM));
  const add = (k: number) => overheadOf(machine, 'add', { params: { k }, inputs: { x: [] } });
  expect([add(1), add(1), add(2)]).toEqual([SWITCH + LAUNCH, LAUNCH, LAUNCH + 1]);
  expect(overheadOf(machine, 'total')).toBe(SWITCH + LAUNCH + Math.ceil(5 / 4));
  expect(add(3)).toBe(SWITCH + LAUNCH);
});

test('external memory costs more to launch, and a launch is active for its steps and its pipeline', async () => {
  const machine = await openMachine(sourceFile(PROGRAM));
  expect(overheadOf(machine, 'copy', {})).toBe(SWITCH + LAUNCH + EXTERNAL_MEMORY);
  const { activeCycles, interval, latency } = machine.report().contexts[2];
  expect(activeCycles).toBe(7 * interval + latency + 1);
});

test.each(['jit', 'step'] as const)('each further word that a cycle needs is one stall, on %s', async (engine) => {
  const source = `
    kernel put(in x: u32, param at: u24) { loop i in 0..7 { store<4>(wrap<u24>(at + 8 * i), x) } }
    kernel get(in at: u24, out y: u32, param count: u8 = len(at)) { loop i in 0..count { emit y = load<4>(at) } }
    kernel spread(in x: u8, out y: u8[9]) { loop i in 0..5 { emit y = [for k in 0..9: x] } }`;
  const events: LaunchEvent[] = [];
  const machine = await openMachine({ source, engine, onLaunch: (event) => events.push(event) });
  for (const at of [64, 65]) machine.kernel('put').launch({ params: { at }, inputs: { x: [] } });
  machine.kernel('get').launch({ inputs: { at: [0, 1, 4, 6, 7, 8] } });
  machine.kernel('spread').launch({ inputs: { x: [] } });
  // No store straddles two words, and then all seven do; three loads do; five items take three words each.
  expect(events.map(({ stallCycles }) => stallCycles)).toEqual([0, 7, 3, 5 * 2]);
  const switched = [events[0], events[2], events[3]].map(({ overheadCycles }) => overheadCycles - SWITCH - LAUNCH);
  expect(switched, 'stores and loads each cost more to launch').toEqual([EXTERNAL_MEMORY, EXTERNAL_MEMORY, 0]);
  const { contexts, cycles } = machine.report();
  expect(contexts.map(({ stallCycles }) => stallCycles)).toEqual([7, 3, 10]);
  expect(contexts.map(({ launches, switches }) => `${launches} ${switches}`)).toEqual(['2 1', '1 1', '1 1']);
  expect(cycles - contexts.reduce((sum, own) => sum + own.activeCycles + own.overheadCycles, 0)).toBe(20);
});

test('a launch that is stopped at its limit still counts', async () => {
  const machine = await openMachine({ source: 'kernel wait(in go: bool) { loop { until go } }' });
  expect(() => machine.kernel('wait').launch({ inputs: { go: [] }, maxCycles: 1000 })).toThrow('still running');
  expect([machine.cycles, machine.report().cycles]).toEqual([SWITCH + LAUNCH + 1000, SWITCH + LAUNCH + 1000]);
});

test("the host's work costs a cycle for each four bytes that it copies, and for each byte of anything else", async () => {
  const machine = await openMachine(sourceFile(PROGRAM));
  machine.charge('copy', 9);
  machine.charge('process', 9);
  expect(machine.report()).toMatchObject({ cycles: 3 + 9, hostWorkCycles: 3 + 9, hostTransferCycles: 0 });
  expect(machine.report([machine.tally(), machine.tally()])).toMatchObject({ cycles: 24, hostWorkCycles: 24 });
  for (const bytes of [-1, 0.5, NaN]) expect(() => machine.charge('copy', bytes)).toThrow(`cannot copy ${bytes} bytes`);
  expect(() => machine.charge('gather' as never, 1)).toThrow('choose from copy, process');
});

test('a table is loaded once if it has a cell to itself', async () => {
  const machine = await openMachine(sourceFile(PROGRAM));
  const costs = ['square', 'cube', 'square', 'cube'].map((name) => overheadOf(machine, name) - SWITCH - LAUNCH);
  expect(costs).toEqual([WHOLE_CELL, WHOLE_CELL, 0, 0]);
});

test('tables and buffers that share a cell are reloaded, and a changed buffer is saved first', async () => {
  const machine = await openMachine(sourceFile(PROGRAM), { arch: CRAMPED });
  const order = ['square', 'cube', 'count', 'square', 'count'];
  const cells = order.map((name) => (overheadOf(machine, name) - SWITCH - LAUNCH) / WHOLE_CELL);
  expect(cells).toEqual([1, 1, 1, 2, 1]);
  expect(machine.kernel('cube').launch({ inputs: { x: [7] } }).outputs.y).toEqual([343 % 251]);
  expect(machine.buffer('tally').read(2, 3)).toEqual([0, 2, 0]);
});

test("the host's transfers cost a cycle for each four bytes, and the total is the sum of its parts", async () => {
  const events: LaunchEvent[] = [];
  const machine = await openMachine(sourceFile(PROGRAM), { onLaunch: (event) => events.push(event) });
  const { cycles } = machine.kernel('count').launch({ inputs: { x: [0] } });
  machine.buffer('tally').write([1, 2, 3, 4, 5]);
  machine.buffer('tally').read();
  machine.kernel('copy').launch();
  const report = machine.report();
  expect(report.hostTransferCycles).toBe(2 + WHOLE_CELL);
  expect(events.map(({ start }) => start)).toEqual([0, cycles + report.hostTransferCycles]);
  const parts = report.contexts.flatMap((context) => [
    context.activeCycles,
    context.stallCycles,
    context.overheadCycles,
  ]);
  expect(report.cycles).toBe(parts.reduce((sum, part) => sum + part, report.hostTransferCycles));
});

test('work divided among machines costs what it does on one that is unloaded between the parts', async () => {
  const image = await loadImage(sourceFile(PROGRAM));
  const [whole, ...parts] = [await openMachine(image), await openMachine(image), await openMachine(image)];
  for (const part of parts) {
    whole.unload();
    for (const machine of [whole, part]) for (const name of ['count', 'square', 'count']) overheadOf(machine, name);
  }
  const merged = mergeReports(parts.map((part) => part.report()));
  expect(parts[0].report(parts.map((part) => part.tally()))).toEqual(merged);
  expect(() => parts[0].report([[1, 2, 3]])).toThrow('tallies of the same program');
  expect([merged.cycles, merged.contexts]).toEqual([whole.cycles, whole.report().contexts]);
  expect(whole.buffer('tally').read(3, 1)).toEqual([4]);
});

test('traced cycles are timed with their stalls', async () => {
  const times: number[] = [];
  const source = 'kernel k(out y: u64) { loop i in 0..3 { emit y = i } }';
  const machine = await openMachine({ source, onCycle: (_, time) => times.push(time) });
  machine.kernel('k').launch();
  // The last three cycles each put two words on the bus.
  expect([times[0], ...times.slice(-3)]).toEqual([SWITCH + LAUNCH, ...[6, 4, 2].map((left) => machine.cycles - left)]);
});

test("a run is timed at the array's clock, or at the routed one if that is lower", async () => {
  const source = 'kernel k(in x: u8, out y: u16) { emit y = x * x }';
  const reportAt = async (clockMHz: number) =>
    (await openMachine({ source, arch: { ...loadArchitecture('aram'), clockMHz }, clockMHz: 50 })).report();
  const [slow, fast] = [await reportAt(20), await reportAt(5000)];
  expect([slow.clockMHz, fast.clockMHz]).toEqual([20, fast.fmaxMHz]);
});

test('each byte of a new parameter and of a buffer entry is paid for, and what the host writes is saved', async () => {
  const source = `buffer wide: u16[8]
    kernel mask(in x: u64, out y: u64, param k: u64) { emit y = x & k }
    kernel read(in x: u3, out y: u16) { emit y = wide[x] }`;
  const machine = await openMachine({ source });
  const mask = (k: bigint) => overheadOf(machine, 'mask', { params: { k }, inputs: { x: [] } });
  expect([mask(0n), mask(2n ** 64n - 1n)]).toEqual([SWITCH + LAUNCH, LAUNCH + 8 / 4]);

  const cramped = await openMachine(sourceFile(`${PROGRAM}kernel peek(in x: u8, out y: u8) { emit y = tally[x] }`), {
    arch: CRAMPED,
  });
  overheadOf(cramped, 'peek');
  cramped.buffer('tally').write([9], 3);
  expect(overheadOf(cramped, 'square') - SWITCH - LAUNCH).toBe(2 * WHOLE_CELL);
  expect(cramped.kernel('peek').launch({ inputs: { x: [3] } }).outputs.y).toEqual([9]);

  overheadOf(machine, 'read');
  machine.buffer('wide').write([1, 2, 3, 4, 5]);
  expect(machine.report().hostTransferCycles, 'five bytes in each of two cells').toBe(2 + 2);
});
