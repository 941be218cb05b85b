/** Architectures as data: the schema of an architecture file, and its validation. */
import type { ZodInt, ZodType } from 'zod';
import { floorPlan } from './floor-plan.js';
import { operationProblems, type OperationFields } from './operations/added.js';
import { MAX_BEHAVIOUR_LENGTH } from './operations/parse.js';
import { isSame } from './same.js';
import { checkFields } from './settings-file.js';
import { loadZod } from './zod.js';

export const ARCHITECTURE_VERSION = 1;
/** The most sites along either side of an array. */
export const MAX_SIDE = 128;
/** The most input streams of a context, and the most output streams. */
export const MAX_STREAMS = 16;
export const MAX_ITEM_BYTES = 16;
export const ADDRESS_BYTES = 3;
/** The width of a bus word, and the most that one access of external memory moves. */
export const WORD_BYTES = 4;
/** In the presets. `depthsOf` gives any architecture's. */
export const MEMORY_CELL_BYTES = 256;
export const REGISTER_CELL_BYTES = 16;

export interface Architecture {
  version: typeof ARCHITECTURE_VERSION;
  name: string;
  /** Rows of sites, top first: basic, multiplier (X), register, memory. */
  tile: string[];
  /** With `mirror`, every second copy of the tile is reflected. */
  repeats: { x: number; y: number; mirror: boolean };
  /** Word lines on each side of a site, and flag lines in each direction. */
  tracks: { word: number; flag: number };
  switches: 'same-track' | 'any-track';
  /** The external-memory ports of one context. */
  ports: { read: number; write: number };
  /** The 32-bit words that each bus moves in a cycle; the host bus does so in each direction. */
  buses: { memoryWords: number; hostWords: number };
  /** In nanoseconds. */
  delays: Record<'register' | 'basic' | 'link' | 'multiplier' | 'registerRead' | 'memoryRead' | 'switch', number>;
  /** Frame rates use the lower of this and the routed clock. */
  clockMHz: number;
  /** In cycles, but for `hostBytesPerCycle`: the rate of parameters, results and memory cells between launches. */
  costs: Record<'contextSwitch' | 'launch' | 'externalMemoryLaunch' | 'hostBytesPerCycle', number>;
  /** What the basic cell can do besides its standard operations. */
  operations?: OperationFields;
  /** The bytes in a register cell and in a memory cell, where they differ from `STANDARD_DEPTHS`. */
  depths?: Partial<Depths>;
}

export type Depths = Readonly<Record<'register' | 'memory', number>>;

export const STANDARD_DEPTHS: Depths = { register: REGISTER_CELL_BYTES, memory: MEMORY_CELL_BYTES };
/** Each is a power of two. A register cell has one address word, and a memory cell has two. */
export const LEAST_DEPTHS: Depths = { register: 4, memory: 16 };
export const GREATEST_DEPTHS: Depths = { register: 256, memory: 4096 };

export function depthsOf({ depths }: Architecture): Depths {
  return { register: depths?.register ?? REGISTER_CELL_BYTES, memory: depths?.memory ?? MEMORY_CELL_BYTES };
}

let schema: ZodType<Architecture> | undefined;

function buildSchema(): ZodType<Architecture> {
  const z = loadZod();
  const whole = (min: number, max: number): ZodInt => z.int().min(min).max(max);
  const nanoseconds = z.number().min(0).max(1000);
  const cycles = whole(0, 1_000_000);
  const tileRow = z
    .string()
    .max(MAX_SIDE)
    .regex(/^[BXRM]+$/, 'expected only the letters B, X, R and M');
  const depth = (kind: keyof Depths): ZodType<number | undefined> => {
    const [least, most] = [LEAST_DEPTHS[kind], GREATEST_DEPTHS[kind]];
    const isDepth = (bytes: number): boolean => bytes >= least && bytes <= most && Number.isInteger(Math.log2(bytes));
    return z.number().refine(isDepth, `expected a power of two from ${least} to ${most}`).optional();
  };
  const operation = z.strictObject({ behaviour: z.string().max(MAX_BEHAVIOUR_LENGTH), delay: nanoseconds });

  return z.strictObject({
    version: z.literal(ARCHITECTURE_VERSION, `this release reads version ${ARCHITECTURE_VERSION} only`),
    name: z.string().regex(/^[\w.+=,-]{1,100}$/, 'expected 1 to 100 ASCII letters, digits or any of _ . + = , -'),
    tile: z.array(tileRow).min(1).max(MAX_SIDE),
    repeats: z.strictObject({ x: whole(1, MAX_SIDE), y: whole(1, MAX_SIDE), mirror: z.boolean() }),
    tracks: z.strictObject({ word: whole(1, 8), flag: whole(1, 4) }),
    switches: z.enum(['same-track', 'any-track']),
    ports: z.strictObject({ read: whole(0, 4), write: whole(0, 4) }),
    buses: z.strictObject({ memoryWords: whole(1, 16), hostWords: whole(1, 16) }),
    delays: z.strictObject({
      register: nanoseconds.positive(),
      basic: nanoseconds,
      link: nanoseconds,
      multiplier: nanoseconds,
      registerRead: nanoseconds,
      memoryRead: nanoseconds,
      switch: nanoseconds,
    }),
    clockMHz: z.number().min(0.001).max(100_000),
    costs: z.strictObject({
      contextSwitch: cycles,
      launch: cycles,
      externalMemoryLaunch: cycles,
      hostBytesPerCycle: whole(1, 1024),
    }),
    operations: z.record(z.string(), operation).optional(),
    depths: z.strictObject({ register: depth('register'), memory: depth('memory') }).optional(),
  });
}

/** Checks parsed JSON. Each line of the error starts with `source` and names a field. */
export function parseArchitecture(json: unknown, source = 'architecture'): Architecture {
  schema ??= buildSchema();
  const further = (parsed: Architecture): string[] => [...shapeProblems(parsed), ...operationProblems(parsed)];
  return withoutDefaults(checkFields(schema, json, source, further));
}

/** So one array has one description, and a release that lacks these fields refuses only the arrays that use them. */
function withoutDefaults(architecture: Architecture): Architecture {
  const { operations = {}, ...rest } = architecture;
  const depths = depthsOf(architecture);
  delete rest.depths;
  return {
    ...rest,
    ...(Object.keys(operations).length > 0 && { operations }),
    ...(!isSame(depths, STANDARD_DEPTHS) && { depths }),
  };
}

function shapeProblems(architecture: Architecture): string[] {
  const { tile, repeats } = architecture;
  const ragged = tile.findIndex((row) => row.length !== tile[0].length);
  if (ragged >= 0)
    return [`tile[${ragged}]: has ${tile[ragged].length} sites, but the first row has ${tile[0].length}`];
  const [width, height] = [tile[0].length * repeats.x, tile.length * repeats.y];
  if (Math.max(width, height) > MAX_SIDE) {
    return [`repeats: the array would be ${width} × ${height} sites, and the limit is ${MAX_SIDE} a side`];
  }
  const { stray } = floorPlan(architecture);
  return stray ? [`tile: the M at (${stray.x}, ${stray.y}) of the array is not part of a 2 × 2 block of M`] : [];
}
