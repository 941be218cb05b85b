/**
 * Chooses by how many cycles each node runs ahead, so that few values have to wait in registers.
 *
 * A chain of registers costs one store, and one load for each place where it is read, however long it is. That is not
 * the convex cost of Leiserson and Saxe ("Retiming synchronous circuitry", 1991), so this descends from two starts.
 */
import { range } from '../../device.js';

/** Vertex `to` reads what `from` gave `age` cycles ago. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly age: number;
}

export interface Network {
  /** The greatest lead of each vertex. */
  readonly most: readonly number[];
  readonly edges: readonly Edge[];
  /** Vertices that read initial values in their first `age` cycles, and then a constant. */
  readonly openings: readonly Omit<Edge, 'from'>[];
}

/** Every cycle of lead is worked out before a launch begins, in code of its own. */
export const MAX_LEAD = 24;
/** In instructions. A register between two nodes also hides them from the passes that would join them. */
const COST = { store: 1, load: 1.5, parting: 0.25, opening: 0.5, lead: 0.01 };

export function chooseLeads(network: Network): number[] {
  const search = new Search(network);
  const [first, second] = [search.earliest(), network.most.map(() => 0)].map((leads) => search.descend(leads));
  return search.cost(first) <= search.cost(second) ? first : second;
}

class Search {
  /** By vertex. */
  private readonly inward: Edge[][];
  private readonly outward: Edge[][];
  private readonly openings: number[];

  constructor(private readonly network: Network) {
    const { most, edges, openings } = network;
    [this.inward, this.outward] = [most.map(() => []), most.map(() => [])];
    for (const edge of edges) {
      this.inward[edge.to].push(edge);
      this.outward[edge.from].push(edge);
    }
    this.openings = most.map(() => 0);
    for (const { to, age } of openings) this.openings[to] = Math.max(this.openings[to], age);
  }

  /** What follows an input runs as early as it can, and the rest no earlier than that needs. */
  earliest(): number[] {
    const leads = [...this.network.most];
    this.spread(leads, range(leads.length), -1);
    const bound = leads.map((lead) => (lead < MAX_LEAD ? lead : 0));
    this.spread(bound, range(leads.length), 1);
    return bound;
  }

  descend(start: readonly number[]): number[] {
    let leads = [...start];
    for (let isBetter = true; isBetter;) {
      isBetter = false;
      for (const vertex of range(leads.length)) {
        for (const step of this.stepsOf(leads, vertex)) {
          const moved = this.moved(leads, vertex, step);
          if (!moved) continue;
          [leads, isBetter] = [moved, true];
          break;
        }
      }
    }
    return leads;
  }

  cost(leads: readonly number[], vertices: Iterable<number> = leads.keys()): number {
    let cost = 0;
    for (const vertex of vertices) {
      const ages = this.outward[vertex].map((edge) => ageOf(edge, leads)).filter((age) => age > 0);
      if (ages.length > 0) cost += COST.store + COST.load * new Set(ages).size + COST.parting * ages.length;
      cost += COST.lead * leads[vertex] + (this.openings[vertex] > leads[vertex] ? COST.opening : 0);
    }
    return cost;
  }

  /** The steps that would leave one of its edges without a register. */
  private stepsOf(leads: readonly number[], vertex: number): Set<number> {
    if (this.network.most[vertex] === 0) return new Set();
    const ahead = this.inward[vertex].map((edge) => ageOf(edge, leads));
    const back = this.outward[vertex].map((edge) => -ageOf(edge, leads));
    return new Set([...ahead, ...back, this.openings[vertex] - leads[vertex], 1, -1].filter((step) => step !== 0));
  }

  /** The leads after one vertex has moved and taken along those that it must, if that is allowed and cheaper. */
  private moved(leads: readonly number[], vertex: number, step: number): number[] | undefined {
    const next = leads.with(vertex, leads[vertex] + step);
    const changed = [...this.spread(next, [vertex], step)];
    if (changed.some((each) => next[each] < 0 || next[each] > this.network.most[each])) return undefined;
    const touched = new Set(changed.flatMap((each) => [each, ...this.inward[each].map(({ from }) => from)]));
    return this.cost(next, touched) < this.cost(leads, touched) - COST.lead / 2 ? next : undefined;
  }

  /** Nothing may read the future. So sources move ahead with their readers, and readers back with their sources. */
  private spread(leads: number[], seeds: readonly number[], direction: number): Set<number> {
    const [changed, pending] = [new Set(seeds), new Set(seeds)];
    for (const vertex of pending) {
      pending.delete(vertex);
      for (const edge of direction > 0 ? this.inward[vertex] : this.outward[vertex]) {
        const age = ageOf(edge, leads);
        if (age >= 0) continue;
        const other = direction > 0 ? edge.from : edge.to;
        leads[other] += direction > 0 ? -age : age;
        changed.add(other);
        pending.add(other);
      }
    }
    return changed;
  }
}

function ageOf({ from, to, age }: Edge, leads: readonly number[]): number {
  return age + leads[from] - leads[to];
}
