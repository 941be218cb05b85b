/** Chooses among macrocells and their implementations, by lowering each on its own and counting its cells. */
import { depthsOf, type AddedOperation, type Architecture, type Depths } from '../../fabric/index.js';
import { BOOLEAN } from '../../frontend/dataflow/ranges.js';
import { fail } from '../../frontend/diagnostics.js';
import type { Fragment, Generic, GraphNode, Macrocell, NodeId, Range, Span } from '../../frontend/graph.js';
import { settingsOf } from '../../macrocells/cell-settings.js';
import { SHIPPED_FOLDER } from '../../macrocells/shipped.js';
import { argumentsIn } from '../added/cones.js';
import { Finder, type AddedTile } from '../added/finder.js';
import { Prover } from '../added/prover.js';
import { cellsOf, pricesOf, type Prices } from '../prices.js';
import { lowerAdded } from './added-tiles.js';
import { keyOf, wrapped, type Operand, type Value } from './bits.js';
import type { Builder, Macrocells } from './builder.js';
import { coverGraph, type Cover, type Match, type Matcher } from './cover.js';
import { atDepths } from './depths.js';
import { GraphLowering, hasOwnLowering } from './graph-lowering.js';
import { holdsFor, matches, patternOf, type Pattern, type Subject } from './patterns.js';
import { TABLE_SIZE } from './tabulate.js';
import { trialCost, type Lowering } from './trial.js';

interface Choice {
  readonly fragment: Fragment;
  readonly cost: number;
}

/** What a library may use of the array. */
interface Means {
  readonly prices: Prices;
  readonly operations: readonly AddedOperation[];
  /** Unless this is set, the operations only make the XORs that lowering asks for. */
  readonly findsOperations: boolean;
  readonly prover: Prover;
}

/** How deep macrocells may be built from macrocells. */
const MAX_NESTING = 64;

export class Library implements Macrocells, Matcher {
  readonly prices: Prices;
  readonly operations: readonly AddedOperation[];
  readonly depths: Depths;
  readonly tableSize: number;
  private readonly patterns: readonly Pattern[];
  private readonly choices = new Map<string, Choice | undefined>();
  private readonly savings = new Map<string, number>();
  private readonly covers = new WeakMap<Fragment, Cover>();
  /** The macrocells being expanded or priced. One of several operations does not match inside itself. */
  private readonly open: Macrocell[] = [];
  private readonly prover: Prover;
  private readonly finder?: Finder;
  private readonly variants = new Map<string, Library>();

  constructor(
    private readonly macrocells: readonly Macrocell[],
    private readonly architecture: Architecture,
    {
      prices = pricesOf(cellsOf(architecture)),
      operations = [],
      findsOperations = true,
      prover = new Prover(operations),
    }: Partial<Means> = {},
  ) {
    this.prices = prices;
    this.operations = operations;
    this.prover = prover;
    this.depths = depthsOf(architecture);
    this.tableSize = Math.min(TABLE_SIZE, this.depths.register);
    this.patterns = macrocells.flatMap((macrocell) => patternOf(macrocell) ?? []);
    if (findsOperations && operations.length > 0) this.finder = this.newFinder();
  }

  /** The same macrocells, for an array with no multiplier to spare. */
  get withoutMultipliers(): Library {
    return this.variant('without multipliers', { prices: { ...this.prices, multiplier: Infinity } });
  }

  without(operation: AddedOperation): Library {
    return this.variant(operation.name, { operations: this.operations.filter((other) => other !== operation) });
  }

  private variant(key: string, changes: Partial<Means>): Library {
    const { macrocells, architecture, prices, operations, prover, variants } = this;
    const means = { prices, operations, prover, findsOperations: this.finder !== undefined, ...changes };
    if (!variants.has(key)) variants.set(key, new Library(macrocells, architecture, means));
    return variants.get(key)!;
  }

  addedTile(subject: Subject, id: NodeId, demand: number): AddedTile | undefined {
    return this.finder?.tileAt(subject, id, demand);
  }

  private newFinder(): Finder {
    const plain = (): Library => this.variant('without patterns', { findsOperations: false });
    const price = (fragment: Fragment, lower: Lowering): number => {
      const ranges = argumentsIn(fragment).map(({ range }) => range);
      return trialCost(plain(), { name: 'trial', span: fragment.nodes[0].span }, ranges, lower);
    };
    const isSigned = ({ nodes, result }: Fragment): boolean => nodes[result].range.lo < 0n;
    return new Finder(this.operations, this.prover, {
      plain: (fragment, bits) =>
        price(fragment, (builder, inputs) =>
          wrapped(plain().lower(builder, fragment, inputs, bits), bits, isSigned(fragment)),
        ),
      added: (fragment, use) =>
        price(fragment, (builder, inputs) =>
          lowerAdded(
            builder,
            use,
            inputs.map(({ value }) => value),
            isSigned(fragment),
          ),
        ),
    });
  }

  shipped(name: string): Macrocell {
    const found = this.macrocells.find((macrocell) => macrocell.name === name && isShipped(macrocell.span));
    if (!found) throw new Error(`the library lacks the macrocell ${name}`);
    return found;
  }

  /** The macrocell that a call means. A user's hides a shipped one, except from the shipped library itself. */
  called(name: string, span: Span): Macrocell {
    const own = this.macrocells.findLast((macrocell) => macrocell.name === name && !isShipped(macrocell.span));
    return own && !isShipped(span) ? own : this.shipped(name);
  }

