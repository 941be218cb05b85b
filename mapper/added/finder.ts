/** Finds where an added operation equals a part of a graph, and takes fewer cells than that part would. */
import type { AddedOperation } from '../../fabric/index.js';
import type { Fragment, GraphNode, NodeId } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';
import type { Leaf, Subject } from '../lower/patterns.js';
import { coneOf, cutsOf, fragmentOf, ownedPart, signatureOf, type Cut } from './cones.js';
import type { AddedUse, Prover } from './prover.js';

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

interface Candidate {
  readonly cut: Cut;
  readonly fragment: Fragment;
  readonly likely: AddedUse;
  readonly saving: number;
}

export class Finder {
  private readonly cuts = new WeakMap<readonly GraphNode[], Cut[][]>();
  private readonly plainCosts = new Map<string, number>();
  private readonly addedCosts = new Map<AddedUse, number>();

  constructor(
    private readonly operations: readonly AddedOperation[],
    private readonly prover: Prover,
    private readonly pricer: Pricer,
  ) {}

  /** The tile that saves most at a node, of which the low `demand` bits matter. */
  tileAt(subject: Subject, id: NodeId, demand: number): AddedTile | undefined {
    const { nodes } = subject;
    if (!this.cuts.has(nodes)) this.cuts.set(nodes, cutsOf(nodes));
    const bits = Math.max(8, Math.min(widthOf(nodes[id].range), demand));
    const candidates = this.cuts.get(nodes)![id].flatMap((cut) => this.candidatesFor(subject, id, cut, bits));
    for (const { cut, fragment, likely } of candidates.sort((a, b) => b.saving - a.saving)) {
      const use = this.prover.proved(fragment, likely);
      if (use) return { kind: 'added', use, leaves: cut.map((node) => ({ node, invert: false })), fragment };
    }
    return undefined;
  }

  private candidatesFor({ nodes, readers }: Subject, id: NodeId, cut: Cut, bits: number): Candidate[] {
    const cone = coneOf(nodes, id, cut);
    if (!cone) return [];
    const fragment = fragmentOf(nodes, cone, cut);
    const uses = this.prover.likely(fragment, bits).filter(({ operation }) => this.operations.includes(operation));
    return uses.flatMap((likely) => {
      if (!this.addedCosts.has(likely)) this.addedCosts.set(likely, this.pricer.added(fragment, likely));
      const parts = [fragmentOf(nodes, ownedPart(nodes, readers, cone)), fragment];
      // What others read too is saved only once they all do without it, as with a comparison for `min` and `max`.
      const [sure, possible] = parts.map((part) => this.plainCost(part, bits) - this.addedCosts.get(likely)!);
      return sure >= 0 && possible > 0 ? [{ cut, fragment, likely, saving: sure + possible / 100 }] : [];
    });
  }

  private plainCost(fragment: Fragment, bits: number): number {
    const key = `${bits} ${signatureOf(fragment)}`;
    if (!this.plainCosts.has(key)) this.plainCosts.set(key, this.pricer.plain(fragment, bits));
    return this.plainCosts.get(key)!;
  }
}

/** How many low bits of a leaf a use reads. */
export function demandOnLeaf(use: AddedUse, position: number): number {
  if (use.kind === 'bitwise') return use.bits;
  const feeds = use.cells.flatMap((cell) => (cell ? [cell.a, cell.b] : []));
  return 8 + Math.max(...feeds.map((feed) => ('from' in feed && feed.argument === position ? feed.from : 0)));
}
