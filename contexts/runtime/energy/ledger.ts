/** The meters of an image's contexts, and the report that their readings make. */
import { deviceOf } from '../../../fabric/device.js';
import { activeCyclesOf, Meter, type Cost, type Reading } from '../../../fabric/energy/meter.js';
import { loadCircuit } from '../../../fabric/loading.js';
import { unitEnergies, type UnitEnergies } from '../../../fabric/silicon/index.js';
import type { System } from '../../../fabric/system/index.js';
import { sumOf } from '../../../mapper/collections.js';
import type { Image, ImageContext } from '../../image/program.js';
import type { MachineOptions } from '../../options.js';
import type { RunReport } from '../report.js';
import { loadSystem } from '../../systems.js';
import { addContexts, addKinds, addLines, byKind } from './report.js';
import type { ContextEnergy, EnergyByKind, EnergyFigures, EnergyKind } from './report.js';
import { lineFinder, type LineFinder, type SourceLine } from './source-lines.js';

const NJ_IN_A_PJ = 1e-3;

/** What one configuration took. */
interface Bill {
  readonly summary: ContextEnergy;
  readonly items: readonly { readonly source?: SourceLine; readonly energyNJ: number }[];
}

export class Ledger {
  private readonly units: UnitEnergies;
  private readonly system: System;
  /** The image's contexts, and then its twins. */
  private readonly configurations: readonly ImageContext[];
  private readonly meters: Meter[] = [];
  private readonly lineFinders: LineFinder[] = [];

  constructor(
    private readonly image: Image,
    options: MachineOptions,
  ) {
    this.system = loadSystem(options.system);
    this.units = unitEnergies(image.architecture, options.silicon);
    this.configurations = [...image.contexts, ...image.twins];
  }

  /** Throws a `FabricError` if the bits are illegal. */
  meterOf(context: ImageContext): Meter {
    const { bits, slots, resultCells, sites } = context;
    const device = deviceOf(this.image.architecture);
    const circuit = loadCircuit(device, { bits, slots, results: resultCells.flat() });
    const meter = new Meter(circuit, this.units, sites && sites.length / device.siteCount);
    return (this.meters[this.configurations.indexOf(context)] = meter);
  }

  /** The readings of all meters, end to end. */
  tally(): number[] {
    return this.meters.flatMap((meter) => meter.read());
  }

  /** `run` has the cycles of the launches that `tally` counted. */
  figures(tally: readonly number[], run: RunReport): EnergyFigures {
    let end = 0;
    const bills = this.meters.map((meter, index) =>
      this.bill(index, tally.slice(end, (end += meter.read().length)), run),
    );
    const contexts = this.image.contexts.map(({ name }) =>
      addContexts(bills.map(({ summary }) => summary).filter((summary) => summary.name === name)),
    );
    const shared = this.shared(run);
    const sharedNJ = totalOf(shared);
    const kinds = addKinds([shared, ...contexts.map((context) => context.kinds)]);
    const items = bills.flatMap((bill) => bill.items);
    const energy = {
      process: this.units.process,
      kinds,
      contexts,
      sharedNJ,
      lines: addLines(items.flatMap(({ source, energyNJ }) => (source ? { ...source, energyNJ } : []))),
      unattributedNJ: sharedNJ + sumOf(items, ({ source, energyNJ }) => (source ? 0 : energyNJ)),
      unpriced: this.unpriced(run),
    };
    return { energyNJ: totalOf(kinds), energy };
  }

  /** A context and its twin divide its stalls as they do its active cycles. */
  private bill(index: number, reading: Reading, run: RunReport): Bill {
    const [meter, { name }] = [this.meters[index], this.configurations[index]];
    const { activeCycles, stallCycles } = run.contexts.find((context) => context.name === name)!;
    const costs = meter.costs(reading, activeCycles && stallCycles * (activeCyclesOf(reading) / activeCycles));
    const nanojoules = (cost: Cost): number => cost.picojoules * NJ_IN_A_PJ;
    const kinds = byKind((kind) => sumOf(costs, (cost) => (cost.kind === kind ? nanojoules(cost) : 0)));
    const [toggles, reads, writes] = (['toggles', 'reads', 'writes'] as const).map((what) =>
      meter.count(reading, what),
    );
    const findLine = (this.lineFinders[index] ??= lineFinder(this.image, index, meter.circuit));
    return {
      summary: { name, energyNJ: totalOf(kinds), kinds, toggles, reads, writes },
      items: costs.map((cost) => ({ source: cost.payer && findLine(cost.payer), energyNJ: nanojoules(cost) })),
    };
  }

  /** A library of cells says nothing of external memory, so the system prices that, and its cache. */
  private shared({ cycles, clockMHz, memory: { words, hits, misses } }: RunReport): EnergyByKind {
    const { externalWordPJ, cacheWordPJ } = this.system.energy;
    const microseconds = cycles / clockMHz;
    const shared: Partial<Record<EnergyKind, number>> = {
      memory: (words * externalWordPJ + (hits + misses) * cacheWordPJ) * NJ_IN_A_PJ,
      leakage: this.units.leakageMW * microseconds,
    };
    return byKind((kind) => shared[kind] ?? 0);
  }

  private unpriced({ memory: { words, hits, misses } }: RunReport): string[] {
    const { externalWordPJ, cacheWordPJ } = this.system.energy;
    return [
      'the host',
      ...(words > 0 && externalWordPJ === 0 ? ['external memory'] : []),
      ...(hits + misses > 0 && cacheWordPJ === 0 ? ['the cache'] : []),
    ];
  }
}

function totalOf(kinds: EnergyByKind): number {
  return sumOf(Object.values(kinds), (energy) => energy);
}
