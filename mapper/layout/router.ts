/** Each net's tree of lines, and how to rip up and regrow the trees that a move disturbs. */
import type { NetId } from '../netlist.js';
import type { Circuit } from './circuit.js';
import { Congestion } from './congestion.js';
import type { Grid, Layer } from './grid.js';
import type { Placement } from './placement.js';
import { Search, type Step } from './search.js';

/** Trees are never changed once they are complete, so keeping a routing takes only a copy of the list. */
export interface Tree {
  readonly layer: Layer;
  /** Parents come first. */
  readonly steps: Step[];
  /** By sink: the step that it reads. */
  readonly taps: (Step | undefined)[];
}

/** In the order of a net's sinks, each unit of weight counts as being this many sites nearer. */
const URGENCY_RANK = 4;

export class Router {
  /** By net. */
  readonly trees: Tree[];
  readonly congestion: Congestion;

  private readonly circuit: Circuit;
  private readonly search: Search;
  /** By position in the move's list of nets. */
  private readonly trial: Tree[];
  private readonly leastCost: Float64Array;
  private readonly sinkOrder: Int32Array;
  private readonly sinkRank: Float64Array;
  private readonly keptIn: Int32Array;
  private cutNumber = 0;
  /** What the move under way may still spend. */
  private budget = 0;

  constructor(
    private readonly placement: Placement,
    private readonly grid: Grid,
    /** By connection: what a switch box costs. */
    private readonly weight: Float64Array,
  ) {
    this.circuit = placement.circuit;
    this.congestion = new Congestion(grid.lineCount);
    this.search = new Search(grid, this.congestion.price);
    this.trees = this.circuit.terminals.map((_, net) => this.seedling(net, this.layersOf(net)[0]));
    this.trial = [...this.trees];
    this.leastCost = new Float64Array(this.circuit.netCount);
    this.sinkOrder = new Int32Array(this.circuit.connectionCount);
    this.sinkRank = new Float64Array(this.circuit.connectionCount);
    this.keptIn = new Int32Array(grid.lineCount);
  }

  /** Routes one net afresh, unless that adds `allowance` or more to the cost. */
  reroute(net: NetId, allowance: number): boolean {
    this.budget = allowance;
    const tree = this.regrow(net, this.cut(net, true), 0);
    if (!tree) return this.giveUp();
    this.trees[net] = tree;
    this.congestion.commit();
    return true;
  }

  /** Reconnects the cells of the placement's open move, unless that adds `allowance` or more to the cost. */
  follow(allowance: number): boolean {
    const { touched, touchedCount } = this.placement;
    const { trial, leastCost } = this;
    this.budget = allowance;
    let reserve = 0;
    for (let i = 0; i < touchedCount; i++) {
      trial[i] = this.cut(touched[i], this.placement.hasMoved(this.circuit.driver[touched[i]]));
      reserve += leastCost[i] = this.lowerBound(touched[i], trial[i]);
    }
    if (reserve >= this.budget) return this.giveUp();
    for (let i = 0; i < touchedCount; i++) {
      reserve -= leastCost[i];
      const tree = this.regrow(touched[i], trial[i], reserve);
      if (!tree) return this.giveUp();
      trial[i] = tree;
    }
    for (let i = 0; i < touchedCount; i++) this.trees[touched[i]] = trial[i];
    this.congestion.commit();
    return true;
  }

  /** The present prices of the lines that a net shares. */
  sharedPrice(net: NetId): number {
    const { users, price } = this.congestion;
    let total = 0;
    for (const { line } of this.trees[net].steps) if (users[line] > 1) total += price[line];
    return total;
  }

  private giveUp(): false {
    this.congestion.undo();
    return false;
  }

  private layersOf(net: NetId): readonly Layer[] {
    return this.circuit.isFlag[net] ? this.grid.flagLayers : this.grid.wordLayers;
  }

  private seedling(net: NetId, layer: Layer): Tree {
    const { firstConnection } = this.circuit;
    const taps: (Step | undefined)[] = [];
    for (let connection = firstConnection[net]; connection < firstConnection[net + 1]; connection++)
      taps.push(undefined);
    return { layer, steps: [], taps };
  }

  /** Drops the whole tree, or else the branches that serve moved sinks only, and adds the savings to the budget. */
  private cut(net: NetId, whole: boolean): Tree {
    const { keptIn } = this;
    const { layer, steps, taps } = this.trees[net];
    const first = this.circuit.firstConnection[net];
    const stump = this.seedling(net, layer);
    const number = ++this.cutNumber;
    for (let sink = 0; sink < taps.length; sink++) {
      let step = taps[sink];
      if (whole || this.placement.hasMoved(this.circuit.sink[first + sink])) {
        if (step) this.budget += this.weight[first + sink] * step.boxes;
      } else {
        stump.taps[sink] = step;
        for (; step && keptIn[step.line] !== number; step = step.parent) keptIn[step.line] = number;
      }
    }
    for (const step of steps) {
      if (keptIn[step.line] === number) stump.steps.push(step);
      else this.budget += this.congestion.drop(step.line);
    }
    return stump;
  }

