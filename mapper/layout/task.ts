/** One context and the room that it has, checked and ready to be placed any number of times. */
import { byKind, countCells } from '../../fabric/cell-counts.js';
import { NONE } from '../../fabric/device.js';
import { FabricError } from '../../fabric/errors.js';
import type { CellId, Netlist } from '../netlist.js';
import { Circuit } from './circuit.js';
import { Estimate } from './estimate.js';
import { refuseChain, refuseExcessCells, refuseExcessPorts } from './fit.js';
import type { Grid } from './grid.js';
import { pack, packAsSketched } from './pack.js';
import { Placement } from './placement.js';
import type { Random } from './random.js';
import { sketch } from './sketch.js';
import { Slots, type SlotsOfKind } from './slots.js';
import { Timing } from './timing.js';
import type { LayoutOptions, MemoryAssignment } from './types.js';
import { Urgency } from './urgency.js';
import { cornerWindow } from './window.js';

export class Task {
  readonly circuit: Circuit;
  readonly timing: Timing;
  /** The period asked for, or the period without any wire if that is longer. */
  readonly targetNs: number;
  /** All that unpinned cells may use. */
  readonly everywhere: Slots;
  private readonly pins: ReadonlyMap<CellId, number>;

  constructor(
    netlist: Netlist,
    readonly grid: Grid,
    { memories = {}, clockMHz = grid.device.architecture.clockMHz }: LayoutOptions,
  ) {
    const { device } = grid;
    if (!(clockMHz > 0)) throw new FabricError(`the target clock must be above 0 MHz, not ${clockMHz}`);
    this.pins = pinnedCells(netlist, grid, memories);
    const reserved = new Set(Object.values(memories));
    const free = byKind((kind) => grid.slotsOfKind[kind].filter((slot) => !reserved.has(slot)));
    const available = byKind((kind) => free[kind].length + (kind === 'memory' ? this.pins.size : 0));
    refuseExcessCells(netlist, grid, available);
    refuseExcessPorts(netlist, grid);
    this.circuit = new Circuit(netlist);
    this.timing = new Timing(this.circuit, device.architecture.delays);
    this.targetNs = Math.max(1000 / clockMHz, this.timing.analyse());
    this.everywhere = new Slots(device, free);
  }

  /** The corner that suits this context alone. */
  window(): SlotsOfKind {
    const unpinned = this.circuit.netlist.cells.filter((_, cell) => !this.pins.has(cell));
    return cornerWindow(this.grid, this.everywhere.ofKind, countCells(unpinned), [...this.pins.values()]);
  }

  /** A random placement within the window, or anywhere if the chains do not fit there. */
  scatter(window: SlotsOfKind, random: Random): Estimate {
    let slots = new Slots(this.grid.device, window);
    let packing = pack(this.circuit, slots, this.pins, random);
    if ('homeless' in packing) packing = pack(this.circuit, (slots = this.everywhere), this.pins, random);
    if ('homeless' in packing) return refuseChain(this.circuit, this.grid, packing.homeless);
    return this.estimate(slots, packing.slotOf, new Urgency(this.timing, this.targetNs));
  }

  /** A placement within the window that has the circuit's rough shape, unless its chains leave no room for that. */
  sketch(window: SlotsOfKind, random: Random): Estimate | undefined {
    if (window.basic.length === 0) return undefined;
    const slots = new Slots(this.grid.device, window);
    const shape = sketch(this.circuit, this.grid, slots, this.pins, random);
    const packing = packAsSketched(this.circuit, slots, this.pins, shape, random);
    if ('homeless' in packing) return undefined;
    return this.estimate(slots, packing.slotOf, new Urgency(this.timing, this.targetNs));
  }

  /** The same placement, free to leave its window. */
  release({ placement, urgency }: Estimate): Estimate {
    return this.estimate(this.everywhere, placement.slotOf, urgency);
  }

  private estimate(slots: Slots, start: Int32Array, urgency: Urgency): Estimate {
    return new Estimate(new Placement(this.circuit, slots, start, new Set(this.pins.keys())), this.grid, urgency);
  }
}

function pinnedCells({ cells }: Netlist, grid: Grid, memories: MemoryAssignment): Map<CellId, number> {
  const { device } = grid;
  const pins = new Map<CellId, number>();
  const holder = new Int32Array(device.cells.length).fill(NONE);
  cells.forEach(({ memory: key }, cell) => {
    if (key === undefined || !Object.hasOwn(memories, key)) return;
    const slot = memories[key];
    if (device.cells[slot]?.kind !== 'memory' || grid.verticesOf[slot].length === 0) {
      throw new FabricError(`\`${key}\` is pinned to cell ${slot}, which is not a memory cell of the region`);
    }
    if (holder[slot] !== NONE) {
      throw new FabricError(`\`${cells[holder[slot]].memory}\` and \`${key}\` both need ${device.cellName(slot)}`);
    }
    holder[slot] = cell;
    pins.set(cell, slot);
  });
  return pins;
}
