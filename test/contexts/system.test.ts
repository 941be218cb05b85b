/** A system round a whole machine. The times were worked out on paper. */
import { beforeAll, describe, expect, test } from 'vitest';
import { loadImage, loadSystem, mergeReports, openMachine } from '../../contexts/index.js';
import type { Image, LaunchEvent, Machine, MachineOptions, MemoryEvent, SystemFile } from '../../contexts/index.js';
import { arac, workspace } from '../workspace.js';

const SOURCE = `
kernel copy(param from: u24 = 0) { loop i in 0..40 { store<4>(4096 + 4 * i, load<4>(wrap<u24>(from + 4 * i))) } }
kernel echo(in x: u8, out y: u8) { loop i in 0..100 { emit y = x } }`;
const [SWITCH, LAUNCH] = [32, 15];
/** The array goes on loading in the two cycles that its last word takes to arrive. */
const [READS, WRITES] = [42, 40];

let image: Image;
beforeAll(async () => void (image = await loadImage({ source: SOURCE })));

function copied(machine: Machine, from = 0) {
  machine.memory.set(Uint8Array.from({ length: 200 }, (_, at) => 7 * at));
  machine.kernel('copy').launch({ params: { from } });
  return { ...machine.report(), emulator: undefined, bytes: [...machine.memory.subarray(4096, 4096 + 160)] };
}

describe('memory', () => {
  test('`ideal` adds nothing, and counts the words', async () => {
    expect(copied(await openMachine(image), 1)).toMatchObject({
      system: 'ideal',
      hostCycles: 0,
      memory: {
        words: 2 * READS + WRITES,
        accesses: 2 * READS + WRITES,
        hits: 0,
        misses: 0,
        stallCycles: 0,
        bus: { efficiency: 1 },
      },
    });
  });

  test('each read waits for the latency', async () => {
    const ideal = copied(await openMachine(image));
    const slow = copied(await openMachine(image, { system: { bus: { latency: 6 } } }));
    expect([slow.cycles - ideal.cycles, slow.memory.stalls.latency]).toEqual([6 * READS, 6 * READS]);
  });

  test.each<SystemFile>([
    { extends: 'embedded' },
    { extends: 'embedded', cache: { refill: 'reload-buffer', block: { x: 8, y: 2, sets: 1, ways: 2 } } },
    { extends: 'embedded', cache: { block: { lookup: 'assisted' } } },
    { extends: 'embedded', bus: { kind: 'guarded' }, cache: { kind: 'none' } },
    { extends: 'embedded', cache: { kind: 'window' }, regions: [{ address: 0, shape: [8, 32] }] },
    { extends: 'embedded', cache: { kind: 'epzs' }, regions: [{ address: 0, shape: [8, 32] }] },
  ])('changes cycles by just what it reports, and no value, however it is run: %j', async (system) => {
    const run = async (options: MachineOptions) => copied(await openMachine(image, options), 3);
    const [ideal, timed] = [await run({}), await run({ system })];
    expect(await run({ system, engine: 'step' })).toEqual(timed);
    expect(await run({ system, onMemory: () => {} })).toEqual(timed);
    expect(timed.bytes).toEqual(ideal.bytes);
    expect(timed.memory.stallCycles).toBeGreaterThan(0);
    const trueSwitch = Math.ceil(28_750 / 512);
    expect(timed.cycles).toBe(ideal.cycles + timed.hostCycles + timed.memory.stallCycles + trueSwitch - SWITCH);
  });

  test('the cache keeps its blocks only for a host that has described memory', async () => {
    const machine = await openMachine(image, { system: 'embedded' });
    const missesAfter = (step: () => void) => {
      const before = machine.report().memory.misses;
      step();
      machine.kernel('copy').run();
      return machine.report().memory.misses - before;
    };
    const [nothing, describe] = [() => {}, () => machine.describeMemory([])];
    const steps = [nothing, nothing, describe, describe, () => machine.invalidateCache(), () => machine.unload()];
    // Lines of 128 bytes: two to read and two to write.
    expect(steps.map(missesAfter)).toEqual([4, 4, 4, 0, 4, 4]);
  });

  test('a bus counts its periods, and reports add up', async () => {
    const machine = await openMachine(image, { system: 'embedded' });
    machine.kernel('copy').run();
    const { memory } = mergeReports([machine.report(), machine.report()]);
    // Twice: four lines in and two out, of 16 periods each.
    expect(memory).toMatchObject({ words: 384, hits: 2 * (READS + WRITES - 4), misses: 8, writeBacks: 4 });
    expect(memory.bus.periods).toEqual({ address: 12, turnaround: 8, data: 192, release: 12 });
    expect([memory.bus.efficiency, memory.bus.busyCycles]).toEqual([192 / 224, 224 + 8 * 4]);
  });

  test("a C function's arrays describe themselves", async () => {
    const source =
      'void turn(const short a[40][50], short b[50][40]) { for (int i = 0; i < 40; i++) b[7][i] = a[i][7]; }';
    const events: MemoryEvent[] = [];
    const machine = await openMachine({ source, name: 'turn.c' }, { onMemory: (event) => events.push(event) });
    machine.kernel('turn').launch();
    const shapes = events.flatMap((event) => (event.kind === 'empty' ? event.regions.map(({ shape }) => shape) : []));
    expect(shapes).toEqual([
      [40, 100],
      [50, 80],
    ]);
  });
});

