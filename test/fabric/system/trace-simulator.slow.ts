/** The caches against the trace simulator, on what real programs ask of memory. */
import { expect, test } from 'vitest';
import type { MachineOptions, RunReport } from '../../../contexts/index.js';
import { REFILL_POLICIES, type MemoryEvent } from '../../../fabric/system/index.js';
import { decodeVideo, openMotionEstimator, openProgram } from '../../../index.js';
import { pictureOf, waves } from '../../media/hosted.js';
import { expectSimulated, outcomesOf, replay, systemWith } from './trace-simulator-checks.js';

const pictureAt = (shift: number) => pictureOf(80, 48, (x, y) => waves(x + 3 * shift, y - 2 * shift));

const WORK: Record<string, (options: MachineOptions) => Promise<RunReport>> = {
  async 'motion compensation'(options) {
    const video = decodeVideo('samples/mpeg2-interlaced.mpg', { ...options, frames: 2 });
    for await (const frame of video) void frame;
    return video.report();
  },
  async glcm(options) {
    const program = await openProgram('builtin:glcm', options);
    program.apply({ x: pictureOf(40, 24, waves) }, { levels: 100 });
    return program.machine.report();
  },
  async 'a search'(options) {
    const estimator = await openMotionEstimator({ ...options, search: 'epzs', range: 8 });
    for (const shift of [0, 1]) estimator.add(pictureAt(shift) as Parameters<typeof estimator.add>[0]);
    return estimator.report();
  },
};

/** Small enough to evict. */
const CACHES = [
  { kind: 'block', block: { x: 8, y: 8, sets: 8, ways: 4, replacement: 'fifo' } },
  { kind: 'block', block: { x: 32, y: 2, sets: 4, ways: 2, replacement: 'lru', lookup: 'assisted' } },
  { kind: 'window', window: { width: 24, height: 20 } },
  { kind: 'epzs', epzs: { sets: 16, ways: 2 } },
] as const;

test.each(Object.keys(WORK))(
  '%s hits, misses and moves what the simulator says, under any refill policy',
  async (name) => {
    for (const cache of CACHES) {
      const [system, trace] = [systemWith(cache), [] as MemoryEvent[]];
      const { memory } = await WORK[name]({ system, onMemory: (event) => trace.push(event) });
      const found = { outcomes: outcomesOf(trace), words: memory.words, writeBacks: memory.writeBacks };
      expectSimulated(found, trace, system);
      const counted = ['hit', 'miss'].map((wanted) => found.outcomes.filter((outcome) => outcome === wanted).length);
      expect([memory.hits, memory.misses]).toEqual(counted);
      expect(Math.min(...counted)).toBeGreaterThan(50);
      expect((await WORK[name]({ system })).memory, 'without a trace').toEqual(memory);
      for (const refill of cache === CACHES[0] ? REFILL_POLICIES : []) {
        expect(JSON.stringify(replay(trace, systemWith({ ...cache, refill })))).toBe(JSON.stringify(found));
      }
    }
  },
);
