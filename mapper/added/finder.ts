/** Finds where an added operation equals a part of a graph, and takes fewer cells than that part would. */
import type { AddedOperation } from '../../fabric/index.js';
import type { Fragment, GraphNode, NodeId } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';
import type { Leaf, Subject } from '../lower/patterns.js';
import { coneOf, cutsOf, fragmentOf, ownedPart, signatureOf, type Cut } from './cones.js';
import { proveBitwise, type BitwiseUse } from './prove-bitwise.js';
import { proveBytes, type BytesUse } from './prove-bytes.js';

export type AddedUse = BytesUse | BitwiseUse;

export interface AddedTile {
  readonly kind: 'added';
  readonly use: AddedUse;
  readonly leaves: readonly Leaf[];
  /** What it stands for. The arguments are the leaves. */
  readonly fragment: Fragment;
}

/** In cells, for the low `bits` bits of a fragment on its own. */
export interface Pricer {
  plain(fragment: Fragment, bits: number): number;
  added(fragment: Fragment, use: AddedUse): number;
}

/** Remembers what a set of operations has been proved to equal, as a proof may take 65,536 cases. */
export class Prover {
  private readonly proofs = new Map<string, readonly AddedUse[]>();

  constructor(private readonly operations: readonly AddedOperation[]) {}

  usesFor(fragment: Fragment, bits: number, key: string): readonly AddedUse[] {
    if (!this.proofs.has(key)) {
      const bitwise = proveBitwise(fragment, bits, this.operations);
      const others = this.operations.filter((operation) => !bitwise.some((use) => use.operation === operation));
      this.proofs.set(key, [...bitwise, ...(others.length > 0 ? proveBytes(fragment, bits, others) : [])]);
    }
    return this.proofs.get(key)!;
  }
}

export class Finder {
  private readonly cuts = new WeakMap<readonly GraphNode[], Cut[][]>();
  private readonly uses = new Map<string, { use: AddedUse; cost: number } | undefined>();
  private readonly costs = new Map<string, number>();

  constructor(
    private readonly operations: readonly AddedOperation[],
    private readonly prover: Prover,
    private readonly pricer: Pricer,
  ) {}

  /** The tile that saves most at a node, of which the low `demand` bits matter. */
  tileAt({ nodes, readers }: Subject, id: NodeId, demand: number): AddedTile | undefined {
    if (!this.cuts.has(nodes)) this.cuts.set(nodes, cutsOf(nodes));
    const bits = Math.max(8, Math.min(widthOf(nodes[id].range), demand));
    let best: { tile: AddedTile; score: number } | undefined;
    for (const cut of this.cuts.get(nodes)![id]) {
      const cone = coneOf(nodes, id, cut);
      const fragment = cone && fragmentOf(nodes, cone, cut);
      const found = fragment && this.useFor(fragment, bits);
      if (!found) continue;
      // What others read too is saved only once they all do without it, as with a comparison for `min` and `max`.
      const saved = this.costOf(fragmentOf(nodes, ownedPart(nodes, readers, cone)), bits) - found.cost;
      const shared = this.costOf(fragment, bits) - found.cost;
      const score = saved + shared / 100;
      if (saved < 0 || shared <= 0 || score <= (best?.score ?? 0)) continue;
      const leaves = cut.map((node) => ({ node, invert: false }));
      best = { tile: { kind: 'added', use: found.use, leaves, fragment }, score };
    }
    return best?.tile;
  }

  private useFor(fragment: Fragment, bits: number): { use: AddedUse; cost: number } | undefined {
    const key = `${bits} ${signatureOf(fragment)}`;
    if (!this.uses.has(key)) {
      const use = this.prover.usesFor(fragment, bits, key).find(({ operation }) => this.operations.includes(operation));
      this.uses.set(key, use && { use, cost: this.pricer.added(fragment, use) });
    }
    return this.uses.get(key);
  }

  private costOf(fragment: Fragment, bits: number): number {
    const key = `${bits} ${signatureOf(fragment)}`;
    if (!this.costs.has(key)) this.costs.set(key, this.pricer.plain(fragment, bits));
    return this.costs.get(key)!;
  }
}

/** How many low bits of a leaf a use reads. */
export function demandOnLeaf(use: AddedUse, position: number): number {
  if (use.kind === 'bitwise') return use.bits;
  const feeds = use.cells.flatMap((cell) => (cell ? [cell.a, cell.b] : []));
  return 8 + Math.max(...feeds.map((feed) => ('from' in feed && feed.argument === position ? feed.from : 0)));
}
