/**
 * The second phase: PathFinder, with annealing between its rounds.
 *
 * Each round reroutes the nets that share a line or are late, then tries to move cells, mostly those at the trouble.
 * A move rips up and reroutes what it disturbs, and pays the negotiated prices, so cells leave where lines are scarce.
 */
import { range } from '../../fabric/device.js';
import type { CellId, NetId } from '../netlist.js';
import type { Estimate } from './estimate.js';
import type { Grid } from './grid.js';
import type { Random } from './random.js';
import { recordBoxes, Router, type Tree } from './router.js';
import type { Step } from './search.js';
import { T } from './tune.js';

export interface NegotiateOptions {
  readonly rounds: number;
  /** It also stops after this many rounds without a better outcome. */
  readonly patience: number;
  readonly random: Random;
  readonly onProgress?: (fraction: number) => void;
}

export interface Quality {
  /** 0 if no two nets share a line. */
  readonly overuse: number;
  readonly periodNs: number;
}

export interface Outcome extends Quality {
  readonly slotOf: Int32Array;
  readonly trees: readonly Tree[];
}

const ROUNDS_A_REPORT = 20;

export function isBetter(a: Quality, b: Quality): boolean {
  return a.overuse < b.overuse || (a.overuse === b.overuse && a.periodNs < b.periodNs);
}

export function succeeds({ overuse, periodNs }: Quality, targetNs: number): boolean {
  return overuse === 0 && periodNs <= targetNs;
}

/** Returns the first legal outcome that meets the clock, or else the best that it has seen. */
export function negotiate(estimate: Estimate, grid: Grid, options: NegotiateOptions): Outcome {
  const { rounds, patience, random, onProgress } = options;
  const negotiation = new Negotiation(estimate, grid, random);
  let best = negotiation.snapshot(negotiation.assess());
  onProgress?.(0);
  for (let round = 1, stale = 0; round <= rounds && stale < patience; round++, stale++) {
    if (succeeds(best, estimate.urgency.targetNs)) break;
    negotiation.playRound();
    const quality = negotiation.assess();
    if (T.debug && round % T.debug === 0) console.log(round, JSON.stringify([quality, negotiation.stats]));
    if (isBetter(quality, best)) [best, stale] = [negotiation.snapshot(quality), 0];
    if (round % ROUNDS_A_REPORT === 0) onProgress?.(round / rounds);
  }
  return best;
}

class Negotiation {
  stats = { proposed: 0, routed: 0, accepted: 0 };
  private readonly router: Router;
  private readonly nets: readonly NetId[];

  constructor(
    private readonly estimate: Estimate,
    private readonly grid: Grid,
    private readonly random: Random,
  ) {
    this.router = new Router(estimate.placement, grid, estimate.urgency.weight);
    this.nets = range(estimate.placement.circuit.netCount);
    for (const net of this.nets) this.router.reroute(net, Infinity);
    if (T.untoll) estimate.clearTolls();
  }

  /** Also adjusts the weights of connections to their timing. */
  assess(): Quality {
    const { urgency } = this.estimate;
    recordBoxes(this.router.trees, urgency.timing.boxes);
    return { overuse: this.router.congestion.overuse, periodNs: urgency.update(T.pace2) };
  }

  snapshot(quality: Quality): Outcome {
    return { ...quality, slotOf: this.estimate.placement.slotOf.slice(), trees: [...this.router.trees] };
  }

  playRound(): void {
    const { router, random } = this;
    const { placement } = this.estimate;
    router.congestion.raisePrices();
    this.estimate.refresh();
    for (const net of random.shuffled(this.nets)) {
      if (this.isTroubled(net) || random.chance(T.idle)) router.reroute(net, T.slop);
    }
    const suspects = this.suspects();
    const moves = Math.min(T.per * placement.movable.length, T.psus * suspects.length);
    for (let move = 0; move < moves; move++) {
      this.tryMove(random.pick(random.chance(T.focus) ? suspects : placement.movable));
    }
  }

  private isTroubled(net: NetId): boolean {
    const { firstConnection } = this.estimate.placement.circuit;
    for (let connection = firstConnection[net]; connection < firstConnection[net + 1]; connection++) {
      if (this.estimate.urgency.isLate(connection)) return true;
    }
    return this.router.surcharge(net) > 0;
  }

  /** Both ends of each connection that is late or crosses a shared line, and the cells beside such lines. */
  private suspects(): CellId[] {
    const { placement, urgency } = this.estimate;
    const { driver, sink, firstConnection } = placement.circuit;
    const { trees, congestion } = this.router;
    const isShared = ({ line }: Step): boolean => congestion.users[line] > 1;
    const crosses = (step: Step | undefined): boolean => step !== undefined && (isShared(step) || crosses(step.parent));
    const blocks = new Set<number>();
    for (const net of this.nets) {
      if (!this.isTroubled(net)) continue;
      trees[net].taps.forEach((tap, index) => {
        const connection = firstConnection[net] + index;
        if (urgency.isLate(connection) || crosses(tap)) blocks.add(driver[net]).add(sink[connection]);
      });
      for (const { from, to } of trees[net].steps.filter(isShared)) {
        blocks.add(placement.cellAt(this.grid.site(from))).add(placement.cellAt(this.grid.site(to)));
      }
    }
    return placement.movable.filter((cell) => blocks.has(cell));
  }

  /** Routing is dear, so a move is dropped at once if the estimate says that it cannot pay. */
  private tryMove(cell: CellId): void {
    const { estimate, router, random } = this;
    const { placement } = estimate;
    if (!placement.propose(cell, T.reach, random)) return;
    const allowance = random.allowance(T.temp);
    let hope = allowance + T.filter;
    for (let i = 0; i < placement.touchedCount; i++) hope += T.sur * router.surcharge(placement.touched[i]);
    this.stats.proposed++;
    if (estimate.rise() < hope && ++this.stats.routed && router.follow(allowance) && ++this.stats.accepted)
      estimate.commit();
    else placement.undo();
  }
}
