/**
 * A program as a WebAssembly function `run(lastClock, isFirst)`, which returns 0 unless the done flag rose.
 *
 *     if (isFirst) { start; warm-up }
 *     load chains;  for ever { switch (selector) { case 0: phase 0; phase 1; … case 1: … } };  save chains
 *     if (done) catch up;  finish
 *
 * Each cycle ends by advancing the cursors, and leaves if it is done or the run's cycles are used up.
 */
import { range } from '../../device.js';
import type { Stretch } from '../graph/phases.js';
import { ChainLocals } from './chain-locals.js';
import { Emitter } from './emitter.js';
import type { Expression } from './expression.js';
import { CELL_BYTES, type Program, type Region, type Tape } from './program.js';
import { cone, lengthOf, rootsOf, schedule } from './schedule.js';
import { Assembler, type FunctionBody } from './wasm.js';

const [LAST_CLOCK, IS_FIRST] = [0, 1];

/** The locals in which a cycle leaves what the next one needs. */
interface Outcomes {
  /** By cursor; none for one that has been merged with another. */
  readonly advanced: readonly (number | undefined)[];
  readonly done: number;
}

/** A loop of up to this many operations is written out twice, which halves V8's stack checks and its moves. */
const SHORT_LOOP = 300;

export function emit(program: Program): FunctionBody {
  return new FunctionEmitter(program).body();
}

class FunctionEmitter {
  private readonly code = new Assembler(2);
  /** The locals of the cursors: during the warm-up, after it, and for their next values. */
  private readonly cursors: readonly number[];
  private readonly merged: readonly number[];
  private readonly advanced: readonly number[];
  private readonly held: ChainLocals;
  /** The locals of the done flag, and of the turns that a cycle of a stretch has left. */
  private readonly done: number;
  private readonly left: number;
  /** It holds no values, and so serves wherever the code has come from. */
  private readonly fresh: Emitter;

  constructor(private readonly program: Program) {
    const { code } = this;
    const newLocals = (): number[] => range(program.cursorCount).map(() => code.newLocal());
    [this.cursors, this.advanced] = [newLocals(), newLocals()];
    this.merged = this.cursors.map(
      (_, from) => this.cursors[program.mergers.find((each) => each.from === from)?.to ?? from],
    );
    this.held = new ChainLocals(code, program.chains, this.merged);
    [this.done, this.left] = [code.newLocal(), code.newLocal()];
    this.fresh = new Emitter(code, this.cursors, this.held.locals, this.left + 1);
  }

  body(): FunctionBody {
    const { code, held } = this;
    const [end, last] = [code.open('block'), code.open('block')];
    code.op('get', IS_FIRST).open('if');
    this.begin(last, end);
    code.op('end');
    held.load();
    const [ended, paused] = [code.open('block'), code.open('block')];
    this.loop(ended, paused, end);
    code.op('end');
    held.save('inLoop');
    code.jump('br', end).op('end');
    held.save('atEnd');
    code.op('end');
    this.stretch(this.program.catchUp, () => {});
    code.op('end');
    this.fresh.branch().stores(this.program.finish);
    return code.op('get', this.done).body();
  }

  private begin(ended: number, abandoned: number): void {
    const { code, cursors, fresh } = this;
    const { mirrors, start, warmUp, mergers } = this.program;
    if (mirrors) fresh.mirror();
    fresh.branch().stores(start);
    this.stretch(warmUp, () => this.leave(ended, abandoned));
    if (warmUp.length > 0) for (const { tape, from, to } of mergers) moveFrame(code, tape, cursors[from], cursors[to]);
  }

  private stretch(cycles: Stretch<Region>, afterEach: () => void): void {
    const { code, cursors, left } = this;
    for (const { cycle, count } of cycles) {
      if (count > 1) code.op('constant', count).op('set', left);
      const again = code.open(count > 1 ? 'loop' : 'block');
      this.cycle(cycle, this.fresh, cursors);
      afterEach();
      if (count > 1) code.op('get', left).op('constant', 1).op('sub').op('tee', left).jump('brIf', again);
      code.op('end');
    }
  }

