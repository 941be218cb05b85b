/**
 * A second account of the three caches, written from their publications and the manual. It shares no code with the
 * product, knows no time, and names everything by coordinates: it is slow, and plain enough to be checked by eye.
 */
import type { CacheSettings, MemoryEvent, Region } from '../../../fabric/system/index.js';

export interface Verdict {
  outcomes: ('hit' | 'miss' | 'direct')[];
  /** Over the bus, in both directions. */
  words: number;
  writeBacks: number;
}

/** Where a byte lies: its array, and its indices there, innermost first. */
interface Place {
  array: Region;
  at: number[];
  /** Memory that no region describes is one row from address 0, of which this is the piece between two regions. */
  gap?: [from: number, to: number];
}

interface Simulator {
  access(place: Place, isWrite: boolean): Verdict['outcomes'][number];
  begin?(): void;
  end?(): void;
}

const MEMORY: Region = { address: 0, shape: [2 ** 24] };
const product = (factors: readonly number[]) => factors.reduce((a, b) => a * b, 1);
const extentsOf = ({ shape }: Region) => shape.toReversed();

function placeOf(address: number, regions: readonly Region[]): Place {
  const endOf = (region: Region) => region.address + product(region.shape);
  const array = regions.find((region) => region.address <= address && address < endOf(region));
  if (array) {
    const extents = extentsOf(array);
    const at = extents.map(
      (extent, d) => Math.floor((address - array.address) / product(extents.slice(0, d))) % extent,
    );
    return { array, at };
  }
  const from = Math.max(0, ...regions.map(endOf).filter((end) => end <= address));
  const to = Math.min(2 ** 24, ...regions.map((region) => region.address).filter((start) => start > address));
  return { array: MEMORY, at: [address], gap: [from, to] };
}

/** The words whose first byte lies in a box of an array. */
function wordsIn({ array, gap }: Place, corner: number[], size: number[]): number[] {
  const extents = extentsOf(array);
  let addresses = [array.address];
  extents.forEach((extent, d) => {
    const indices = Array.from({ length: size[d] }, (_, k) => corner[d] + k).filter((i) => i >= 0 && i < extent);
    addresses = addresses.flatMap((address) => indices.map((i) => address + i * product(extents.slice(0, d))));
  });
  return addresses.filter((address) => address % 4 === 0 && (!gap || (gap[0] <= address && address < gap[1])));
}

/** Each set is a list of keys, the next victim first. */
class Sets {
  private readonly sets = new Map<number, string[]>();

  constructor(
    private readonly ways: number,
    private readonly isLru: boolean,
  ) {}

  touch(set: number, key: string): { isHit: boolean; victim?: string } {
    const held = this.sets.get(set) ?? [];
    const isHit = held.includes(key);
    const order = isHit && !this.isLru ? held : [...held.filter((other) => other !== key), key];
    this.sets.set(set, order.slice(-this.ways));
    return { isHit, victim: order.length > this.ways ? order[0] : undefined };
  }
}

/** Azevedo and Juurlink's. */
function blockCache({ block }: CacheSettings, verdict: Verdict): Simulator {
  const sets = new Sets(block.ways, block.replacement === 'lru');
  /** The words of each dirty block. */
  const dirty = new Map<string, () => number>();
  const writeBack = (key = '') => {
    verdict.words += dirty.get(key)?.() ?? 0;
    verdict.writeBacks += Number(dirty.delete(key));
  };
  return {
    access(place, isWrite) {
      const [given, last] = [[block.x, block.y, block.z, block.w], place.at.length - 1];
      const size = [...given.slice(0, last), product(given.slice(last))];
      const coordinates = place.at.map((index, d) => Math.floor(index / size[d]));
      const set = coordinates.reduce((sum, b) => sum + (b ^ (b >> 1)), 0) % block.sets;
      const key = `${place.gap ?? place.array.address}: ${coordinates}`;
      const corner = coordinates.map((b, d) => b * size[d]);
      const words = () => wordsIn(place, corner, size).length;
      const { isHit, victim } = sets.touch(set, key);
      writeBack(victim);
      if (!isHit) verdict.words += words();
      if (isWrite) dirty.set(key, words);
      return isHit ? 'hit' : 'miss';
    },
    end: () => [...dirty.keys()].forEach(writeBack),
  };
}

