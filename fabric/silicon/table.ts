/** The silicon table: what each part of the fabric costs in one process. `arac silicon` measures it. */
import type { ZodType } from 'zod';
import type { Architecture } from '../architecture.js';
import { FabricError } from '../errors.js';
import { PRESETS } from '../presets.js';
import { checkFields } from '../settings-file.js';
import { loadZod } from '../zod.js';

export const SILICON_VERSION = 1;

/**
 * The parts, each with the events whose energy is measured. An event is one bit that changes at an input, but for
 * `read` and `write`, which move a byte, and `load`. A multiplexer's chosen line goes `through`, and the others `past`.
 */
export const PART_EVENTS = {
  basic: ['add', 'sub', 'addsub', 'and', 'or', 'mux'],
  /** Added operations. The size is in the gates of `gates.ts`. */
  operation: ['operand'],
  multiplier: ['operand'],
  /** The size of these two is in bytes. */
  register: ['read', 'write'],
  memory: ['read', 'write'],
  /** The size of these four is in lines. Each serves one pin, or one flag line. */
  reader: ['through', 'past'],
  driver: ['through'],
  flagReader: ['through', 'past'],
  flagSwitch: ['through', 'past'],
  /** The size of these two is in tracks. */
  sameTrackBox: ['drive', 'past', 'through'],
  anyTrackBox: ['drive', 'past', 'through'],
  /** Its size is in bits. Each has two flip-flops, so that the next context can arrive while one runs. */
  configuration: ['load'],
  byteRegister: [],
  /** Its size is the ports times the words that it moves in a cycle. */
  memoryBus: [],
  sequencer: [],
} as const;

export type PartName = keyof typeof PART_EVENTS;
export type EventOf<Part extends PartName> = (typeof PART_EVENTS)[Part][number];
export const PART_NAMES = Object.keys(PART_EVENTS) as PartName[];

/** One synthesis of a part. */
export interface Sample<Event extends string = string> {
  readonly size: number;
  /** Of its standard cells. */
  readonly um2: number;
  /** Leakage. */
  readonly nW: number;
  readonly flipFlops: number;
  /** Without the clock. */
  readonly pJ: Readonly<Record<Event, number>>;
}

export interface Wires {
  /** The room that one wire takes on one layer of metal. */
  readonly pitchUm: number;
  readonly fFPerUm: number;
}

export interface SiliconTable {
  readonly version: typeof SILICON_VERSION;
  /** The library's name. */
  readonly process: string;
  readonly volts: number;
  readonly wires: Wires;
  /** One cycle of one flip-flop's clock. */
  readonly clockPJ: number;
  /** Each part's samples, by rising size. */
  readonly parts: { readonly [Part in PartName]: readonly Sample<EventOf<Part>>[] };
  /** On each output of a part that was timed, besides any wire. */
  readonly loadFF: number;
  /** Those of `aram`. */
  readonly delays: Architecture['delays'];
}

function buildSchema(): ZodType {
  const z = loadZod();
  const amount = z.number().min(0).max(1e12);
  const name = z.string().regex(/^[\w.+=,-]{1,60}$/, 'expected 1 to 60 ASCII letters, digits or any of _ . + = , -');
  const amounts = (keys: readonly string[]): ZodType =>
    z.strictObject(Object.fromEntries(keys.map((key) => [key, amount])));
  const samples = (events: readonly string[]): ZodType =>
    z
      .array(
        z.strictObject({
          size: z.int().min(1).max(1e6),
          um2: amount.positive(),
          nW: amount,
          flipFlops: amount,
          pJ: amounts(events),
        }),
      )
      .min(1)
      .refine((list) => list.every(({ size }, i) => i === 0 || size > list[i - 1].size), 'the sizes must rise');
  return z.strictObject({
    version: z.literal(SILICON_VERSION, `this release reads version ${SILICON_VERSION} only`),
    process: name,
    volts: amount.positive(),
    wires: amounts(['pitchUm', 'fFPerUm']),
    clockPJ: amount,
    parts: z.strictObject(Object.fromEntries(PART_NAMES.map((part) => [part, samples(PART_EVENTS[part])]))),
    loadFF: amount,
    delays: amounts(Object.keys(PRESETS.aram.delays)),
  });
}

/** Checks parsed JSON. Each line of the error starts with `source` and names a field. */
export function parseSiliconTable(json: unknown, source = 'silicon table'): SiliconTable {
  if (typeof json !== 'object' || json === null || !('parts' in json)) {
    throw new FabricError(`${source}: this is no silicon table; \`arac silicon\` writes one, as silicon.json`);
  }
  return checkFields(buildSchema(), json, source) as SiliconTable;
}