describe('the host', () => {
  /** A number is that many jobs. Gives when each launch starts, the host's part of the cycles, and a launch's length. */
  async function timeline(queue: number, ...script: (number | 'run' | 'read')[]) {
    const events: LaunchEvent[] = [];
    const system = { host: { launch: 10, job: 1, queue } };
    const machine = await openMachine(image, { system, onLaunch: (event) => events.push(event) });
    const echo = machine.kernel('echo');
    for (const step of script) {
      if (step === 'run') echo.run();
      else if (step === 'read') void echo.output('y').byteLength;
      else machine.charge('job', step);
    }
    return {
      starts: events.map(({ start }) => start),
      waits: machine.report().hostCycles,
      length: LAUNCH + events[0].activeCycles,
    };
  }

  test('prepares a launch while the one before runs', async () => {
    const { starts, waits, length } = await timeline(1, 5, 'run', 50, 'run');
    expect([starts, waits]).toEqual([[15, 15 + SWITCH + length], 15]);
  });

  test.each([
    ['reads its output', 1, ['run', 'read', 50, 'run']],
    ['has no queue', 0, ['run', 'run']],
  ] as const)('waits for a launch if it %s', async (_, queue, script) => {
    const { starts, waits, length } = await timeline(queue, ...script);
    const second = queue === 0 ? 10 : 60;
    expect([starts, waits]).toEqual([[10, 10 + SWITCH + length + second], 10 + second]);
  });

  test('holds the array up only by what outlasts a launch', async () => {
    const { starts, waits, length } = await timeline(1, 'run', 500, 'run');
    expect([starts, waits]).toEqual([[10, 520], 520 - SWITCH - length]);
  });

  test('counts the items of a stream as jobs, and fields, in any system', async () => {
    const machine = await openMachine(image);
    machine.kernel('echo').input('x').countAsJobs();
    machine.charge('field', 3);
    machine.kernel('echo').launch({ inputs: { x: [1, 2, 3, 4] } });
    expect(machine.report()).toMatchObject({ hostCycles: 0, host: { fields: 3, jobs: 4, busyCycles: 0 } });
    expect(() => machine.charge('job', -1)).toThrow('the host cannot produce -1 jobs');
  });
});

describe('side by side', () => {
  let stages: Image;
  beforeAll(async () => {
    stages = await loadImage({ source: `const SIDE_BY_SIDE = true${SOURCE}` }, { arch: 'aram-x2' });
  });

  test('a launch that has no company costs the same in an overlap', async () => {
    const [alone, overlapped] = await Promise.all([0, 1].map(() => openMachine(stages, { system: 'embedded' })));
    overlapped.overlap();
    copied(overlapped, 3);
    overlapped.wait();
    const { cycles, memory, hostCycles } = copied(alone, 3);
    expect(overlapped.report()).toMatchObject({ cycles, memory, hostCycles });
  });

  test('stages take turns for the host', async () => {
    const starts: number[] = [];
    const machine = await openMachine(stages, {
      system: { host: { launch: 10 } },
      onLaunch: ({ start }) => starts.push(start),
    });
    machine.overlap();
    for (const kernel of machine.kernels) kernel.run();
    machine.wait();
    expect([starts.sort(), machine.report().hostCycles]).toEqual([[10, 20], 20]);
  });
});

describe('a system file', () => {
  test('is a printed preset, or changes to one, under a name of its own', async () => {
    const files = workspace();
    expect(loadSystem(files.write('same.json', (await arac('system', 'embedded')).stdout))).toEqual(
      loadSystem('embedded'),
    );
    const edited = loadSystem(
      files.write('slow.json', '// Slower.\n{ "extends": "embedded", "bus": { "latency": 9 }, }'),
    );
    expect(edited).toMatchObject({ name: 'embedded+edited', bus: { latency: 9, words: 2 } });
  });

  test.each([
    ['{ "version": 2 }', 'version: this release reads version 1 only'],
    ['{ "extends": "soc" }', 'extends: "soc" is not a preset'],
    ['{ "bus": { "speed": 1 } }', 'bus: Unrecognized key: "speed"'],
    ['{ "cache": { "block": { "x": 24 } } }', 'cache.block.x: expected a power of two'],
    ['{ "cache": { "block": { "x": 4096 } } }', 'a block has 32768 bytes, and the limit is 16384'],
    [
      '{ "regions": [{ "address": 0, "shape": [4, 4] }, { "address": 15, "shape": [1] }] }',
      'regions[1]: it overlaps regions[0]',
    ],
    ['{ "regions": [{ "address": 1, "shape": [4096, 4096] }] }', 'regions[0]: it runs past the 16 MB'],
  ])('%s is refused before anything is compiled', async (text, message) => {
    const { code, stderr } = await arac('run', 'missing.ara', '--system', workspace().write('bad.json', text));
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});
