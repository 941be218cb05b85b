/** The built-in systems. docs/reference/system-files.md gives the reason for each number. */
import { isSame } from '../same.js';
import { SYSTEM_VERSION, type System } from './system.js';

/** Its caches are off, and have the sizes of their published designs. */
const IDEAL: System = {
  version: SYSTEM_VERSION,
  name: 'ideal',
  bus: { kind: 'ideal', words: 1, periodCycles: 0, latency: 0, boundary: 4096 },
  cache: {
    kind: 'none',
    refill: 'blocking',
    copyCycles: 1,
    block: { x: 8, y: 8, z: 1, w: 1, sets: 8, ways: 4, replacement: 'fifo', lookup: 0 },
    window: { width: 64, height: 64, count: 2 },
    epzs: { sets: 64, ways: 8, line: 8, size: 16, margin: 4 },
  },
  host: { launch: 0, field: 0, job: 0, queue: 1, switchBitsPerCycle: 0 },
  energy: { externalWordPJ: 0, cacheWordPJ: 0 },
  regions: [],
};

const EMBEDDED: System = {
  ...IDEAL,
  name: 'embedded',
  bus: { kind: 'auto-increment', words: 2, periodCycles: 1, latency: 4, boundary: 4096 },
  cache: {
    ...IDEAL.cache,
    kind: 'block',
    refill: 'both-buffers',
    block: { x: 32, y: 4, z: 1, w: 1, sets: 32, ways: 4, replacement: 'lru', lookup: 0 },
  },
  host: { launch: 20, field: 5, job: 8, queue: 1, switchBitsPerCycle: 512 },
  energy: { externalWordPJ: 640, cacheWordPJ: 10 },
};

export const SYSTEMS = { ideal: IDEAL, embedded: EMBEDDED } as const satisfies Record<string, System>;

export function isSystemName(name: string): name is keyof typeof SYSTEMS {
  return Object.hasOwn(SYSTEMS, name);
}

/** A system that bears a preset's name but differs from it gets another, so that no report passes it off as that. */
export function withOwnSystemName(system: System): System {
  const { name } = system;
  return isSystemName(name) && !isSame(system, SYSTEMS[name]) ? { ...system, name: `${name}+edited` } : system;
}
