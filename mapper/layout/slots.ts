/** The cells that a placement may use, and which of them lie near or next to each other. */
import type { CellKind } from '../../fabric/cells.js';
import { NONE, SIDES, type Device } from '../../fabric/device.js';
import type { Random } from './random.js';

export type SlotsOfKind = Readonly<Record<CellKind, readonly number[]>>;

/** However short the reach, a move chooses among this many slots. */
const FEWEST_CHOICES = 6;
/** The most steps of one search for a row of adjacent slots. */
const WALK_STEPS = 2000;

/** In sites. */
export interface Point {
  x: number;
  y: number;
}

export function squaredDistance(a: Point, b: Point): number {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

export class Slots {
  /** By slot: the basic cells that it can link to. */
  readonly linkable: readonly (readonly number[])[];
  private readonly byDistance: Record<CellKind, (readonly number[] | undefined)[]>;
  readonly siteCount: number;
  private stepsLeft = 0;

  constructor(
    readonly device: Device,
    readonly ofKind: SlotsOfKind,
  ) {
    const basic = new Set(ofKind.basic);
    this.linkable = device.cells.map(({ id }) =>
      basic.has(id) ? SIDES.map((side) => device.linkedCell(id, side)).filter((next) => basic.has(next)) : [],
    );
    const unsorted = (): undefined[] => device.cells.map(() => undefined);
    this.byDistance = { basic: unsorted(), multiplier: unsorted(), register: unsorted(), memory: unsorted() };
    this.siteCount = Object.values(ofKind).flatMap((slots) => slots.flatMap((slot) => device.cells[slot].sites)).length;
  }

  /** A slot of this kind, from about the `reach` sites nearest to `origin`. */
  near(origin: number, kind: CellKind, reach: number, random: Random): number {
    const slots = (this.byDistance[kind][origin] ??= this.sortByDistance(origin, kind));
    const choices = Math.max(FEWEST_CHOICES, (reach * slots.length) / this.siteCount);
    return slots[random.below(Math.min(slots.length, choices))];
  }

  /**
   * Extends `row` at its end to `length` adjacent slots, by a bounded depth-first search in random directions.
   * With `occupant`, it takes free slots only.
   */
  extend(row: number[], length: number, random: Random, occupant?: Int32Array): boolean {
    this.stepsLeft = WALK_STEPS;
    return this.walk(row, length, random, occupant);
  }

  private walk(row: number[], length: number, random: Random, occupant?: Int32Array): boolean {
    if (row.length === length) return true;
    const options = this.linkable[row[row.length - 1]];
    const first = random.below(options.length);
    for (let i = 0; i < options.length && this.stepsLeft-- > 0; i++) {
      const next = options[(first + i) % options.length];
      if ((occupant && occupant[next] !== NONE) || row.includes(next)) continue;
      row.push(next);
      if (this.walk(row, length, random, occupant)) return true;
      row.pop();
    }
    return false;
  }

  private sortByDistance(origin: number, kind: CellKind): number[] {
    const { cells } = this.device;
    const slots = this.ofKind[kind];
    // A typed array sorts plain numbers many times faster, so each distance carries its slot's index.
    const keys = new Float64Array(slots.length);
    for (let index = 0; index < slots.length; index++) {
      keys[index] = squaredDistance(cells[slots[index]], cells[origin]) * slots.length + index;
    }
    keys.sort();
    return slots.map((_, rank) => slots[keys[rank] % slots.length]);
  }
}