/** The search caches serve only reads of an array that has rows. */
function onlyReads(serve: (place: Place) => 'hit' | 'miss'): Simulator['access'] {
  return (place, isWrite) => (isWrite || place.at.length === 1 ? 'direct' : serve(place));
}

/** The same place, with the array's planes one below another. */
function asRows({ array: { address, shape }, at: [x, ...outer] }: Place): Place {
  const y = outer.reduceRight((row, index, d) => row * shape.at(-2 - d)! + index, 0);
  return { array: { address, shape: [product(shape.slice(0, -1)), shape.at(-1)!] }, at: [x, y] };
}

/** Braly's. */
function windowCache({ window: { width, height, count } }: CacheSettings, verdict: Verdict): Simulator {
  const followed = new Sets(count, true);
  const corners = new Map<number, number[]>();
  const size = [width, height];
  return {
    access: onlyReads((given) => {
      const place = asRows(given);
      const { array } = place;
      const at = [place.at[0] - (place.at[0] % 4), place.at[1]];
      const old = followed.touch(0, String(array.address)).isHit ? corners.get(array.address)! : undefined;
      const reach = [width - 4, height - 1];
      const corner = at.map((index, d) => (old ? Math.min(Math.max(old[d], index - reach[d]), index) : index));
      if (String(corner) === String(old)) return 'hit';
      const kept = new Set(old && wordsIn(place, old, size));
      verdict.words += wordsIn(place, corner, size).filter((word) => !kept.has(word)).length;
      corners.set(array.address, corner);
      return 'miss';
    }),
  };
}

/** Chang's. */
function pairOfCaches({ epzs: { sets, ways, line, size, margin } }: CacheSettings, verdict: Verdict): Simulator {
  const [near, far] = [new Sets(ways, true), new Sets(ways, true)];
  /** The first read of each array in this launch. */
  const origins = new Map<Region['address'], number[]>();
  return {
    begin: () => origins.clear(),
    access: onlyReads((place) => {
      const { array, at } = place;
      if (!origins.has(array.address)) origins.set(array.address, at);
      const [left, y, ...plane] = [at[0] - (at[0] % line), ...at.slice(1)];
      const [x0, y0] = origins.get(array.address)!;
      const meets = (from: number, length: number, corner: number) =>
        from + length > corner - margin && from < corner + size + margin;
      const isNear = meets(left, line, x0) && meets(y, 1, y0);
      if ((isNear ? near : far).touch(y % sets, `${array.address}: ${left},${y},${plane}`).isHit) return 'hit';
      verdict.words += wordsIn(place, [left, y, ...plane], [line, 1, 1, 1]).length;
      return 'miss';
    }),
  };
}

const SIMULATORS = {
  none: (): Simulator => ({ access: () => 'direct' }),
  block: blockCache,
  window: windowCache,
  epzs: pairOfCaches,
};

export function simulate(trace: readonly MemoryEvent[], cache: CacheSettings): Verdict {
  const verdict: Verdict = { outcomes: [], words: 0, writeBacks: 0 };
  let [simulator, regions] = [SIMULATORS[cache.kind](cache, verdict), [] as readonly Region[]];
  /** A word stays on the bus until another crosses, so its other bytes go with it. */
  let onBus = '';
  for (const event of trace) {
    if (event.kind === 'word') {
      const outcome = simulator.access(placeOf(event.address, regions), event.isWrite);
      verdict.outcomes.push(outcome);
      const word = `${event.address} ${event.isWrite}`;
      if (outcome === 'direct' && word !== onBus) verdict.words++;
      if (outcome !== 'hit') onBus = outcome === 'direct' ? word : '';
      continue;
    }
    onBus = '';
    if (event.kind === 'empty') {
      simulator.end?.();
      [simulator, regions] = [SIMULATORS[cache.kind](cache, verdict), event.regions];
    } else simulator[event.kind]?.();
  }
  return verdict;
}
