/** The caches against the trace simulator, on seeded random traces. */
import { describe, expect, test } from 'vitest';
import { REFILL_POLICIES, type MemoryEvent, type Region } from '../../../fabric/system/index.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { upTo } from '../../media/hosted.js';
import { expectSimulated, replay, systemWith } from './trace-simulator-checks.js';
import { simulate } from './trace-simulator.js';

function drawn(seed: number, isAligned: boolean) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(limit * random());
  const pick = <T>(...choices: T[]) => choices[below(choices.length)];
  const bytes = (most: number) => (isAligned ? 4 * below(most / 4) : below(most));

  function regions(): Region[] {
    let end = 0;
    return upTo(pick(0, 1, 2, 3, 3, 4)).map(() => {
      const shape = [...pick([], [20], [13], [3, 6], [2, 3, 4]), 4 + bytes(60)];
      const address = end + pick(0, bytes(90));
      end = address + shape.reduce((a, b) => a * b);
      return { address, shape };
    });
  }

  /** A walk along rows and columns, with jumps. */
  function launch(described: readonly Region[]): MemoryEvent[] {
    let address = 0;
    const words = upTo(40).map((step) => {
      const { address: start, shape } = pick(...described, { address: 0, shape: [40, 64] });
      const jump = start + below(shape.reduce((a, b) => a * b));
      const pitch = shape.at(-1)!;
      address = step === 0 || random() < 0.15 ? jump : Math.abs(address + pick(0, 4, 4, -4, pitch, -pitch));
      return {
        kind: 'word',
        address: address & ~3,
        isWrite: random() < 0.25,
        time: 0,
        wait: 0,
        outcome: 'direct',
      } as const;
    });
    return [{ kind: 'begin' }, ...words, { kind: 'end' }];
  }

  const trace = upTo(2).flatMap((): MemoryEvent[] => {
    const described = regions();
    return [{ kind: 'empty', regions: described }, ...upTo(3).flatMap(() => launch(described))];
  });
  const [sets, ways] = [pick(1, 2, 8), pick(1, 2, 3, 4)];
  const extents = { x: pick(4, 8, 32), y: pick(1, 2, 8), z: pick(1, 1, 2), w: pick(1, 1, 2) };
  const block = { ...extents, sets, ways, replacement: pick('fifo', 'lru') as 'lru', lookup: pick(0, 17) };
  const window = { width: pick(4, 12, 32), height: pick(1, 5, 16), count: pick(1, 2, 3) };
  const epzs = { sets, ways, line: pick(4, 8, 16), size: pick(4, 16), margin: pick(0, 3, 4) };
  return { trace, block, window, epzs };
}

describe.each([
  ['whole words', true],
  ['any bytes', false],
])('with rows of %s', (_, isAligned) => {
  test.each(['block', 'window', 'epzs'] as const)(
    'the %s cache hits and moves the same, under every refill policy',
    (kind) => {
      const seen = { hit: 0, miss: 0, direct: 0 };
      for (const seed of upTo(30)) {
        const { trace, ...sections } = drawn(seed, isAligned);
        const systems = REFILL_POLICIES.map((refill) => systemWith({ kind, refill, ...sections }));
        const [first, ...others] = systems.map((system) => replay(trace, system));
        expectSimulated(first, trace, systems[0]);
        for (const other of others) expect(JSON.stringify(other)).toBe(JSON.stringify(first));
        for (const outcome of first.outcomes) seen[outcome]++;
      }
      expect(Math.min(seen.hit, seen.miss)).toBeGreaterThan(200);
    },
  );
});

test("the simulator's window slides by Braly's strips", () => {
  const at = (x: number, y: number) => ({ kind: 'word', address: 256 * y + x, isWrite: false }) as MemoryEvent;
  const { cache } = systemWith({ kind: 'window' });
  const trace: MemoryEvent[] = [{ kind: 'empty', regions: [{ address: 0, shape: [256, 256] }] }, at(0, 0), at(60, 63)];
  const [dx, dy] = [8, 3];
  expect(simulate([...trace, at(60 + dx, 63 + dy)], cache)).toMatchObject({
    outcomes: ['miss', 'hit', 'miss'],
    words: (64 * 64 + 64 * dx + 64 * dy - dx * dy) / 4,
  });
});
