import { beforeAll, expect, test } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { encodeImage, loadArchitecture, loadImage, mergeReports, openMachine } from '../../contexts/index.js';
import type { Image, MachineOptions, RunReport } from '../../contexts/index.js';
import { unitEnergies } from '../../fabric/silicon/index.js';
import { Random } from '../fabric/random-context.js';
import { expectAllActivityTraced, expectPartsToSum, sum } from '../support/energy.js';
import { readWaveforms } from '../support/waveforms.js';
import { arac, workspace } from '../workspace.js';

const SOURCE = `kernel scale(in x: u8, out y: u16, param n: u16 = len(x)) {
  loop i in 0..n {
    let square = x * x@1
    emit y = square >> 1
  }
}
kernel copy() { loop i in 0..8 { store<4>(4096 + 4 * i, load<4>(4 * i)) } }`;

const random = new Random(1);
const NOISE = Array.from({ length: 3000 }, () => random.below(256));

let image: Image;
beforeAll(async () => {
  image = await loadImage({ source: SOURCE });
});

async function run(x: number[], options: MachineOptions = {}, program = image) {
  const machine = await openMachine(program, { energy: true, ...options });
  const { outputs } = machine.kernel('scale').launch({ inputs: { x } });
  machine.kernel('copy').launch();
  return { machine, outputs, report: machine.report() };
}

test('the engines agree exactly, traced or not, and counting changes no value and no cycle', async () => {
  const [jit, plain] = [await run(NOISE), await run(NOISE, { energy: false })];
  for (const options of [{ engine: 'step' }, { onCycle: () => {} }] as const) {
    expect((await run(NOISE, options)).report.energy).toEqual(jit.report.energy);
  }
  expect([jit.outputs, jit.report.contexts]).toEqual([plain.outputs, plain.report.contexts]);
  expect(Object.keys(plain.report)).not.toContain('energyNJ');
  expectPartsToSum(jit.report);
  expectAllActivityTraced(jit.report);
});

test('data decide the energy of cells and wires, and each line has its own', async () => {
  const [busy, still] = [(await run(NOISE)).report, (await run(NOISE.map(() => 0))).report];
  const [noise, zeros] = [busy.energy!, still.energy!];
  expect(noise.kinds.cells).toBeGreaterThan(3 * zeros.kinds.cells);
  expect(noise.kinds.wires).toBeGreaterThan(3 * zeros.kinds.wires);
  expect([noise.kinds.clock, noise.contexts[1]]).toEqual([zeros.kinds.clock, zeros.contexts[1]]);
  const [multiplying, counting] = ['let square = x * x@1', 'loop i in 0..n {'].map((text) =>
    [noise, zeros].map(({ lines }) => lines.find((line) => line.text === text)!.energyNJ),
  );
  expect(multiplying[0]).toBeGreaterThan(3 * multiplying[1]);
  expect(counting[0]).toBe(counting[1]);
});

test('frozen cycles are clocked, and the whole run leaks', async () => {
  const { contexts, cycles, clockMHz, energy } = (await run([1])).report;
  const { cells, activeCycles, stallCycles } = contexts[1];
  const { cellClock, leakageMW } = unitEnergies(image.architecture);
  const aCycle = sum(Object.entries(cells).map(([kind, count]) => count * cellClock[kind as 'basic']));
  expect(stallCycles).toBeGreaterThan(0);
  expect(energy!.contexts[1].kinds.clock).toBeCloseTo((aCycle * (activeCycles + stallCycles)) / 1000, 9);
  expect(energy!.kinds.leakage).toBeCloseTo(leakageMW * 1e-3 * (cycles / (clockMHz * 1e6)) * 1e9, 9);
});

test('a system prices the words of its bus and its cache', async () => {
  const energy = { externalWordPJ: 1000, cacheWordPJ: 1 };
  const { report } = await run([1], { system: { extends: 'embedded', energy } });
  const { words, hits, misses } = report.memory;
  expect(Math.min(words, hits + misses)).toBeGreaterThanOrEqual(8);
  expect(report.energy!.kinds.memory).toBeCloseTo(words + (hits + misses) / 1000, 9);
  expect(report.energy!.unpriced).toEqual(['the host']);
  expectPartsToSum(report);
  const ideal = (await run([1])).report.energy!;
  expect(report.energy!.contexts[1].toggles).toBe(ideal.contexts[1].toggles);
  expect(report.energy!.kinds.clock).toBeGreaterThan(ideal.kinds.clock);
});

