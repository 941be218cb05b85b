/**
 * The second phase: PathFinder, with annealing between its rounds.
 *
 * Each round reroutes the nets that share a line or are late, then tries moves of cells, mostly of those nets' cells.
 * A move rips up and reroutes what it disturbs, and pays the negotiated prices, so cells leave where lines are scarce.
 */
import { range } from '../../fabric/device.js';
import type { CellId, NetId } from '../netlist.js';
import type { Estimate } from './estimate.js';
import type { Grid } from './grid.js';
import type { Random } from './random.js';
import { Router, type Tree } from './router.js';
import { T } from './tune.js';

export interface NegotiateOptions {
  readonly effort: number;
  readonly random: Random;
  readonly onProgress?: (fraction: number) => void;
}

/** A placement with its routes. It is legal if `overuse` is 0. */
export interface Outcome {
  readonly slotOf: Int32Array;
  readonly trees: readonly Tree[];
  readonly overuse: number;
  readonly periodNs: number;
}

export function isBetter(a: Pick<Outcome, 'overuse' | 'periodNs'>, b: Outcome | undefined): boolean {
  return !b || a.overuse < b.overuse || (a.overuse === b.overuse && a.periodNs < b.periodNs);
}

/** Returns the first legal outcome that meets the clock, or else the best that it has seen. */
export function negotiate(estimate: Estimate, grid: Grid, { effort, random, onProgress }: NegotiateOptions): Outcome {
  const { placement, urgency } = estimate;
  const { circuit } = placement;
  const router = new Router(placement, grid, urgency.weight);
  const { congestion, trees } = router;
  const movable = new Set(placement.movable);
  const nets = range(circuit.netCount);
  for (const net of nets) router.reroute(net, Infinity);

  const isTroubled = (net: NetId): boolean => {
    if (router.surcharge(net) > 0) return true;
    for (let connection = circuit.firstConnection[net]; connection < circuit.firstConnection[net + 1]; connection++) {
      if (urgency.timing.longestPathNs[connection] > lateNs) return true;
    }
    return false;
  };

  const tryMove = (cell: CellId): void => {
    if (!placement.propose(cell, T.reach, random)) return;
    const allowance = random.allowance(T.temp);
    let hope = allowance + T.filter;
    for (let i = 0; i < placement.touchedCount; i++) hope += router.surcharge(placement.touched[i]);
    stats.proposed++;
    if (estimate.rise() < hope && ++stats.routed && router.follow(allowance)) {
      estimate.commit();
      stats.accepted++;
    } else placement.undo();
  };
  const stats = { proposed: 0, routed: 0, accepted: 0 };

  let best: Outcome | undefined;
  let lateNs = 0;
  const rounds = Math.ceil(effort * T.rounds);
  for (let round = 0; round < rounds; round++) {
    if (round % 50 === 0) onProgress?.(round / rounds);
    trees.forEach(({ taps }, net) =>
      taps.forEach((tap, sink) => (urgency.timing.boxes[circuit.firstConnection[net] + sink] = tap!.boxes)),
    );
    const periodNs = urgency.update(T.pace2);
    lateNs = Math.max(urgency.targetNs, T.goal * periodNs) + 1e-6;
    const { overuse } = congestion;
    if (isBetter({ overuse, periodNs }, best))
      best = { slotOf: placement.slotOf.slice(), trees: [...trees], overuse, periodNs };
    if (T.debug && (round % T.debug === 0 || (overuse === 0 && periodNs <= urgency.targetNs)))
      console.log(
        round,
        'over',
        overuse,
        'ns',
        periodNs,
        'word',
        trees.reduce((s, t, n) => s + (circuit.isFlag[n] ? 0 : t.steps.length), 0),
        'flag',
        trees.reduce((s, t, n) => s + (circuit.isFlag[n] ? t.steps.length : 0), 0),
        'flagover',
        congestion.users.slice(grid.device.wordLineCount).filter((u) => u > 1).length,
        stats,
      );
    if (overuse === 0 && periodNs <= urgency.targetNs) break;

    congestion.raisePrices();
    estimate.refresh();
    for (const net of random.shuffled(nets)) if (isTroubled(net) || random.chance(T.idle)) router.reroute(net, T.slop);
    const suspects = nets.filter(isTroubled).flatMap((net) => circuit.cellsOf[net].filter((cell) => movable.has(cell)));
    if (suspects.length === 0) continue;
    for (let move = 0; move < T.per * movable.size; move++) {
      tryMove(random.pick(random.chance(T.focus) ? suspects : placement.movable));
    }
  }
  return best!;
}
