/** Makes transfers on a noisy burst bus, and counts what comes out otherwise than by plain copies. */
import { runEdges, type BusView } from './edge-bus.js';
import { PERIOD_KINDS, periodsOf, type BusShape, type BusVariant, type Period, type Transfer } from './edge-master.js';
import { scatterGlitches, type Noise } from './edge-noise.js';
import type { WordMemory } from './edge-slave.js';

export interface Trial {
  readonly transfers: readonly { readonly isWrite: boolean; readonly address: number; readonly words: number }[];
  readonly noise: Noise;
  readonly glitches: number;
  readonly random: () => number;
  readonly onStep?: (view: BusView) => void;
}

export interface TrialReport {
  readonly variant: BusVariant;
  readonly periods: Readonly<Record<Period['kind'] | 'total', number>>;
  /** The share of the periods that carry data. */
  readonly efficiency: number;
  readonly glitches: number;
  readonly slips: number;
  readonly clashes: number;
  /** Words that the master read wrongly, and words of memory that are wrong at the end. */
  readonly wrongReads: number;
  readonly wrongInMemory: number;
}

/** So that no two words are alike, one starts as this plus its address, and the n-th that is written is that plus n. */
const [AT_FIRST, WRITTEN] = [0xa000_0000, 0xd000_0000];

class MarkedMemory implements WordMemory {
  readonly written = new Map<number, number>();

  read(address: number): number {
    return this.written.get(address) ?? AT_FIRST + address;
  }

  write(address: number, word: number): void {
    this.written.set(address, word);
  }
}

export function runTrial(shape: BusShape, trial: Trial): TrialReport {
  let count = 0;
  const transfers = trial.transfers.map(({ isWrite, address, words }) => {
    return { address, words, data: isWrite ? Array.from({ length: words }, () => WRITTEN + count++) : undefined };
  });
  const periods = periodsOf(transfers, shape);
  const glitches = scatterGlitches(periods, trial.noise, trial.glitches, trial.random);
  const [memory, plain] = [new MarkedMemory(), new MarkedMemory()];
  const { read, slips, clashes } = runEdges(shape, memory, { periods, glitches, onStep: trial.onStep });
  const expected = transfers.flatMap((transfer) => copy(transfer, plain));
  const touched = new Set([...memory.written.keys(), ...plain.written.keys()]);
  const counts = countPeriods(periods);
  return {
    variant: shape.variant,
    periods: counts,
    efficiency: counts.data / counts.total,
    glitches: glitches.length,
    slips,
    clashes,
    wrongReads: read.filter((word, index) => word !== expected[index]).length,
    wrongInMemory: [...touched].filter((address) => memory.read(address) !== plain.read(address)).length,
  };
}

/** Gives what is read. */
function copy({ address, words, data }: Transfer, memory: WordMemory): number[] {
  data?.forEach((word, k) => memory.write(address + k, word));
  return data ? [] : Array.from({ length: words }, (_, k) => memory.read(address + k));
}

function countPeriods(periods: readonly Period[]): TrialReport['periods'] {
  const counts = PERIOD_KINDS.map((kind) => [kind, periods.filter((period) => period.kind === kind).length]);
  return { ...Object.fromEntries(counts), total: periods.length } as TrialReport['periods'];
}
