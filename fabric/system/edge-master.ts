/**
 * The master of the multiplexed burst bus, after Itami (WO 00/73915): the periods that it makes of a transfer, and what
 * it drives in each step of one. A read of two words, where PHASE is the guarded variant's:
 *
 *              address     turnaround  data        data        release
 *     FRAME    ________________________________________________‾‾‾‾‾‾‾‾‾‾‾‾
 *     TRG      ‾‾‾‾____‾‾‾‾‾‾‾‾____‾‾‾‾‾‾‾‾____‾‾‾‾‾‾‾‾____‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
 *     PHASE    ‾‾‾‾____________‾‾‾‾‾‾‾‾‾‾‾‾____________‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
 *     AD       <  start   >----------------<w0>--------<w1>----------------
 *
 * PHASE changes with TRG's fall. Were it earlier, a stray pulse between the two would pass for the real one.
 */

export const BUS_VARIANTS = ['four-word', 'auto-increment', 'guarded'] as const;
export type BusVariant = (typeof BUS_VARIANTS)[number];

/** A period is simulated in this many steps. TRG falls and rises at the start of the steps named. */
export const [PERIOD_STEPS, FALL_STEP, RISE_STEP] = [12, 4, 8];
/** What the two low address wires of the four-word variant can reach. */
export const GROUP_WORDS = 4;

export interface BusShape {
  readonly variant: BusVariant;
  /** Each slave owns this many words, from a multiple of it. */
  readonly slaveWords: number;
}

/** Addresses count words. */
export interface Transfer {
  readonly address: number;
  readonly words: number;
  /** What to write. A read has none. */
  readonly data?: readonly number[];
}

export const PERIOD_KINDS = ['address', 'turnaround', 'data', 'release'] as const;

export interface Period {
  readonly kind: (typeof PERIOD_KINDS)[number];
  readonly isWrite: boolean;
  /** Within its burst, from 0. */
  readonly place: number;
  /** The word that the master means. */
  readonly address: number;
  /** What the master puts on AD. */
  readonly drives?: number;
}

/** All but AD, which has several drivers. The five control lines are 1 when idle. */
export interface Lines {
  frame: number;
  rdl: number;
  wrl: number;
  trg: number;
  phase: number;
  lowAddress: number;
}

/** A burst ends with its slave, and in the four-word variant with its aligned group too. */
export function periodsOf(transfers: readonly Transfer[], { variant, slaveWords }: BusShape): Period[] {
  const units = variant === 'four-word' ? [slaveWords, GROUP_WORDS] : [slaveWords];
  return transfers.flatMap(({ address, words, data }) => {
    const bursts: Period[][] = [];
    for (let done = 0; done < words;) {
      const start = address + done;
      const length = Math.min(words - done, ...units.map((unit) => unit - (start % unit)));
      bursts.push(burstOf({ address: start, words: length, data: data?.slice(done, done + length) }));
      done += length;
    }
    return bursts.flat();
  });
}

function burstOf({ address, words, data }: Transfer): Period[] {
  const periods: Omit<Period, 'isWrite' | 'place'>[] = [
    { kind: 'address', address, drives: address },
    ...(data ? [] : [{ kind: 'turnaround', address } as const]),
    ...Array.from({ length: words }, (_, k) => ({ kind: 'data', address: address + k, drives: data?.[k] }) as const),
    { kind: 'release', address },
  ];
  return periods.map((period, place) => ({ ...period, place, isWrite: data !== undefined }));
}

export function masterLines({ kind, isWrite, place, address }: Period, step: number): Lines {
  if (kind === 'release') return { frame: 1, rdl: 1, wrl: 1, trg: 1, phase: 1, lowAddress: 0 };
  return {
    frame: 0,
    rdl: Number(isWrite),
    wrl: Number(!isWrite),
    trg: Number(step < FALL_STEP || step >= RISE_STEP),
    phase: (place + Number(step < FALL_STEP)) % 2,
    lowAddress: address % GROUP_WORDS,
  };
}
