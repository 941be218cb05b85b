/**
 * Foresees congestion in one direction, before anything is routed.
 *
 * Each net's lines are spread evenly over its bounding box, as in Spindler and Johannes' RUDY (2007). Where that
 * asks for more than a share of the tracks, a toll builds up, and the annealer moves nets away.
 */

/** Lines are free up to this share of the tracks. Beyond it, each pays `TOLL` times the excess share. */
const FREE_SHARE = 0.35;
const TOLL = 4;
const TOLL_PACE = 0.2;

/** Columns and rows of sites, both ends included. */
export interface Box {
  west: number;
  east: number;
  north: number;
  south: number;
}

export class Crowding {
  /** These have a spare row and column, and hold differences, values and running sums. */
  private readonly demand: Float64Array;
  private readonly toll: Float64Array;
  private readonly tollSums: Float64Array;
  private readonly pitch: number;

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly tracks: number,
  ) {
    this.pitch = width + 1;
    this.demand = new Float64Array(this.pitch * (height + 1));
    this.toll = this.demand.slice();
    this.tollSums = this.demand.slice();
  }

  /** Spreads `lines` over a box. */
  expect(box: Box, lines: number): void {
    const { demand, pitch } = this;
    const each = lines / area(box);
    demand[box.north * pitch + box.west] += each;
    demand[box.north * pitch + box.east + 1] -= each;
    demand[(box.south + 1) * pitch + box.west] -= each;
    demand[(box.south + 1) * pitch + box.east + 1] += each;
  }

  /** Adjusts the tolls to the demand, and clears it. */
  settle(): void {
    const { demand, toll, tollSums, pitch } = this;
    for (let y = 0; y < this.height; y++) {
      let rowDemand = 0;
      let rowToll = 0;
      for (let at = y * pitch; at < y * pitch + this.width; at++) {
        rowDemand += demand[at];
        demand[at] = rowDemand + (y > 0 ? demand[at - pitch] : 0);
        toll[at] += TOLL_PACE * (TOLL * Math.max(0, demand[at] / this.tracks - FREE_SHARE) - toll[at]);
        rowToll += toll[at];
        tollSums[at + pitch + 1] = tollSums[at + 1] + rowToll;
      }
    }
    demand.fill(0);
  }

  meanToll(box: Box): number {
    const { tollSums, pitch } = this;
    const above = box.north * pitch;
    const below = (box.south + 1) * pitch;
    const east = box.east + 1;
    return (
      (tollSums[below + east] - tollSums[below + box.west] - tollSums[above + east] + tollSums[above + box.west]) /
      area(box)
    );
  }
}

function area({ west, east, north, south }: Box): number {
  return (east - west + 1) * (south - north + 1);
}
