/** Where each cell is, and the moves that change it. Linked cells are adjacent before and after every move. */
import type { CellKind } from '../../fabric/cells.js';
import { NONE } from '../../fabric/device.js';
import type { CellId } from '../netlist.js';
import type { Circuit } from './circuit.js';
import type { Random } from './random.js';
import type { Slots } from './slots.js';

/** In sites: the reach of a move once the placement has taken shape. */
export const SHORT_REACH = 30;
/** How often a move goes to a partner of the cell, however far that is. */
const FOLLOW_CHANCE = 0.35;
/** How often a chain that lands on another of its length takes exactly that one's slots. */
const EXCHANGE_CHANCE = 0.7;

export class Placement {
  /** By block. */
  readonly slotOf: Int32Array;
  /** The cells that moves may pick. */
  readonly movable: readonly CellId[];
  /** The open move has shifted the first `movedCount` of these cells, and disturbed the first `touchedCount` nets. */
  readonly moved: Int32Array;
  readonly touched: Int32Array;
  movedCount = 0;
  touchedCount = 0;

  private readonly occupant: Int32Array;
  private readonly kinds: readonly CellKind[];
  /** By block: its slot before the open move. */
  private readonly home: Int32Array;
  private readonly touchedIn: Int32Array;
  private moveNumber = 0;

  /** `slots` must leave out those of `pinned` cells. */
  constructor(
    readonly circuit: Circuit,
    readonly slots: Slots,
    start: ArrayLike<number>,
    pinned: ReadonlySet<CellId>,
  ) {
    const slotCount = slots.device.cells.length;
    const { cellCount, blockCount, netCount, netlist } = circuit;
    this.slotOf = Int32Array.from({ length: blockCount }, (_, block) =>
      block < cellCount ? start[block] : slotCount + block - cellCount,
    );
    this.home = this.slotOf.slice();
    this.occupant = new Int32Array(slotCount).fill(NONE);
    netlist.cells.forEach((_, cell) => (this.occupant[start[cell]] = cell));
    this.movable = netlist.cells.flatMap((_, cell) => (pinned.has(cell) ? [] : [cell]));
    this.kinds = netlist.cells.map(({ fn }) => fn.kind);
    this.moved = new Int32Array(cellCount);
    this.touched = new Int32Array(netCount);
    this.touchedIn = new Int32Array(netCount);
  }

  /** NONE if the site is idle, or is NONE itself. */
  cellAt(site: number): CellId {
    return site === NONE ? NONE : this.occupant[this.slots.device.siteCell[site]];
  }

  hasMoved(block: number): boolean {
    return this.slotOf[block] !== this.home[block];
  }

  /**
   * Opens a move of a cell's chain to somewhere near it or near a partner. What stood there takes the slots that fall
   * free. If it returns true, `commit` or `undo` must follow.
   */
  propose(cell: CellId, reach: number, random: Random): boolean {
    const { chains, chainOf, partnersOf } = this.circuit;
    const follows = partnersOf[cell].length > 0 && random.chance(FOLLOW_CHANCE);
    const origin = this.slotOf[follows ? random.pick(partnersOf[cell]) : cell];
    const target = this.slots.near(origin, this.kinds[cell], follows ? 0 : reach, random);
    const chain = chains[chainOf[cell]];
    const other = this.occupant[target];
    if (chain.length === 1 && (other === NONE || chains[chainOf[other]].length === 1)) {
      this.exchange(this.slotOf[cell], target);
    } else {
      const row = this.chooseRow(chain, target, random);
      if (!row || !this.displace(chain, row, random)) return this.undo();
      this.listTouched();
    }
    return this.touchedCount > 0 || this.undo();
  }

  /** Opens a move that swaps whatever two slots hold. Neither may hold a linked cell. */
  exchange(first: number, second: number): void {
    const one = this.occupant[first];
    const other = this.occupant[second];
    if (one !== NONE) this.lift(one);
    if (other !== NONE && other !== one) this.lift(other);
    if (one !== NONE) this.put(one, second);
    if (other !== NONE) this.put(other, first);
    this.listTouched();
  }

