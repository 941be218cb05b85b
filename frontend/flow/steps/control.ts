/**
 * When each block and edge of a region acts. One flag for each cut tells where a step starts.
 *
 *     loop y { a; loop x { b }; c }   →   a: !again_x;  b: 1;  c: last_x;  next again_x = !last_x
 */
import type { Builder } from '../../dataflow/builder.js';
import { BOOLEAN } from '../../dataflow/ranges.js';
import type { Signal, Term } from '../../dataflow/terms.js';
import { dominates, exitsOf, isCounter, isInside, type Block, type Loop, type Value } from '../ssa/graph.js';
import { ALWAYS } from './bdd.js';
import { Logic, type Condition } from './logic.js';
import type { Edge, Region } from './region.js';

/** A counter of up to this many values is a pattern in a register cell, and its tests are free. */
const SHORT = 16n;

export class Control {
  readonly logic: Logic;
  /** The first step of a launch. */
  readonly start: Condition;
  readonly counters = new Map<Value, Signal>();
  private readonly resumed = new Map<Edge, Condition>();
  private readonly flags = new Map<Edge, Signal>();
  private readonly blocks = new Map<Block, Condition>();
  private readonly tests = new Map<Block, Condition>();

  constructor(
    private readonly graph: Builder,
    private readonly region: Region,
    readonly cuts: readonly Edge[],
  ) {
    const logic = (this.logic = new Logic(graph));
    for (const { header } of region.loops) for (const phi of header.phis.filter(isCounter)) this.declareCounter(phi);
    let rest = ALWAYS;
    for (const cut of cuts.toReversed()) {
      const variable = logic.bdd.newVariable();
      this.resumed.set(cut, logic.declare(this.flagOf(cut), logic.bdd.and(rest, variable)));
      rest = logic.bdd.and(rest, logic.bdd.not(variable));
    }
    const first = Object.assign(graph.at(region.entry.span).fresh({ op: 'delay', steps: 1 }, [0n, 1n, 1n], BOOLEAN), {
      name: 'first step',
    });
    this.start = cuts.length === 0 ? logic.of(1n) : logic.declare(first, rest);
  }

  cutAt(from: Block, to: Block): Edge | undefined {
    return this.cuts.find((cut) => cut.from === from && cut.to === to);
  }

  /** Where a step comes into `to` from `from`, be it in this step or from the last. */
  arrival(from: Block, to: Block): Condition {
    if (!this.region.has(from)) return this.start;
    const cut = this.cutAt(from, to);
    return cut ? this.resumed.get(cut)! : this.taken({ from, to });
  }

  /** Blocks are entered in order. */
  enter(block: Block): Condition {
    const { logic, region } = this;
    const ways = block.preds.filter((from) => region.has(from)).map((from) => this.arrival(from, block));
    const runs = logic.any(block === region.entry ? [this.start, ...ways] : ways);
    this.blocks.set(block, runs);
    return runs;
  }

  runs(block: Block): Condition {
    return this.blocks.get(block)!;
  }

  /** `isSteadyAt` tells where the test still shows what it did when the branch was taken. */
  branch(block: Block, test: Term, isSteadyAt: (block: Block) => boolean): void {
    const { logic } = this;
    const condition = logic.of(test);
    this.tests.set(block, condition);
    for (const [cut, resumed] of this.resumed) {
      const side = block.succs.findIndex((next) => dominates(next, cut.to));
      if (side < 0 || !isSteadyAt(cut.to)) continue;
      const holds = logic.or(logic.not(resumed), side === 0 ? condition : logic.not(condition));
      logic.possible = logic.bdd.and(logic.possible, holds.truth);
    }
  }

  taken({ from, to }: Edge): Condition {
    const { logic } = this;
    const test = this.tests.get(from);
    return test ? logic.and(this.runs(from), from.succs[0] === to ? test : logic.not(test)) : this.runs(from);
  }

  /** The steps after which there is another. */
  get goesOn(): Condition {
    return this.logic.any(this.cuts.map((cut) => this.taken(cut)));
  }

  /** When a register that starts afresh with a loop moves, and when it then goes back to its first value. */
  restarting(loop: Loop): { enable: Term; restart: Term } {
    const { logic, goesOn } = this;
    const leaves = logic.any(exitsOf(this.region.graph, loop).map((edge) => this.taken(edge)));
    const moves = logic.or(this.runs(loop.latch), leaves);
    const enable = logic.flag(moves, goesOn);
    return { enable, restart: logic.flag(leaves, logic.and(goesOn, logic.of(enable))) };
  }

  /** Connects the flags and counters, once all blocks have been entered. */
  close(): void {
    for (const [phi, counter] of this.counters) {
      this.graph.at(phi.span);
      const { enable, restart } = this.restarting(phi.block.loop!);
      counter.args = [enable, restart];
    }
    for (const [cut, flag] of this.flags) {
      this.graph.at(flag.span);
      flag.args = [this.logic.flag(this.taken(cut), this.goesOn), 1n, 0n];
    }
  }

  private declareCounter(phi: Value): void {
    const { most, isExact } = phi.block.trips!;
    const isWhole = isExact && most === phi.range.hi + 1n && most <= Number.MAX_SAFE_INTEGER;
    const range = { lo: 0n, hi: phi.range.hi };
    const counter = this.graph
      .at(phi.span)
      .fresh({ op: 'counter', ...(isWhole && { count: Number(most) }) }, [], range);
    this.counters.set(phi, Object.assign(counter, { name: phi.name }));
  }

  private flagOf(cut: Edge): Term {
    const { graph, cuts } = this;
    const loop = this.region.loopAt(cut.to);
    const counter = this.counters.get(cut.to.phis.find(isCounter)!);
    graph.at(cut.to.span);
    if (loop?.latch === cut.from && counter && 'count' in counter.operation && counter.range.hi < SHORT) {
      const isAlone = cuts.every((other) => other === cut || !isInside(other.from, loop) || !isInside(other.to, loop));
      if (isAlone) return graph.not(graph.binary('eq', counter, 0n));
    }
    const flag = Object.assign(graph.fresh({ op: 'delay', steps: 1 }, [], BOOLEAN), {
      name: `step at line ${cut.to.span.line}`,
    });
    this.flags.set(cut, flag);
    return flag;
  }
}
