import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { encodeImage, loadImage, openMachine } from '../../contexts/index.js';
import type { EngineName, Image, LaunchEvent } from '../../contexts/index.js';
import { arbitrate, type QueuedLaunch } from '../../contexts/runtime/stages/arbiter.js';
import { decode, deviceOf, packDemand } from '../../fabric/index.js';
import { Random } from '../../mapper/layout/random.js';

const BUSES = { memoryWords: 2, hostWords: 2 };

function launch(stage: number, demands: number[], rest: Partial<QueuedLaunch> = {}): QueuedLaunch {
  return { stage, after: [], lead: 0, tail: 0, stallCycles: 0, demand: Uint32Array.from(demands), ...rest };
}

describe('the arbiter', () => {
  it('stalls a lone launch as the fabric does', () => {
    const alone = launch(0, [packDemand(3, 0, 0), 0, packDemand(1, 9, 17)], { lead: 47, tail: 1 });
    expect([arbitrate([alone], BUSES), alone.stallCycles]).toEqual([47 + 2 + 1 + 3 + 1, 3]);
  });

  it('lets launches overlap freely while the buses keep up, and moves no more than they carry', () => {
    const reading = (stage: number) => launch(stage, Array(60).fill(packDemand(1, 0, 0)));
    expect(arbitrate([reading(0), reading(1)], BUSES)).toBe(60);
    const three = [reading(0), reading(1), reading(2)];
    expect(arbitrate(three, BUSES)).toBe(90);
    // Each is passed over in every third cycle, and one of them ends a cycle before its last turn to wait.
    expect(three.map(({ stallCycles }) => stallCycles).sort()).toEqual([29, 30, 30]);
  });

  it('starts a launch only when its stage is free and those that it follows have ended', () => {
    const first = launch(0, Array(10).fill(0), { lead: 5 });
    const [second, follower] = [launch(0, [0]), launch(1, [0, 0], { after: [first] })];
    expect(arbitrate([first, second, follower], BUSES)).toBe(17);
    expect([second.start, follower.start]).toEqual([15, 15]);
  });

  it('gives the same times in its fast stretches as cycle by cycle, which a memory model forces', () => {
    const instant = { begin: (now: number) => now, word: (now: number) => now, end: (now: number) => now };
    const timesOf = (seed: number, traffic?: QueuedLaunch['traffic']) => {
      const random = new Random(seed);
      const demand = () => packDemand(random.below(3), random.pick([0, 0, 1, 9]), random.pick([0, 0, 4, 5]));
      const launches: QueuedLaunch[] = [];
      while (launches.length < 30) {
        const after = launches.filter(() => random.chance(0.03));
        const rest = { after, traffic, lead: random.below(20), tail: random.below(3) };
        launches.push(launch(random.below(4), Array.from({ length: 1 + random.below(50) }, demand), rest));
      }
      arbitrate(launches, BUSES);
      return launches.map(({ start, end, stallCycles }) => [start, end, stallCycles]);
    };
    for (let seed = 1; seed <= 30; seed++) expect(timesOf(seed)).toEqual(timesOf(seed, instant));
  });
});

describe('a program that lies side by side', () => {
  let image: Image;
  beforeAll(async () => {
    const file = join(mkdtempSync(join(tmpdir(), 'arac-stages-')), 'pair.ara');
    writeFileSync(
      file,
      `const SIDE_BY_SIDE = true
      buffer line: u8[200]
      kernel fill(in x: u8) { loop i in 0..200 { line[i] = x } }
      kernel mirror(out y: u8) { loop i in 0..200 { emit y = line[199 - i] } }`,
    );
    image = decodeImage(encodeImage(await loadImage(file, { arch: 'aram-x2' })));
  });

  async function run(engine: EngineName, doubled: boolean) {
    const events: LaunchEvent[] = [];
    const machine = await openMachine(image, { engine, onLaunch: (event) => events.push(event) });
    machine.overlap();
    for (let batch = 0; batch < 6; batch++) {
      const x = Array.from({ length: 200 }, (_, i) => (i * (batch + 3)) % 256);
      machine.useCopy(doubled && batch % 2 ? 1 : 0);
      machine.kernel('fill').launch({ inputs: { x } });
      expect(machine.kernel('mirror').launch().outputs.y).toEqual(x.toReversed());
    }
    machine.wait();
    const own = events.reduce((sum, event) => sum + event.activeCycles + event.stallCycles + event.overheadCycles, 0);
    return { cycles: machine.cycles, own };
  }

  it('keeps each configuration on its own sites, and a stage clear of the next one’s other copy', () => {
    const device = deviceOf(image.architecture);
    for (const { bits, sites } of [...image.contexts, ...image.twins]) {
      const { cells, switches } = decode(device, bits);
      const used = [
        ...[...cells.keys()].flatMap((cell) => device.cells[cell].sites),
        ...[...switches].map((id) => Math.floor(id / device.switchesPerSite)),
      ];
      expect(used.filter((site) => !sites!.includes(site))).toEqual([]);
    }
    expect(image.contexts[0].sites!.filter((site) => image.twins[1].sites!.includes(site))).toEqual([]);
  });

  it('overlaps its stages only when they use different copies, alike on both engines', async () => {
    const [single, doubled] = [await run('jit', false), await run('jit', true)];
    expect(single.cycles).toBe(single.own);
    expect(doubled.cycles).toBeLessThan(0.65 * doubled.own);
    expect(await run('step', true)).toEqual(doubled);
    await run('dataflow', true);
  });
});