test("machines' energies add up, by their tallies and by their reports", async () => {
  const parts = [await run(NOISE.slice(0, 50)), await run(NOISE.slice(50, 70))];
  const tallied = parts[0].machine.report(parts.map(({ machine }) => machine.tally()));
  for (const whole of [tallied, mergeReports(parts.map(({ report }) => report))]) {
    expect(whole.energyNJ).toBeCloseTo(sum(parts.map(({ report }) => report.energyNJ!)), 6);
    expectPartsToSum(whole);
  }
  expect(mergeReports([parts[0].report, (await run([1], { energy: false })).report]).energyNJ).toBeUndefined();
});

test('an image without debugging information has the same energy, and no lines', async () => {
  const bare = decodeImage(encodeImage({ ...image, debug: { sources: {}, contexts: [] } }));
  const { report } = await run(NOISE, {}, bare);
  expect([report.energyNJ, report.energy!.lines]).toEqual([(await run(NOISE)).report.energyNJ, []]);
  expectPartsToSum(report);
});

test('contexts side by side load only their own sites, and their twins have lines too', async () => {
  const source = `const SIDE_BY_SIDE = true
    buffer line: u8[20]
    kernel fill(in x: u8) { loop i in 0..20 { line[i] = x } }
    kernel mirror(out y: u8) { loop i in 0..20 { emit y = line[19 - i] } }`;
  const pair = await loadImage({ source }, { arch: 'aram-x2' });
  const machine = await openMachine(decodeImage(encodeImage(pair)), { energy: true });
  machine.overlap();
  for (const copy of [0, 1] as const) {
    machine.useCopy(copy);
    machine.kernel('fill').launch({ inputs: { x: NOISE.slice(0, 20) } });
    machine.kernel('mirror').launch();
  }
  machine.wait();
  const report = machine.report();
  expect(report.energy!.contexts.map(({ writes }) => writes)).toEqual([40, 0]);
  const wholeArray = (report.configurationBits * unitEnergies(loadArchitecture('aram-x2')).configurationBit) / 1000;
  // Four switches, each of about half the array.
  expect(report.energy!.kinds.configuration / wholeArray).toBeCloseTo(2, 0);
  expectPartsToSum(report);
  expectAllActivityTraced(report);
});

test('the toggles are those in the waveforms of the nets', async () => {
  const files = workspace();
  const [program, x] = [files.write('p.arx', encodeImage(image)), files.write('x.txt', NOISE.slice(0, 60).join('\n'))];
  const command = ['run', program, '--kernel', 'scale', '--in', `x=${x}`];
  const { energy } = JSON.parse((await arac(...command, '--energy', '--json')).stdout) as RunReport;
  await arac(...command, '--vcd', files.path('run.vcd'));
  const active = readWaveforms(files.read('run.vcd').toString()).filter((cycle) =>
    Object.keys(cycle).some((name) => name.endsWith('.active') && cycle[name] === 1),
  );
  const nets = Object.keys(active[0]).filter((name) => name.startsWith('nets.'));
  const ones = (value: number) => value.toString(2).replaceAll('0', '').length;
  const toggles = active.flatMap((cycle, at) => nets.map((net) => ones(cycle[net] ^ (active[at - 1]?.[net] ?? 0))));
  expect(sum(toggles)).toBeGreaterThan(1000);
  expect(energy!.contexts[0].toggles).toBe(sum(toggles));
  expect((await arac(...command, '--energy')).stdout).toMatch(/Energy: [\d.]+ nJ, or [\d.]+ mW: an estimate for /);
});

test('the dataflow engine is refused', async () => {
  await expect(run([1], { engine: 'dataflow' })).rejects.toThrow('the dataflow engine has no cells or wires');
  const { code, stderr } = await arac('run', 'examples/sad.ara', '--energy', '--engine', 'dataflow');
  expect([code, stderr]).toEqual([2, expect.stringContaining('--energy needs the jit or the step engine')]);
});
