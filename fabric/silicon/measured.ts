/** Architectures with the delays that synthesis gave, in place of the paper's reconstruction. */
import type { Architecture } from '../architecture.js';
import { PRESETS } from '../presets.js';
import { OSU018 } from './osu018.js';
import type { SiliconTable } from './table.js';

type Delays = Architecture['delays'];

export interface Timing {
  readonly delays: Partial<Delays>;
  /** Of added operations, by name. */
  readonly operations?: Readonly<Record<string, number>>;
}

const LONGEST_NAME = 100;

/**
 * The table's own delays are those of `aram`'s tiles. An added operation that was not timed keeps its ratio to the
 * basic cell, and the nominal clock goes on allowing as much work in a cycle.
 */
export function withMeasuredDelays(
  architecture: Architecture,
  table: SiliconTable = OSU018,
  timing: Timing = table,
): Architecture {
  const { name, clockMHz, operations, delays: before } = architecture;
  const delays = { ...before, ...timing.delays };
  const slowing = before.basic > 0 ? delays.basic / before.basic : 1;
  const timed = Object.entries(operations ?? {}).map(([op, fields]) => {
    const isTimed = timing.operations && Object.hasOwn(timing.operations, op);
    return [op, { ...fields, delay: isTimed ? timing.operations[op] : toThreeDigits(fields.delay * slowing) }];
  });
  const suffix = `-${table.process.split('_')[0]}`;
  return {
    ...architecture,
    name: name.endsWith(suffix) ? name : name.slice(0, LONGEST_NAME - suffix.length) + suffix,
    delays,
    clockMHz: toThreeDigits((clockMHz * fullCycle(before)) / fullCycle(delays)),
    ...(operations && { operations: Object.fromEntries(timed) }),
  };
}

/** `aram-osu018` and its like: the presets that have `aram`'s tiles, under the shipped table's delays. */
export const MEASURED_PRESETS: Readonly<Record<string, Architecture>> = Object.fromEntries(
  [PRESETS.aram, PRESETS['aram-x2'], PRESETS['aram-x6']].map((preset) => {
    const measured = withMeasuredDelays(preset);
    return [measured.name, measured];
  }),
);

/** A table read, a multiply, an add of 32 bits, one of 8, and ten switches: 12.4 of `aram`'s 12.5 ns. */
function fullCycle({ register, memoryRead, multiplier, basic, link, switch: box }: Delays): number {
  return register + memoryRead + multiplier + 2 * basic + 3 * link + 10 * box;
}

export function toThreeDigits(value: number): number {
  return Number(value.toPrecision(3));
}
