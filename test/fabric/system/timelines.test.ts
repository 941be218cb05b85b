/** Every time here was worked out on paper, from the protocol and the policies. */
import { describe, expect, test } from 'vitest';
import { loadSystem, type SystemFile } from '../../../contexts/index.js';
import { packDemand, range, TAPE_ENABLED } from '../../../fabric/index.js';
import { cacheStorage, MemoryModel, Playhead, Port, REFILL_POLICIES } from '../../../fabric/system/index.js';

/** One read port and one write port. Each access comes in the cycle after the last, unless it names a later one. */
function bench(file: SystemFile) {
  const model = new MemoryModel(loadSystem(file));
  const ports = [new Port(false, 4), new Port(true, 4)];
  let next = 0;
  const move =
    (port: Port) =>
    (address: number, at = next) =>
      (next = model.word(at, address, port) + 1) - 1;
  const [read, write] = ports.map(move);
  model.begin(ports);
  return {
    model,
    ports,
    counts: model.counts,
    read,
    write,
    readAll: (addresses: number[]) => addresses.map((a) => read(a)),
  };
}

describe('the bus', () => {
  const sixAndOne = [0, 4, 8, 12, 16, 20, 100];

  test.each([
    ['auto-increment', [2, 3, 4, 5, 6, 7, 11], 2],
    ['four-word', [2, 3, 4, 5, 9, 10, 14], 3],
    ['guarded', [8, 11, 14, 17, 20, 23, 35], 2],
  ] as const)('%s reads six words in a row, and one elsewhere', (kind, times, readBursts) => {
    const { readAll, counts } = bench({ bus: { kind, periodCycles: 1 } });
    expect(readAll(sixAndOne)).toEqual(times);
    expect(counts.totals()).toMatchObject({ readBursts, readPeriods: 7 });
  });

  test('a write has no turnaround and no latency, and a read after it begins a burst', () => {
    const { read, write, counts } = bench({ bus: { kind: 'auto-increment', periodCycles: 1, latency: 5 } });
    expect([write(0), write(4), read(8), read(12)]).toEqual([1, 2, 11, 12]);
    expect(counts.totals()).toMatchObject({ busBusy: 1, latency: 8, wordNotReady: 0 });
  });

  test('a burst stops at a boundary', () => {
    const { readAll } = bench({ bus: { kind: 'auto-increment', periodCycles: 1, boundary: 64 } });
    expect(readAll([56, 60, 64])).toEqual([2, 3, 7]);
  });

  test('a wide bus brings its neighbours with a word', () => {
    const { readAll, counts } = bench({ bus: { kind: 'auto-increment', periodCycles: 4, words: 2 } });
    expect(readAll([0, 4, 8, 12])).toEqual([11, 12, 16, 17]);
    expect(counts.readPeriods).toBe(2);
  });

  test('on the ideal bus, every word waits for the latency alone', () => {
    expect(bench({ bus: { latency: 5 } }).readAll([0, 4, 4])).toEqual([5, 11, 17]);
  });
});