  /** No way of completing the tree costs less than this. */
  private lowerBound(net: NetId, { steps, taps }: Tree): number {
    const { slotOf } = this.placement;
    const first = this.circuit.firstConnection[net];
    let lines = 0;
    let delay = 0;
    for (let sink = 0; sink < taps.length; sink++) {
      if (taps[sink]) continue;
      const slot = slotOf[this.circuit.sink[first + sink]];
      const distances = this.grid.distancesTo(slot);
      let gap = this.grid.distance(slotOf[this.circuit.driver[net]], slot);
      delay += this.weight[first + sink] * Math.max(0, gap - 1);
      for (const { to } of steps) gap = Math.min(gap, distances[to]);
      lines = Math.max(lines, gap);
    }
    return lines + delay;
  }

  /** Completes a tree out of the budget less `reserve`, and takes its lines. A bare one may change layer. */
  private regrow(net: NetId, stump: Tree, reserve: number): Tree | undefined {
    const kept = stump.steps.length;
    const sinks = this.orderSinks(net, stump);
    const limit = this.budget - reserve;
    let cost = this.grow(net, stump, sinks, limit);
    let best = stump;
    if (kept === 0) {
      for (const layer of this.layersOf(net)) {
        if (layer === stump.layer) continue;
        const other = this.seedling(net, layer);
        const otherCost = this.grow(net, other, sinks, Math.min(limit, cost));
        if (otherCost < cost) {
          best = other;
          cost = otherCost;
        }
      }
    }
    if (cost === Infinity) return undefined;
    this.budget -= cost;
    for (let i = kept; i < best.steps.length; i++) this.congestion.take(best.steps[i].line);
    return best;
  }

  /** Lists the sinks that are not yet reached in `sinkOrder`, urgent and near ones first, and returns their number. */
  private orderSinks(net: NetId, { taps }: Tree): number {
    const { sinkOrder, sinkRank, circuit } = this;
    const { slotOf } = this.placement;
    const first = circuit.firstConnection[net];
    let count = 0;
    for (let sink = 0; sink < taps.length; sink++) {
      if (taps[sink]) continue;
      const distance = this.grid.distance(slotOf[circuit.driver[net]], slotOf[circuit.sink[first + sink]]);
      const rank = distance === 0 ? Infinity : distance - URGENCY_RANK * this.weight[first + sink];
      let hole = count++;
      for (; hole > 0 && sinkRank[hole - 1] > rank; hole--) {
        sinkRank[hole] = sinkRank[hole - 1];
        sinkOrder[hole] = sinkOrder[hole - 1];
      }
      sinkRank[hole] = rank;
      sinkOrder[hole] = sink;
    }
    return count;
  }

  /** Reaches the first `sinks` of `sinkOrder`. Returns the cost, or Infinity once it comes to `limit`. */
  private grow(net: NetId, tree: Tree, sinks: number, limit: number): number {
    const { search, circuit } = this;
    const { steps, taps } = tree;
    const { slotOf } = this.placement;
    const isWord = circuit.isFlag[net] === 0;
    let cost = 0;
    for (let i = 0; i < sinks; i++) {
      const sink = this.sinkOrder[i];
      const connection = circuit.firstConnection[net] + sink;
      const distances = this.grid.distancesTo(slotOf[circuit.sink[connection]]);
      const passing = passingStep(steps, distances, isWord);
      if (passing) {
        taps[sink] = passing;
        cost += this.weight[connection] * passing.boxes;
        continue;
      }
      search.aimAt(distances, this.weight[connection]);
      // A word output drives one line, so later branches leave its site through the switch box. Flags fan out freely.
      if (isWord && steps.length > 0) search.startAt(steps[0].from, steps[0]);
      else for (const vertex of this.grid.verticesOf[slotOf[circuit.driver[net]]]) search.startAt(vertex, undefined);
      for (const step of steps) search.startAt(step.to, step);
      if (!search.run(tree.layer, isWord, limit - cost, steps)) return Infinity;
      taps[sink] = steps[steps.length - 1];
      cost += search.cost;
    }
    return cost < limit ? cost : Infinity;
  }
}

/** The quickest step that already touches a vertex at distance 0. */
function passingStep(steps: readonly Step[], distances: Uint8Array, twoWay: boolean): Step | undefined {
  if (twoWay && steps.length > 0 && distances[steps[0].from] === 0) return steps[0];
  let best: Step | undefined;
  for (const step of steps) if (distances[step.to] === 0 && (!best || step.boxes < best.boxes)) best = step;
  return best;
}

/** Writes the switch boxes of each connection. */
export function recordBoxes(trees: readonly Tree[], boxes: Float64Array): void {
  let connection = 0;
  for (const { taps } of trees) for (const tap of taps) boxes[connection++] = tap!.boxes;
}
