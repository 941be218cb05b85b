/** How long a step waits for the host's bus. */
import { WORD_BYTES, type Architecture } from '../fabric/architecture.js';
import type { Kernel } from '../frontend/graph.js';
import { groupBy, sumOf } from './collections.js';
import { modulo } from './numbers.js';
import type { Schedule } from './schedule/variables.js';

/** In cycles: if only the streams move that always do, and if all do. */
export interface Stalls {
  readonly least: number;
  readonly most: number;
}

export interface Move {
  readonly op: 'take' | 'emit';
  readonly bytes: number;
  readonly cycle: number;
}

export function busBytesOf({ buses }: Architecture): number {
  return WORD_BYTES * buses.hostWords;
}

export function stallCycles(moves: readonly Move[], interval: number, busBytes: number): number {
  return sumOf(groupBy(moves, ({ cycle }) => modulo(cycle, interval)).values(), (together) => {
    const ways = [...groupBy(together, ({ op }) => op).values()].map((way) => sumOf(way, ({ bytes }) => bytes));
    return Math.ceil(Math.max(...ways) / busBytes) - 1;
  });
}

export function stallsOf(kernel: Kernel, { inputTime, interval }: Schedule, architecture: Architecture): Stalls {
  const moves = [...inputTime].flatMap(([unit, cycle]) => {
    if (unit.kind !== 'take' && unit.kind !== 'emit') return [];
    const { kind: op, stream } = unit;
    const effects = kernel.effects.filter((effect) => effect.op === op && effect.stream === stream);
    const always = effects.every(({ enable }) => kernel.nodes[enable].range.lo === 1n);
    return [{ op, cycle, always, bytes: (op === 'take' ? kernel.inputs : kernel.outputs)[stream].bytes }];
  });
  const [least, most] = [moves.filter(({ always }) => always), moves].map((some) =>
    stallCycles(some, interval, busBytesOf(architecture)),
  );
  return { least, most };
}
