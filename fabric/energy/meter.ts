/** The activity of one configuration over all its launches, and what that costs. */
import { bitLayout } from '../bits/layout.js';
import type { Circuit } from '../circuit.js';
import type { UnitEnergies } from '../silicon/index.js';
import { chargeCells } from './cell-charges.js';
import { ActivityCounter } from './counter.js';
import { Tariff, type Activity, type Charge, type Payer } from './tariff.js';
import { chargeNets, chargePorts } from './wire-charges.js';

export interface Cost {
  readonly kind: Charge['kind'] | 'clock' | 'configuration';
  /** None if it is the whole context's. */
  readonly payer?: Payer;
  readonly picojoules: number;
}

/** A meter's counts as plain numbers, which may be added to those of the same configuration on another thread. */
export type Reading = readonly number[];

const [CYCLES, LAUNCHES, SWITCHES, PAGED_BYTES, FIRST_PROBE] = [0, 1, 2, 3, 4];

export function activeCyclesOf(reading: Reading): number {
  return reading[CYCLES];
}

export class Meter {
  readonly watch: ActivityCounter;
  private readonly tariff = new Tariff();
  private switches = 0;
  private pagedBytes = 0;

  /** `share` is the part of the array that a switch to this configuration loads. */
  constructor(
    readonly circuit: Circuit,
    private readonly units: UnitEnergies,
    private readonly share = 1,
  ) {
    for (const charge of [chargeNets, chargePorts, chargeCells]) charge(this.tariff, circuit, units);
    this.watch = new ActivityCounter(this.tariff.probes);
  }

  /** Notes a context switch, which moved this many bytes into and out of memory cells. */
  switchTo(pagedBytes: number): void {
    this.switches++;
    this.pagedBytes += pagedBytes;
  }

  read(): Reading {
    const { cycles, launches, counts, probes } = this.watch;
    return [cycles, launches, this.switches, this.pagedBytes, ...counts.subarray(0, probes.length)];
  }

  count(reading: Reading, what: Activity): number {
    return this.tariff.counted[what].reduce((sum, probe) => sum + reading[FIRST_PROBE + probe], 0);
  }

  /** The cells in use are clocked while they are frozen too. Each launch writes every register cell's contents. */
  costs(reading: Reading, frozenCycles: number): Cost[] {
    const { circuit, units } = this;
    const costs: Cost[] = this.tariff.charges.map(({ kind, payer, probe, picojoules }) => ({
      kind,
      payer,
      picojoules: picojoules * reading[FIRST_PROBE + probe],
    }));
    for (const { id, fn } of circuit.cells.values()) {
      const payer = { cell: id };
      costs.push({ kind: 'clock', payer, picojoules: (reading[CYCLES] + frozenCycles) * units.cellClock[fn.kind] });
      if (fn.kind !== 'register') continue;
      const restoredBytes = reading[LAUNCHES] * fn.contents.length;
      costs.push({ kind: 'configuration', payer, picojoules: restoredBytes * units.write.register });
    }
    const loadedBits = reading[SWITCHES] * this.share * bitLayout(circuit.device).size;
    const loading = loadedBits * units.configurationBit + reading[PAGED_BYTES] * units.write.memory;
    return [...costs, { kind: 'configuration', picojoules: loading }];
  }
}
