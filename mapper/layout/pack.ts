/** A first placement: legal, and otherwise random or as sketched. */
import { NONE } from '../../fabric/device.js';
import type { CellId } from '../netlist.js';
import type { Circuit } from './circuit.js';
import type { Random } from './random.js';
import { squaredDistance, type Point, type Slots } from './slots.js';

const PACKING_TRIES = 20;

/** The slot of each cell, or the chain that found no room. */
export type Packing = { readonly slotOf: Int32Array } | { readonly homeless: readonly CellId[] };

/** There must be enough slots of each kind. */
export function pack(circuit: Circuit, slots: Slots, pins: ReadonlyMap<CellId, number>, random: Random): Packing {
  const hasRivals = circuit.chains.filter(({ length }) => length > 1).length > 1;
  let packing = packOnce(circuit, slots, pins, random);
  for (let tries = 1; tries < PACKING_TRIES && hasRivals && 'homeless' in packing; tries++) {
    packing = packOnce(circuit, slots, pins, random);
  }
  return packing;
}

/** Puts each chain on the free slots nearest to where the sketch has it, if there is room for all. */
export function packAsSketched(
  circuit: Circuit,
  slots: Slots,
  pins: ReadonlyMap<CellId, number>,
  points: readonly Point[],
  random: Random,
): Packing {
  const { cells } = slots.device;
  return packInOrder(circuit, slots, pins, random, (chain, free) => {
    const point = points[circuit.chainOf[chain[0]]];
    return free
      .map((slot) => ({ slot, distance: squaredDistance(cells[slot], point) }))
      .sort((a, b) => a.distance - b.distance)
      .map(({ slot }) => slot);
  });
}

/** Each chain starts from the most hemmed-in slot that has room, which leaves few gaps. */
function packOnce(circuit: Circuit, slots: Slots, pins: ReadonlyMap<CellId, number>, random: Random): Packing {
  return packInOrder(circuit, slots, pins, random, (chain, free, isFree) => {
    if (chain.length === 1) return [random.pick(free)];
    return random
      .shuffled(free)
      .map((slot) => ({ slot, exits: slots.linkable[slot].filter(isFree).length }))
      .sort((a, b) => a.exits - b.exits)
      .map(({ slot }) => slot);
  });
}

/** The slots to try for a chain's first cell, best first. */
type Preference = (chain: readonly CellId[], free: number[], isFree: (slot: number) => boolean) => number[];

/** The longest chains go first. */
function packInOrder(
  circuit: Circuit,
  slots: Slots,
  pins: ReadonlyMap<CellId, number>,
  random: Random,
  prefer: Preference,
): Packing {
  const slotOf = new Int32Array(circuit.cellCount);
  const occupant = new Int32Array(slots.device.cells.length).fill(NONE);
  const isFree = (slot: number): boolean => occupant[slot] === NONE;
  const rowFor = (chain: readonly CellId[]): number[] | undefined => {
    if (pins.has(chain[0])) return [pins.get(chain[0])!];
    const free = slots.ofKind[circuit.netlist.cells[chain[0]].fn.kind].filter(isFree);
    return prefer(chain, free, isFree)
      .map((slot) => [slot])
      .find((row) => slots.extend(row, chain.length, random, occupant));
  };
  for (const chain of random.shuffled(circuit.chains).sort((a, b) => b.length - a.length)) {
    const row = rowFor(chain);
    if (!row) return { homeless: chain };
    chain.forEach((cell, i) => {
      slotOf[cell] = row[i];
      occupant[row[i]] = cell;
    });
  }
  return { slotOf };
}
