/** A machine whose tallies end with its meters' readings, and whose reports have their energy. */
import { sumOf } from '../../../mapper/collections.js';
import type { Tally } from '../host-api.js';
import { HostMachine } from '../machine.js';
import type { RunReport } from '../report.js';
import type { Ledger } from './ledger.js';

export { Ledger } from './ledger.js';

export class MeteredMachine extends HostMachine {
  constructor(
    private readonly ledger: Ledger,
    ...machine: ConstructorParameters<typeof HostMachine>
  ) {
    super(...machine);
  }

  override tally(): Tally {
    return [...super.tally(), ...this.ledger.tally()];
  }

  /** Counts are added before they are priced, so the figures do not depend on how threads shared the work. */
  override report(tallies: readonly Tally[] = [this.tally()]): RunReport {
    const run = super.report(tallies);
    const first = super.tally().length;
    const counts = tallies[0].slice(first).map((_, at) => sumOf(tallies, (tally) => tally[first + at]));
    return { ...run, ...this.ledger.figures(counts, run) };
  }
}