  commit(): void {
    for (let i = 0; i < this.movedCount; i++) this.home[this.moved[i]] = this.slotOf[this.moved[i]];
    this.movedCount = this.touchedCount = 0;
  }

  undo(): false {
    const { moved, slotOf } = this;
    for (let i = 0; i < this.movedCount; i++) if (slotOf[moved[i]] !== NONE) this.occupant[slotOf[moved[i]]] = NONE;
    for (let i = 0; i < this.movedCount; i++) this.put(moved[i], this.home[moved[i]]);
    this.movedCount = this.touchedCount = 0;
    return false;
  }

  /** Slots for a chain. If the target is its own, it keeps a stretch of them, and so turns, slides or reverses. */
  private chooseRow(chain: readonly CellId[], target: number, random: Random): number[] | undefined {
    const occupant = this.occupant[target];
    const there = occupant === NONE ? undefined : this.circuit.chains[this.circuit.chainOf[occupant]];
    let row = [target];
    if (there === chain) {
      row = chain.map((cell) => this.slotOf[cell]);
      if (random.chance(0.5)) row.reverse();
      const start = random.below(2);
      row = row.slice(start, start + 1 + random.below(chain.length));
    } else if (there?.length === chain.length && random.chance(EXCHANGE_CHANCE)) {
      row = there.map((cell) => this.slotOf[cell]);
    }
    return this.slots.extend(row, chain.length, random) ? row : undefined;
  }

  private displace(chain: readonly CellId[], row: number[], random: Random): boolean {
    const { chains, chainOf } = this.circuit;
    const evicted: (readonly CellId[])[] = [];
    for (const cell of chain) this.lift(cell);
    for (const slot of row) {
      if (this.occupant[slot] === NONE) continue;
      const other = chains[chainOf[this.occupant[slot]]];
      for (const cell of other) this.lift(cell);
      if (other.length > 1) evicted.unshift(other);
      else evicted.push(other);
    }
    this.lay(chain, row, random);
    for (const other of evicted) if (!this.rehouse(other, random)) return false;
    return true;
  }

  /** Lays a chain on free slots, starting from one that this move has emptied. */
  private rehouse(chain: readonly CellId[], random: Random): boolean {
    const first = random.below(this.movedCount);
    for (let i = 0; i < this.movedCount; i++) {
      const start = this.home[this.moved[(first + i) % this.movedCount]];
      if (this.occupant[start] !== NONE) continue;
      const row = [start];
      if (!this.slots.extend(row, chain.length, random, this.occupant)) continue;
      this.lay(chain, row, random);
      return true;
    }
    return false;
  }

  private lay(chain: readonly CellId[], row: readonly number[], random: Random): void {
    const reversed = random.chance(0.5);
    for (let i = 0; i < chain.length; i++) this.put(chain[i], row[reversed ? chain.length - 1 - i : i]);
  }

  private lift(cell: CellId): void {
    this.moved[this.movedCount++] = cell;
    this.occupant[this.slotOf[cell]] = NONE;
    this.slotOf[cell] = NONE;
  }

  private put(cell: CellId, slot: number): void {
    this.slotOf[cell] = slot;
    this.occupant[slot] = cell;
  }

  private listTouched(): void {
    this.moveNumber++;
    for (let i = 0; i < this.movedCount; i++) {
      if (!this.hasMoved(this.moved[i])) continue;
      const nets = this.circuit.netsOf[this.moved[i]];
      for (let j = 0; j < nets.length; j++) {
        if (this.touchedIn[nets[j]] === this.moveNumber) continue;
        this.touchedIn[nets[j]] = this.moveNumber;
        this.touched[this.touchedCount++] = nets[j];
      }
    }
  }
}