describe('a refill of 8 words, after a latency of 10', () => {
  const cached = (refill: (typeof REFILL_POLICIES)[number], ways: number, copyCycles = 1) =>
    bench({
      bus: { periodCycles: 1, latency: 10 },
      cache: { kind: 'block', refill, copyCycles, block: { x: 32, y: 1, sets: 1, ways } },
    });

  test.each([
    ['blocking', [17, 18, 19], { latency: 10, wordNotReady: 7 }],
    ['missed-word-first', [10, 18, 19], { latency: 10, arrayConflict: 7 }],
    ['reload-buffer', [10, 11, 17], { latency: 10, wordNotReady: 5 }],
    ['both-buffers', [10, 11, 17], { latency: 10, wordNotReady: 5 }],
    ['dual-port', [10, 11, 17], { latency: 10, wordNotReady: 5 }],
  ] as const)('%s: words 3, 4 and 2 of a clean miss', (refill, times, stalls) => {
    const { readAll, counts } = cached(refill, 2);
    expect(readAll([12, 16, 8])).toEqual(times);
    expect(counts.totals()).toMatchObject({ hits: 2, misses: 1, ...stalls });
  });

  test.each([
    ['blocking', [125, 143], { writeBack: 8, busBusy: 0 }],
    ['missed-word-first', [118, 136], { writeBack: 8, busBusy: 7 }],
    ['reload-buffer', [119, 137], { writeBack: 8, busBusy: 7, arrayConflict: 1 }],
    ['both-buffers', [110, 136], { writeBack: 8, busBusy: 7, arrayConflict: 0 }],
    ['dual-port', [110, 136], { writeBack: 8, busBusy: 7, arrayConflict: 0 }],
  ] as const)('%s: a dirty block is evicted, and read again at once', (refill, times, stalls) => {
    const { read, write, counts } = cached(refill, 1);
    write(0);
    expect([read(32, 100), read(0)]).toEqual(times);
    expect(counts.totals()).toMatchObject({ misses: 3, writeBacks: 1, writePeriods: 8, ...stalls });
  });

  test.each([
    ['both-buffers', [120, 140]],
    ['dual-port', [110, 111]],
  ] as const)('%s: with slow copies, a miss and then a hit on another block', (refill, times) => {
    const { read, write } = cached(refill, 2, 20);
    write(0);
    read(32, 40);
    expect([read(64, 100), read(32)]).toEqual(times);
  });

  test("another context's hits go on while a miss waits for the bus", () => {
    const { read } = cached('both-buffers', 3);
    read(0);
    // Two misses take the bus from 100 to 117, and from 118 to 135.
    expect([read(32, 100), read(64, 101), read(0, 102), read(60, 103)]).toEqual([110, 128, 102, 117]);
  });

  test('a launch ends when its dirty blocks are in memory, and they stay in the cache', () => {
    const { model, read, write, counts } = cached('both-buffers', 2);
    write(0);
    write(32, 40);
    expect([model.end(100), model.end(200)]).toEqual([116, 200]);
    expect(read(0, 300)).toBe(300);
    expect(counts.totals()).toMatchObject({ writeBacks: 2, writeBack: 16 });
  });
});

describe('the block cache', () => {
  const picture = [{ address: 1000, shape: [6, 20] }];
  const boxes = (block: object, bus: SystemFile['bus'] = {}) =>
    bench({ bus, regions: picture, cache: { kind: 'block', block: { x: 8, y: 4, ...block } } });

  test('fetches a box with a burst for each row', () => {
    const { read, counts } = boxes({}, { kind: 'auto-increment', periodCycles: 1, latency: 1 });
    // A row is address, turnaround, latency, two words and release.
    expect([read(1000), read(1064)]).toEqual([22, 23]);
    expect(counts.totals()).toMatchObject({ hits: 1, readBursts: 4, readPeriods: 8 });
  });

  test('fetches only the part of a box that the array has', () => {
    const { read, counts } = boxes({});
    read(1000 + 5 * 20 + 16);
    expect(counts.readPeriods).toBe(2);
  });

  test('makes a line of the same bytes where nothing is described', () => {
    const { readAll, counts } = boxes({});
    readAll([0, 28, 32]);
    expect(counts.totals()).toMatchObject({ hits: 1, misses: 2, readPeriods: 16 });
  });

  test('chooses a set by the sum of the Gray codes', () => {
    // The codes add up to 1, 1, 3 and 2 for (1, 0), (0, 1), (2, 0) and (1, 1).
    const [right, below, far, diagonal] = [1008, 1080, 1016, 1088];
    const missesOf = (a: number, b: number) => {
      const { readAll, counts } = boxes({ sets: 2, ways: 1 });
      readAll([a, b, a]);
      return counts.misses;
    };
    expect([missesOf(right, below), missesOf(right, far), missesOf(far, diagonal)]).toEqual([3, 3, 2]);
  });

  test.each([
    ['fifo', 4],
    ['lru', 3],
  ])('%s replacement', (replacement, misses) => {
    const { readAll, counts } = boxes({ sets: 1, ways: 2, replacement });
    readAll([0, 32, 0, 64, 0]);
    expect(counts.misses).toBe(misses);
  });

  test.each([
    ['host', [45, 46, 47, 93, 139]],
    ['assisted', [17, 18, 19, 37, 55]],
    ['macrocell', [2, 3, 4, 7, 10]],
  ])('pays for a look-up by the %s when the port moves to another block', (lookup, times) => {
    expect(boxes({ lookup }).readAll([1000, 1004, 1060, 1008, 1000])).toEqual(times);
  });

  test('takes boxes of three and four dimensions', () => {
    const block = { x: 4, y: 2, z: 2, w: 2 };
    const { readAll, counts } = bench({
      regions: [{ address: 0, shape: [3, 3, 3, 8] }],
      cache: { kind: 'block', block },
    });
    const at = (w: number, z: number, y: number, x: number) => 72 * w + 24 * z + 8 * y + x;
    readAll([at(1, 1, 1, 4), at(0, 0, 0, 4), at(0, 1, 0, 4)]);
    expect(counts.totals()).toMatchObject({ hits: 2, misses: 1, readPeriods: 8 });
    readAll([at(2, 0, 2, 0), at(2, 1, 2, 0)]);
    expect(counts.totals()).toMatchObject({ hits: 3, misses: 2, readPeriods: 10 });
  });
});

