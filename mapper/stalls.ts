/** How long a step waits for the buses. An access of external memory is taken to lie within one word. */
import { WORD_BYTES, type Architecture } from '../fabric/architecture.js';
import type { Kernel, NodeId } from '../frontend/graph.js';
import { groupBy, sumOf } from './collections.js';
import { modulo } from './numbers.js';
import type { Schedule } from './schedule/variables.js';

/** In cycles: if only what always moves does, and if everything does. */
export interface Stalls {
  readonly least: number;
  readonly most: number;
}

export interface Move {
  readonly op: 'take' | 'emit' | 'load' | 'store';
  readonly bytes: number;
  readonly cycle: number;
}

export function stallCycles(moves: readonly Move[], interval: number, buses: Architecture['buses']): number {
  const isAccess = ({ op }: Move): boolean => op === 'load' || op === 'store';
  const cyclesOf = (way: readonly Move[]): number =>
    isAccess(way[0]) ? way.length / buses.memoryWords : sumOf(way, ({ bytes }) => bytes) / WORD_BYTES / buses.hostWords;
  return sumOf(groupBy(moves, ({ cycle }) => modulo(cycle, interval)).values(), (together) => {
    const ways = groupBy(together, (move) => (isAccess(move) ? 'memory' : move.op));
    return Math.ceil(Math.max(...[...ways.values()].map(cyclesOf))) - 1;
  });
}

export function stallsOf(kernel: Kernel, { inputTime, interval }: Schedule, { buses }: Architecture): Stalls {
  const moves = [...inputTime].flatMap(([unit, cycle]) => {
    const { kind: op } = unit;
    if (op !== 'take' && op !== 'emit' && op !== 'load' && op !== 'store') return [];
    const stream = 'stream' in unit ? unit.stream : undefined;
    const bytes = stream === undefined ? WORD_BYTES : (op === 'take' ? kernel.inputs : kernel.outputs)[stream].bytes;
    const always = enablesOf(kernel, op, stream).every((enable) => kernel.nodes[enable].range.lo === 1n);
    return [{ op, cycle, always, bytes }];
  });
  const steady = moves.filter(({ always }) => always);
  return { least: stallCycles(steady, interval, buses), most: stallCycles(moves, interval, buses) };
}

function enablesOf({ nodes, effects }: Kernel, op: Move['op'], stream: number | undefined): NodeId[] {
  if (op === 'load') return nodes.flatMap((node) => (node.op === 'load' ? node.args[1] : []));
  return effects.flatMap((effect) =>
    effect.op === op && (effect.op === 'store' || effect.stream === stream) ? effect.enable : [],
  );
}
