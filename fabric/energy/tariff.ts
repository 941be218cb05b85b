/** The probes that count a circuit's activity, and the price of each count. */
import { ZERO, type FlagRead, type Signal } from '../signals.js';
import type { Probe, SignalProbe } from './watch.js';

/** What a charge belongs to: a cell of the device, or the net of a signal. */
export type Payer = { readonly cell: number } | { readonly net: Signal };

export interface Charge {
  readonly kind: 'cells' | 'wires' | 'buses';
  readonly payer: Payer;
  /** An index into the probes. */
  readonly probe: number;
  /** For each count of the probe. */
  readonly picojoules: number;
}

/** The toggles of routed nets, and the enabled accesses of register and memory cells. */
export type Activity = 'toggles' | 'reads' | 'writes';

export class Tariff {
  /** A row may not be empty, so there is always one, which reads 0. */
  readonly probes: Probe[] = [flag(ZERO)];
  readonly charges: Charge[] = [];
  /** The probes whose counts add up to each. */
  readonly counted: Record<Activity, number[]> = { toggles: [], reads: [], writes: [] };
  private readonly indices = new Map<string, number>();

  charge(kind: Charge['kind'], payer: Payer, probe: Probe, picojoules: number): void {
    if ('signal' in probe && probe.signal === ZERO) return;
    this.charges.push({ kind, payer, probe: this.indexOf(probe), picojoules });
  }

  count(activity: Activity, probe: Probe): void {
    this.counted[activity].push(this.indexOf(probe));
  }

  private indexOf(probe: Probe): number {
    const key = JSON.stringify(probe);
    if (!this.indices.has(key)) this.indices.set(key, this.probes.push(probe) - 1);
    return this.indices.get(key)!;
  }
}

export function word(signal: Signal, gate?: FlagRead): SignalProbe {
  const isAlwaysOpen = gate?.signal === ZERO && gate.invert === 1;
  return { signal, bits: 8, gate: isAlwaysOpen ? undefined : gate };
}

export function flag(signal: Signal): SignalProbe {
  return { signal, bits: 1 };
}