describe('the search caches', () => {
  const regions = [{ address: 0, shape: [256, 256] }];

  test('a window slides at the published price, on a bus of two pixels a cycle', () => {
    const { read, counts } = bench({ regions, bus: { periodCycles: 2 }, cache: { kind: 'window' } });
    const cyclesOf = (x: number, y: number, at: number) => read(256 * y + x, at) + 1 - at;
    const price = (dx: number, dy: number) => (64 * dx + 64 * dy - dx * dy) / 2;
    expect(cyclesOf(64, 64, 0)).toBe(price(64, 64));
    expect(cyclesOf(124, 127, 10_000)).toBe(1);
    expect(cyclesOf(132, 127, 20_000)).toBe(price(8, 0));
    expect(cyclesOf(60, 59, 30_000)).toBe(price(12, 5));
    expect(counts.totals()).toMatchObject({ hits: 1, misses: 3 });
  });

  test('far points do not evict near ones from the pair', () => {
    const epzs = { sets: 64, ways: 1, line: 8 };
    const { readAll, counts } = bench({ regions, cache: { kind: 'epzs', epzs } });
    const row = (...xs: number[]) => xs.map((x) => 256 * 100 + x);
    readAll(row(96, 160, 100));
    expect(counts.totals()).toMatchObject({ hits: 1, misses: 2 });
    readAll(row(112, 96, 164));
    expect(counts.totals()).toMatchObject({ hits: 2, misses: 4, readPeriods: 8 });
  });

  test.each(['window', 'epzs'] as const)('%s leaves writes, and memory with no rows, to the bus', (kind) => {
    const { read, write, counts } = bench({ regions, cache: { kind } });
    write(0);
    read(1 << 20);
    expect(counts.totals()).toMatchObject({ hits: 0, misses: 0, readPeriods: 1, writePeriods: 1 });
  });
});

test('a cycle takes its words in turn, while its streams move', () => {
  const { model, ports } = bench({ bus: { latency: 3 } });
  const on = (address: number) => address | TAPE_ENABLED;
  const records = [
    [packDemand(3, 0, 0), on(2), on(8)], // Reads end in cycles 3 and 7, and the write in 8.
    [packDemand(0, 8, 0), 0, 0], // 9 and 10
    [packDemand(1, 24, 0), on(0), 0], // The read ends in 14, and six words of a stream in 16.
  ];
  const ends = range(3).map((last) => {
    model.reset();
    const head = new Playhead(ports, { memoryWords: 1, hostWords: 1 });
    model.play(Object.assign(head, { tape: Int32Array.from(records.flat()), to: 3 * last + 3 }));
    return head.now;
  });
  expect(ends).toEqual([9, 11, 17]);
});

test('the storage of a cache', () => {
  // 32 blocks of 64 bytes. A tag is 18 bits of block, 2 of age, and valid and dirty.
  expect(cacheStorage(loadSystem({ cache: { kind: 'block' } }))).toEqual({ dataBits: 8 * 2048, tagBits: 32 * 22 });
  expect(cacheStorage(loadSystem())).toEqual({ dataBits: 0, tagBits: 0 });
});
