/** The schema of a system file, and its validation. */
import type { ZodInt, ZodType } from 'zod';
import { checkFields } from '../settings-file.js';
import { loadZod } from '../zod.js';
import { regionsProblem } from './regions.js';
import {
  BUS_KINDS,
  CACHE_KINDS,
  LOOKUP_CYCLES,
  REFILL_POLICIES,
  REPLACEMENTS,
  SYSTEM_VERSION,
  type BlockSettings,
  type System,
} from './system.js';

const MAX_BLOCK_BYTES = 2 ** 14;
const MAX_CACHE_BYTES = 2 ** 22;
const MAX_CYCLES = 100_000;

let schema: ZodType<System> | undefined;

function buildSchema(): ZodType<System> {
  const z = loadZod();
  const whole = (min: number, max: number): ZodInt => z.int().min(min).max(max);
  const power = (min: number, max: number): ZodType<number> =>
    whole(min, max).refine((value) => (value & (value - 1)) === 0, 'expected a power of two');
  const cycles = whole(0, MAX_CYCLES);
  const [sets, ways, extent] = [power(1, 4096), whole(1, 64), power(1, 256)];
  const lookups = Object.keys(LOOKUP_CYCLES) as (keyof typeof LOOKUP_CYCLES)[];
  const picojoules = z.number().min(0).max(1e6);

  return z.strictObject({
    version: z.literal(SYSTEM_VERSION, `this release reads version ${SYSTEM_VERSION} only`),
    name: z.string().regex(/^[\w.+=,-]{1,100}$/, 'expected 1 to 100 ASCII letters, digits or any of _ . + = , -'),
    bus: z.strictObject({
      kind: z.enum(BUS_KINDS),
      words: power(1, 16),
      periodCycles: whole(0, 1000),
      latency: whole(0, 10_000),
      boundary: power(64, 2 ** 24),
    }),
    cache: z.strictObject({
      kind: z.enum(CACHE_KINDS),
      refill: z.enum(REFILL_POLICIES),
      copyCycles: whole(0, 1000),
      block: z.strictObject({
        ...{ x: power(4, MAX_BLOCK_BYTES), y: extent, z: extent, w: extent, sets, ways },
        replacement: z.enum(REPLACEMENTS),
        lookup: z.union([z.enum(lookups), cycles], `expected ${lookups.join(', ')}, or 0 to ${MAX_CYCLES} cycles`),
      }),
      window: z.strictObject({ width: whole(4, 1024).multipleOf(4), height: whole(1, 1024), count: whole(1, 16) }),
      epzs: z.strictObject({ sets, ways, line: power(4, 256), size: whole(1, 1024), margin: whole(0, 1024) }),
    }),
    host: z.strictObject({
      ...{ launch: cycles, field: cycles, job: cycles },
      queue: whole(0, 1024),
      switchBitsPerCycle: whole(0, 2 ** 20),
    }),
    energy: z.strictObject({ externalWordPJ: picojoules, cacheWordPJ: picojoules }),
    regions: z.array(z.strictObject({ address: z.number(), shape: z.array(z.number()) })),
  });
}

/** Checks parsed JSON. Each line of the error starts with `source` and names a field. */
export function parseSystem(json: unknown, source = 'system'): System {
  schema ??= buildSchema();
  return checkFields(schema, json, source, ({ cache, regions }) =>
    [blockProblem(cache.block), regionsProblem(regions)].filter((problem) => problem !== undefined),
  );
}

function blockProblem({ x, y, z, w, sets, ways }: BlockSettings): string | undefined {
  const past = (what: string, bytes: number, most: number): string | undefined =>
    bytes > most ? `cache.block: ${what} has ${bytes} bytes, and the limit is ${most}` : undefined;
  return (
    past('a block', x * y * z * w, MAX_BLOCK_BYTES) ?? past('the cache', x * y * z * w * sets * ways, MAX_CACHE_BYTES)
  );
}