  private loop(ended: number, paused: number, abandoned: number): void {
    const { code, merged } = this;
    const { periods, selector, scratchAt } = this.program;
    const outer = this.fresh.branch(merged);
    for (const value of periods.flat().flatMap(invariantsOf)) outer.pin(value, scratchAt);
    const isShort = periods.flat().length === 1 && lengthOf(periods[0][0]) <= SHORT_LOOP;

    const loop = code.open('loop');
    const cases = periods.map(() => code.open('block')).reverse();
    if (periods.length > 1) {
      outer.branch().value(selector);
      code.jumpAmong(cases);
    }
    for (const period of periods) {
      code.op('end');
      for (const [phase, cycle] of isShort ? [...period.entries(), ...period.entries()] : period.entries()) {
        this.cycle(cycle, outer, merged);
        this.held.shift(phase);
        // A run that stops within a period is never continued.
        this.leave(ended, phase === period.length - 1 ? paused : abandoned);
      }
      code.jump('br', loop);
    }
    code.op('end');
  }

  /** `locals` hold the cursors. */
  private cycle(cycle: Region, outer: Emitter, locals: readonly number[]): void {
    const { code, cursors, advanced, done } = this;
    const own = range(cursors.length).filter((i) => locals[i] === cursors[i]);
    for (const i of own) code.op('get', cursors[i]).op('set', advanced[i]);
    const outcomes = { advanced: advanced.map((local, i) => (own.includes(i) ? local : undefined)), done };
    emitRegion(code, outer.branch(locals), cycle, outcomes);
    code.op('get', cursors[0]).op('constant', CELL_BYTES).op('add').op('set', advanced[0]);
    for (const i of own) code.op('get', advanced[i]).op('set', cursors[i]);
    for (const [i, local] of locals.entries()) if (local !== cursors[i]) code.op('get', local).op('set', cursors[i]);
  }

  private leave(ifDone: number, ifUsedUp: number): void {
    this.code.op('get', this.done).jump('brIf', ifDone);
    this.code.op('get', this.cursors[0]).op('get', LAST_CLOCK).op('eq').jump('brIf', ifUsedUp);
  }
}

function emitRegion(code: Assembler, emitter: Emitter, region: Region, outcomes: Outcomes): void {
  for (const { computedFirst, guard, stores, branch } of schedule(region)) {
    computedFirst.forEach((value) => emitter.keep(value));
    if (branch) {
      emitter.condition(branch.condition);
      code.open('if');
      emitRegion(code, emitter.branch(), branch.ifSet, outcomes);
      code.op('else');
      emitRegion(code, emitter.branch(), branch.ifClear, outcomes);
      code.op('end');
    } else if (guard) {
      emitter.condition(guard);
      code.open('if');
      emitter.branch().stores(stores);
      code.op('end');
    } else {
      emitter.stores(stores);
    }
  }
  for (const [cursor, step] of region.steps) {
    const local = outcomes.advanced[cursor];
    if (local === undefined || step.max === 0) continue;
    emitter.value(step);
    code.op('get', local).op('add').op('set', local);
  }
  if (!region.done) return;
  emitter.condition(region.done);
  code.op('set', outcomes.done);
}

/** The two places may overlap, so all of it is loaded before any is stored. */
function moveFrame(code: Assembler, { base, frameBytes }: Tape, from: number, to: number): void {
  const offsets = range(frameBytes / CELL_BYTES).map((at) => base + at * CELL_BYTES);
  for (const offset of offsets) code.op('get', to).op('get', from).load(CELL_BYTES, offset);
  for (const offset of offsets.reverse()) code.store(CELL_BYTES, offset);
}

function invariantsOf(cycle: Region): Expression[] {
  const roots = rootsOf(cycle);
  return [...roots, ...[...cone(roots)].flatMap(({ args }) => args)].filter(({ invariant }) => invariant);
}
