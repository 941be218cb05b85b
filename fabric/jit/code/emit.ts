/**
 * A program as a WebAssembly function `run(lastClock, isFirst)`, which returns 0 unless the done flag rose.
 *
 *     if (isFirst) { start; warm-up }   load chains   for ever { switch { case: phase 0; phase 1; … } }   save chains   finish
 *
 * Each cycle ends by advancing the cursors, and leaves for `finish` if it is done or the run's cycles are used up.
 */
import { range } from '../../device.js';
import { ChainLocals } from './chain-locals.js';
import { Emitter } from './emitter.js';
import type { Expression } from './expression.js';
import { CELL_BYTES, type Program, type Region, type Tape } from './program.js';
import { cone, rootsOf, schedule } from './schedule.js';
import { Assembler, type FunctionBody } from './wasm.js';

const [LAST_CLOCK, IS_FIRST] = [0, 1];

/** The locals in which a cycle leaves what the next one needs. */
interface Outcomes {
  /** By cursor; none for one that has been merged with another. */
  readonly advanced: readonly (number | undefined)[];
  readonly done: number;
}

export function emit(program: Program): FunctionBody {
  const { cursorCount, mirrors, start, warmUp, mergers, selector, periods, chains, finish } = program;
  const code = new Assembler(2);
  const newLocals = (count: number): number[] => range(count).map(() => code.newLocal());
  const [cursors, advanced] = [newLocals(cursorCount), newLocals(cursorCount)];
  const merged = cursors.map((_, from) => cursors[mergers.find((merger) => merger.from === from)?.to ?? from]);
  const held = new ChainLocals(code, chains, merged);
  const done = code.newLocal();
  const outer = new Emitter(code, cursors, held.locals, done + 1);
  /** It has none of the values that are computed just before the loop. */
  const first = outer.branch();

  /** `locals` hold the cursors. */
  const emitCycle = (cycle: Region, locals: readonly number[]): void => {
    const own = range(cursorCount).filter((i) => locals[i] === cursors[i]);
    for (const i of own) code.op('get', cursors[i]).op('set', advanced[i]);
    const outcomes = { advanced: advanced.map((local, i) => (own.includes(i) ? local : undefined)), done };
    emitRegion(code, outer.branch(locals), cycle, outcomes);
    code.op('get', cursors[0]).op('constant', CELL_BYTES).op('add').op('set', advanced[0]);
    for (const i of own) code.op('get', advanced[i]).op('set', cursors[i]);
    for (const [i, local] of locals.entries()) if (local !== cursors[i]) code.op('get', local).op('set', cursors[i]);
  };
  const leave = (ifDone: number, ifUsedUp: number): void => {
    code.op('get', done).jump('brIf', ifDone);
    code.op('get', cursors[0]).op('get', LAST_CLOCK).op('eq').jump('brIf', ifUsedUp);
  };

  const end = code.open('block');
  code.op('get', IS_FIRST).open('if');
  if (mirrors) outer.mirror();
  outer.branch().stores(start);
  let cycles = 0;
  for (const { cycle, count } of warmUp) {
    const again = code.open(count > 1 ? 'loop' : 'block');
    emitCycle(cycle, cursors);
    leave(end, end);
    cycles += count;
    if (count > 1)
      code
        .op('get', cursors[0])
        .op('constant', cycles * CELL_BYTES)
        .op('ne')
        .jump('brIf', again);
    code.op('end');
  }
  if (cycles > 0) for (const { tape, from, to } of mergers) moveFrame(code, tape, cursors[from], cursors[to]);
  code.op('end');

  for (const value of periods.flat().flatMap(invariantsOf)) outer.keep(value);
  held.load();
  const [ended, paused, loop] = [code.open('block'), code.open('block'), code.open('loop')];
  const cases = periods.map(() => code.open('block')).reverse();
  if (periods.length > 1) {
    outer.branch(merged).value(selector);
    code.jumpAmong(cases);
  }
  for (const period of periods) {
    code.op('end');
    period.forEach((cycle, phase) => {
      emitCycle(cycle, merged);
      held.shift(phase);
      // A run that stops within a period is never continued.
      leave(ended, phase === period.length - 1 ? paused : end);
    });
    code.jump('br', loop);
  }
  code.op('end').op('end');
  held.save('needed');
  code.jump('br', end).op('end');
  held.save('results');
  code.op('end');

  first.branch().stores(finish);
  return code.op('get', done).body();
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
