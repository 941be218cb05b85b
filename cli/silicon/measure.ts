/** Makes a silicon table, and sets its estimates beside a synthesis of one architecture's own tiles. */
import type { Architecture } from '../../fabric/architecture.js';
import { deviceOf } from '../../fabric/device.js';
import { PRESETS } from '../../fabric/presets.js';
import { siliconOf, total } from '../../fabric/silicon/area.js';
import { boxOf, tileItems, type Item } from '../../fabric/silicon/inventory.js';
import { withMeasuredDelays } from '../../fabric/silicon/measured.js';
import {
  PART_NAMES,
  SILICON_VERSION,
  type PartName,
  type Sample,
  type SiliconTable,
  type Wires,
} from '../../fabric/silicon/table.js';
import { Sites } from './delays.js';
import { RECIPES, type Recipe } from './parts.js';
import type { Design, Workshop } from './workshop.js';

export interface Comparison {
  readonly part: string;
  readonly synthesisedUm2: number;
  readonly estimatedUm2: number;
}

export interface MeasuredArchitecture {
  /** With its measured delays. */
  readonly architecture: Architecture;
  readonly comparisons: readonly Comparison[];
}

export async function measureTable(workshop: Workshop, wires: Wires): Promise<SiliconTable> {
  const samplesOf = (part: PartName): Promise<Sample[]> =>
    Promise.all(RECIPES[part].sizes.map((size) => measurePart(workshop, part, size)));
  const parts = await Promise.all(PART_NAMES.map(async (part) => [part, await samplesOf(part)]));
  const untimed: SiliconTable = {
    version: SILICON_VERSION,
    process: workshop.library.name,
    volts: rounded(workshop.library.volts),
    wires,
    clockPJ: await measureClock(workshop),
    parts: Object.fromEntries(parts),
    loadFF: rounded(workshop.loadFF),
    delays: PRESETS.aram.delays,
  };
  return { ...untimed, delays: (await measureArchitecture(workshop, PRESETS.aram, untimed)).architecture.delays };
}

export async function measurePart(workshop: Workshop, part: PartName, size: number): Promise<Sample> {
  const recipe: Recipe = RECIPES[part];
  const { gates } = await workshop.synthesise(recipe.design(size));
  const energies = Object.entries(recipe.experiments(size)).map(([event, experiment]) => {
    const { cyclePJ, togglePJ } = gates.run(experiment);
    return [event, rounded(Math.max(0, experiment.isCycle ? cyclePJ : togglePJ))];
  });
  const [um2, nW] = [rounded(gates.um2, 6), rounded(gates.nW)];
  return { size, um2, nW, flipFlops: gates.flipFlops.length, pJ: Object.fromEntries(energies) };
}

export async function measureClock(workshop: Workshop): Promise<number> {
  const { gates } = await workshop.synthesise(RECIPES.byteRegister.design(1));
  return rounded(gates.clockPJ / gates.flipFlops.length);
}

export async function measureArchitecture(
  workshop: Workshop,
  architecture: Architecture,
  table: SiliconTable,
): Promise<MeasuredArchitecture> {
  const device = deviceOf(architecture);
  const sites = new Sites(workshop, device);
  const compare = async (part: string, design: Design, items: readonly Item[]): Promise<Comparison> => ({
    part,
    synthesisedUm2: rounded((await workshop.synthesise(design)).gates.um2, 6),
    estimatedUm2: rounded(total(table, 'um2', items), 6),
  });
  const [timing, ...comparisons] = await Promise.all([
    sites.timing(siliconOf(architecture, table).siteUm * table.wires.fFPerUm),
    ...sites.kinds.map((kind) => compare(`${kind} tile`, sites.tile(kind), tileItems(device, kind))),
    compare('switch box', sites.box(), [['switches', 1, boxOf(architecture), device.wordTracks]]),
  ]);
  // A kind of cell that the array lacks has the table's delay, so that all are of one process.
  const delays = { ...table.delays, ...timing.delays };
  return { architecture: withMeasuredDelays(architecture, table, { ...timing, delays }), comparisons };
}

function rounded(value: number, digits = 4): number {
  return Number(value.toPrecision(digits));
}