  /** Builds the cheapest implementation that suits these inputs, or else the behaviour. */
  expand(builder: Builder, macrocell: Macrocell, inputs: readonly Operand[], generics?: readonly Generic[]): Value {
    const ranges = inputs.map(({ range }) => range);
    const bits = inputs.map(({ value }) => value.map(keyOf).join());
    return builder.once(`${this.signature(macrocell, ranges, generics)} ${bits.join(' ')}`, () => {
      const options = macrocell.implementations(ranges, generics).filter((option) => this.hasCellsFor(option));
      const fragment = options.length > 1 ? this.cheapest(macrocell, ranges, generics)?.fragment : options[0];
      const outer = builder.macrocell;
      if (fragment) builder.macrocell ??= { name: macrocell.name, instance: builder.circuit.newId() };
      const chosen = fragment ?? macrocell.behaviour(ranges, generics);
      const value = this.inside(macrocell, () => this.lower(builder, chosen, inputs));
      builder.macrocell = outer;
      return value;
    });
  }

  private lower(builder: Builder, fragment: Fragment, inputs: readonly Operand[], demand = Infinity): Value {
    const { nodes, result } = fragment;
    if (!this.covers.has(fragment)) {
      this.covers.set(fragment, coverGraph(nodes, [{ node: result, demand }], this));
    }
    const argument = (node: GraphNode): Value => inputs[node.op === 'argument' ? node.index : -1].value;
    const lowering = new GraphLowering(builder, nodes, this.covers.get(fragment)!, argument);
    lowering.lowerAll();
    return lowering.value(result);
  }

  /**
   * The macrocell to use at a node: the pattern of several operations that saves most and loses nothing, or else the
   * cheapest for that operation alone.
   */
  bestMatch(subject: Subject, id: NodeId): Match | undefined {
    const node = subject.nodes[id];
    const needsOne = !hasOwnLowering(subject.nodes, node);
    const isFree = !needsOne && (node.op === 'shl' || node.op === 'shr');
    let best: Match | undefined;
    for (const pattern of this.patterns) {
      const { macrocell, size } = pattern;
      if (pattern.op !== node.op || (size > 1 ? this.open.includes(macrocell) : isFree)) continue;
      for (const leaves of matches(pattern, subject, id)) {
        const ranges = leaves.map((leaf) => (leaf.invert ? BOOLEAN : subject.nodes[leaf.node].range));
        const isDearer = (fragment: Fragment): boolean => leastCost(fragment) > -(best?.score ?? -Infinity);
        if (size === 1 && needsOne && macrocell.implementations(ranges).every(isDearer)) continue;
        const score = this.score(pattern, ranges, needsOne);
        if (score > (best?.score ?? -Infinity)) best = { tile: { kind: 'macrocell', macrocell, leaves }, score };
      }
    }
    return best;
  }

  /** Higher is better, and -Infinity is no use. Patterns that save cells rank above those that are merely needed. */
  private score(pattern: Pattern, ranges: readonly Range[], needsOne: boolean): number {
    const { macrocell, size } = pattern;
    if (!isShipped(macrocell.span) && !holdsFor(pattern, ranges)) return -Infinity;
    const cost = this.cheapest(macrocell, ranges)?.cost ?? Infinity;
    if (size === 1 && needsOne) return -cost;
    if (cost === Infinity) return -Infinity;
    const key = this.signature(macrocell, ranges);
    if (!this.savings.has(key)) {
      this.savings.set(key, -Infinity); // so that its behaviour is priced without it
      this.savings.set(key, this.price(macrocell, macrocell.behaviour(ranges), ranges) - cost);
    }
    const saving = this.savings.get(key)!;
    return saving > 0 || (saving === 0 && size > 1) ? saving + size / 100 : -Infinity;
  }

  private cheapest(macrocell: Macrocell, ranges: readonly Range[], generics?: readonly Generic[]): Choice | undefined {
    const key = this.signature(macrocell, ranges, generics);
    if (!this.choices.has(key)) {
      this.choices.set(key, undefined); // so that no implementation is built from itself
      const priced = macrocell
        .implementations(ranges, generics)
        .map((fragment) => ({ fragment, cost: this.price(macrocell, fragment, ranges) }));
      // Two infinite costs differ by NaN.
      this.choices.set(key, priced.sort((a, b) => a.cost - b.cost || 0)[0]);
    }
    return this.choices.get(key);
  }

  private price(macrocell: Macrocell, fragment: Fragment, ranges: readonly Range[]): number {
    if (!this.hasCellsFor(fragment)) return Infinity;
    return this.inside(macrocell, () =>
      trialCost(this, macrocell, ranges, (builder, inputs) => this.lower(builder, fragment, inputs)),
    );
  }

  private hasCellsFor({ nodes }: Fragment): boolean {
    return nodes.every(
      (node) => node.op !== 'cell' || (this.prices[node.kind] < Infinity && atDepths(settingsOf(node), this.depths)),
    );
  }

  private inside<T>(macrocell: Macrocell, work: () => T): T {
    if (this.open.length >= MAX_NESTING) {
      fail(
        macrocell.span,
        `\`${macrocell.name}\` lies more than ${MAX_NESTING} macrocells deep`,
        'is it built from itself?',
      );
    }
    this.open.push(macrocell);
    try {
      return work();
    } finally {
      this.open.pop();
    }
  }

  private signature(macrocell: Macrocell, ranges: readonly Range[], generics: readonly Generic[] = []): string {
    const operands = ranges.map(({ lo, hi }) => `${lo}..${hi}`);
    return `${this.macrocells.indexOf(macrocell)}<${generics.join(';')}>(${operands.join()})`;
  }
}

/** A quick bound that spares the trial of an implementation which cannot win: an add takes a cell at least. */
function leastCost({ nodes }: Fragment): number {
  return nodes.filter(({ op }) => op === 'add' || op === 'sub').length;
}

function isShipped(span: Span): boolean {
  return span.file.startsWith(SHIPPED_FOLDER);
}
