/**
 * The second phase: PathFinder, with annealing between its rounds.
 *
 * Each round reroutes the nets that share a line or are late, then tries to move cells, mostly those at the trouble.
 * A move rips up and reroutes what it disturbs, and pays the negotiated prices, so cells leave where lines are scarce.
 */
import { range } from '../../fabric/device.js';
import type { CellId, NetId } from '../netlist.js';
import type { Estimate } from './estimate.js';
import { refusePathless } from './fit.js';
import type { Grid } from './grid.js';
import type { Random } from './random.js';
import { recordBoxes, Router, type Tree } from './router.js';
import type { Step } from './search.js';
import { SHORT_REACH } from './placement.js';

export interface NegotiateOptions {
  /** The most rounds. */
  readonly rounds: number;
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

/** It gives up after this share of its rounds without a better outcome. */
const PATIENCE = 0.4;
const ROUNDS_A_REPORT = 20;

/** Over all its rounds, the period that it aims for slips by this share while no outcome is legal. */
const SLIP = 0.15;
/** Once one is legal, it aims for this share of that one's period. */
const TIGHTEN = 0.96;
const RETIMING_PACE = 0.1;

/** These are in lines. */
const TEMPERATURE = 2;
const REROUTE_ALLOWANCE = 0.5;
/** A move is routed only if its estimate leaves this much of the allowance unspent. */
const MARGIN = 1;
/** The share of the price of its nets' shared lines that a move may hope to save. */
const RELIEF = 0.25;

/** How often a net that is in no trouble is rerouted, which takes in its slack. */
const TIDY_CHANCE = 0.1;
const MOVES_A_SUSPECT = 3;
/** The share of moves that pick a suspect. */
const FOCUS = 0.8;

export function isBetter(a: Quality, b: Quality): boolean {
  return a.overuse < b.overuse || (a.overuse === b.overuse && a.periodNs < b.periodNs);
}

export function succeeds({ overuse, periodNs }: Quality, targetNs: number): boolean {
  return overuse === 0 && periodNs <= targetNs;
}

/** Returns the first legal outcome that meets the clock, or else the best that it has seen. */
export function negotiate(estimate: Estimate, grid: Grid, options: NegotiateOptions): Outcome {
  const { rounds, random, onProgress } = options;
  const { targetNs } = estimate.urgency;
  const hopedNs = Math.max(targetNs, estimate.period());
  const negotiation = new Negotiation(estimate, grid, random);
  let best = negotiation.snapshot(negotiation.assess());
  let bestRound = 0;
  for (let round = 0; round < Math.min(rounds, bestRound + PATIENCE * rounds) && !succeeds(best, targetNs); round++) {
    if (round % ROUNDS_A_REPORT === 0) onProgress?.(round / rounds);
    const slipped = hopedNs * (1 + SLIP * (round / rounds) ** 2);
    negotiation.playRound(best.overuse === 0 ? TIGHTEN * best.periodNs : slipped);
    const quality = negotiation.assess();
    if (isBetter(quality, best)) [best, bestRound] = [negotiation.snapshot(quality), round];
  }
  return best;
}

class Negotiation {
  private readonly router: Router;
  private readonly nets: readonly NetId[];

  constructor(
    private readonly estimate: Estimate,
    private readonly grid: Grid,
    private readonly random: Random,
  ) {
    this.router = new Router(estimate.placement, grid, estimate.urgency.weight);
    this.nets = range(estimate.placement.circuit.netCount);
    for (const net of this.nets) {
      if (!this.router.reroute(net, Infinity)) refusePathless(estimate.placement.circuit.netlist.nets[net], grid);
    }
  }

  assess(): Quality {
    const { timing } = this.estimate.urgency;
    recordBoxes(this.router.trees, timing.boxes);
    return { overuse: this.router.congestion.overuse, periodNs: timing.analyse() };
  }

  snapshot(quality: Quality): Outcome {
    return { ...quality, slotOf: this.estimate.placement.slotOf.slice(), trees: [...this.router.trees] };
  }

  /** Must follow `assess`. */
  playRound(goalNs: number): void {
    const { router, random } = this;
    const { placement } = this.estimate;
    router.congestion.raisePrices();
    this.estimate.urgency.adjust(goalNs, RETIMING_PACE);
    this.estimate.refresh();
    for (const net of random.shuffled(this.nets)) {
      if (this.isTroubled(net) || random.chance(TIDY_CHANCE)) router.reroute(net, REROUTE_ALLOWANCE);
    }
    const suspects = this.suspects();
    const moves = Math.min(placement.movable.length, MOVES_A_SUSPECT * suspects.length);
    for (let move = 0; move < moves; move++) {
      this.tryMove(random.pick(random.chance(FOCUS) ? suspects : placement.movable));
    }
  }

  private isTroubled(net: NetId): boolean {
    const { firstConnection } = this.estimate.placement.circuit;
    for (let connection = firstConnection[net]; connection < firstConnection[net + 1]; connection++) {
      if (this.estimate.urgency.isLate(connection)) return true;
    }
    return this.router.sharedPrice(net) > 0;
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
    if (!placement.propose(cell, SHORT_REACH, random)) return;
    const allowance = random.allowance(TEMPERATURE);
    let hope = allowance - MARGIN;
    for (let i = 0; i < placement.touchedCount; i++) hope += RELIEF * router.sharedPrice(placement.touched[i]);
    if (estimate.rise() < hope && router.follow(allowance)) estimate.commit();
    else placement.undo();
  }
}
