/** A* from a net's tree to one more sink. */
import { NONE } from '../../fabric/device.js';
import type { Grid, Layer } from './grid.js';
import { Heap } from './heap.js';

/** One line of a tree, from vertex to vertex. */
export interface Step {
  readonly line: number;
  readonly from: number;
  readonly to: number;
  /** Without one, the driver feeds it. */
  readonly parent: Step | undefined;
  /** The switch boxes between the driver and this line. */
  readonly boxes: number;
}

/** The cheapest line costs 1. Expecting a little more makes the search head straight for its goal. */
const GREED = 1.2;

export class Search {
  /** What the last path that was found costs: its lines, and its weighted delay from the driver. */
  cost = 0;

  private readonly heap: Heap;
  /** By vertex, and valid where `seenIn` holds this search's number. */
  private readonly costTo: Float64Array;
  private readonly previous: Int32Array;
  private readonly arrivalLine: Int32Array;
  private readonly originStep: (Step | undefined)[];
  private readonly seenIn: Int32Array;
  private readonly settledIn: Int32Array;
  private number = 0;
  private distances: Uint8Array = new Uint8Array(0);
  private weight = 0;
  /** What each line still to go is expected to cost. */
  private pull = 0;

  constructor(
    private readonly grid: Grid,
    private readonly price: Float64Array,
  ) {
    const { vertexCount } = grid;
    this.heap = new Heap(5 * vertexCount);
    this.costTo = new Float64Array(vertexCount);
    this.previous = new Int32Array(vertexCount);
    this.arrivalLine = new Int32Array(vertexCount);
    this.originStep = Array.from({ length: vertexCount }, () => undefined);
    this.seenIn = new Int32Array(vertexCount);
    this.settledIn = new Int32Array(vertexCount);
  }

  /** Starts a search for the vertices at distance 0, in which each switch box costs `weight`. */
  aimAt(distances: Uint8Array, weight: number): void {
    this.number++;
    this.heap.size = 0;
    this.distances = distances;
    this.weight = weight;
    this.pull = GREED + weight;
  }

  /** Lets the path start at a vertex, fed by a step of the tree or else by the driver. The first offer stands. */
  startAt(vertex: number, step: Step | undefined): void {
    if (this.seenIn[vertex] === this.number) return;
    this.seenIn[vertex] = this.settledIn[vertex] = this.number;
    this.costTo[vertex] = this.weight * (step ? step.boxes : -1);
    this.previous[vertex] = NONE;
    this.originStep[vertex] = step;
    this.heap.push(vertex, this.costTo[vertex] + this.pull * (this.distances[vertex] - 1));
  }

  /**
   * Appends the cheapest path that costs under `budget` to `steps`, and says whether there is one.
   * A `twoWay` line also reaches the vertex that it leaves.
   */
  run({ firstLine, lanes }: Layer, twoWay: boolean, budget: number, steps: Step[]): boolean {
    const { heap, costTo, seenIn, settledIn, distances, price, number, weight, pull } = this;
    const { stride } = this.grid;
    let lastFrom = NONE;
    let lastTo = NONE;
    let lastLine = NONE;
    while (heap.size > 0 && heap.leastKey() + 1 + weight < budget) {
      const vertex = heap.pop();
      const atGoal = twoWay && distances[vertex] === 0;
      settledIn[vertex] = number;
      for (let side = 0; side < 4; side++) {
        const first = firstLine[4 * vertex + side];
        if (first < 0) continue;
        let line = first;
        for (let lane = first + 1; lane < first + lanes; lane++) if (price[lane] < price[line]) line = lane;
        const next = vertex + stride[side];
        const cost = costTo[vertex] + price[line] + weight;
        if (cost >= budget) continue;
        if (atGoal || distances[next] === 0) {
          budget = cost;
          lastFrom = vertex;
          lastTo = next;
          lastLine = line;
        } else if (seenIn[next] !== number || (cost < costTo[next] && settledIn[next] !== number)) {
          seenIn[next] = number;
          costTo[next] = cost;
          this.previous[next] = vertex;
          this.arrivalLine[next] = line;
          heap.push(next, cost + pull * (distances[next] - 1));
        }
      }
    }
    if (lastLine === NONE) return false;
    this.cost = budget;
    this.append(lastLine, lastFrom, lastTo, steps);
    return true;
  }

  private append(line: number, from: number, to: number, steps: Step[]): Step {
    const before = this.previous[from];
    const parent = before === NONE ? this.originStep[from] : this.append(this.arrivalLine[from], before, from, steps);
    const step = { line, from, to, parent, boxes: parent ? parent.boxes + 1 : 0 };
    steps.push(step);
    return step;
  }
}