describe('launches that overlap', () => {
  const source = `const SIDE_BY_SIDE = true
    kernel vld(in x: u8, out tokens: u8) { loop i in 0..100 { emit tokens = x } }
    kernel iq(in tokens: u8, out y: u8) { loop i in 0..30 { emit y = tokens } }
    kernel put(in x: u64, param at: u24) { loop i in 0..50 { store<4>(wrap<u24>(at + 4 * i), wrap<u32>(x) ^ (x >> 32)) } }
    kernel get(out y: u8) { loop i in 0..40 { emit y = load<1>(i) } }
    kernel clear(out y: u8[9], result last: u8) {
      loop i in 0..20 { store<1>(i, 0)  emit y = [for k in 0..9: i]  result last = i }
    }`;
  const costOf = (event: LaunchEvent) => event.overheadCycles + event.activeCycles + event.stallCycles;

  async function overlapped(...script: string[]) {
    const events: LaunchEvent[] = [];
    const machine = await openMachine({ source, arch: 'aram-x2', onLaunch: (event) => events.push(event) });
    machine.kernel('put').param('at').set(1);
    machine.overlap();
    for (const name of script) {
      if (name === 'then') machine.after(machine.mark());
      else if (name === 'again') machine.overlap();
      else machine.kernel(name).run();
    }
    machine.wait();
    return { machine, starts: events.map(({ start }) => start), costs: events.map(costOf), events };
  }

  it('start together, and take as long as the longest', async () => {
    const { machine, starts, costs } = await overlapped('vld', 'iq');
    expect([starts, machine.cycles]).toEqual([[0, 0], costs[0]]);
  });

  it('wait for the very launch that feeds them, and no later one', async () => {
    const { machine, starts, costs } = await overlapped('vld', 'then', 'vld', 'iq');
    expect(starts).toEqual([0, costs[0], costs[0]]);
    // The second launch of `vld` is the first without its switch.
    expect(machine.cycles).toBe(2 * costs[0] - 32);
  });

  it.each([
    ['put', 'get'],
    ['get', 'put'],
    ['clear', 'put'],
  ])('take turns where they could meet in external memory: %s, %s', async (...script) => {
    const { machine, starts, costs } = await overlapped(...script);
    expect([starts, machine.cycles]).toEqual([[0, costs[0]], costs[0] + costs[1]]);
  });

  it('count their own stalls and results once, and start after the overlap before', async () => {
    const { machine, starts, costs, events } = await overlapped('clear', 'again', 'iq');
    // Twenty items of three words on a bus of two; a switch, a launch with external memory, and one result.
    expect(events[0]).toMatchObject({ stallCycles: 20, overheadCycles: 32 + 15 + 75 + 1 });
    expect([starts, machine.cycles]).toEqual([[0, costs[0]], costs[0] + costs[1]]);
  });

  it('are charged the stalls that they cause each other', async () => {
    const alone = await overlapped('put');
    expect(alone.events[0].stallCycles).toBe(0);
    // `put` takes both words of the host's bus, and starts 75 cycles after `vld`, which needs one.
    const { machine, events } = await overlapped('vld', 'put');
    const stalls = machine.report().contexts.map(({ stallCycles }) => stallCycles);
    expect(stalls).toEqual([events[0].stallCycles, 0, events[1].stallCycles, 0, 0]);
    expect(stalls[0] + stalls[2]).not.toBe(0);
  });
});
