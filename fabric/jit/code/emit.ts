/**
 * A program as a WebAssembly function `run(cycles, isFirst)`, which returns whether the done flag rose.
 *
 *     if (isFirst) { start; repeat warm-up }   for ever { phase 0; phase 1; … }   finish
 *
 * Each cycle ends by advancing the cursors, and leaves for `finish` if it is done or the run's cycles are used up.
 */
import { range } from '../../device.js';
import { EXTERNAL_BYTES } from '../../storage.js';
import type { Access, Condition, Expression } from './expression.js';
import { CELL_BYTES, type Cycle, type Program, type Store, type Tape } from './program.js';
import { cone, isInPlace, operandsOf, schedule, type Section } from './schedule.js';
import { Assembler, type FunctionBody } from './wasm.js';

/** A value on a tape is loaded again after this many operations, rather than kept in a machine register. */
const RELOAD_AFTER = 24;

const [CYCLES, IS_FIRST] = [0, 1];

export function emit({ start, warmUp, mergers, phases, finish }: Program): FunctionBody {
  const code = new Assembler(2);
  const cursors = phases[0].steps.map(() => code.newLocal());
  const merged = cursors.map((_, from) => cursors[mergers.find((merger) => merger.from === from)?.to ?? from]);
  const done = code.newLocal();
  const outer = new Emitter(code, cursors);
  [...phases, ...(warmUp ? [warmUp.cycle] : [])].flatMap(invariantsOf).forEach((value) => outer.keep(value));
  code.op('get', CYCLES).op('constant', CELL_BYTES).op('mul').op('set', CYCLES);

  /** `locals` hold the cursors. `depth` counts the constructs open inside the two that a run leaves by. */
  const emitCycle = (cycle: Cycle, locals: readonly number[], depth: number): void => {
    const emitter = outer.branch(locals);
    const [first, ...later] = schedule(cycle);
    const moving = range(cursors.length).filter((i) => locals[i] === cursors[i] && cycle.steps[i].max !== 0);
    emitter.section(first);
    [cycle.done.value, ...moving.map((i) => cycle.steps[i])].forEach((value) => emitter.keep(value));
    later.forEach((section) => emitter.section(section));
    emitter.condition(cycle.done);
    for (const i of moving) {
      emitter.value(cycle.steps[i]);
      code.op('get', cursors[i]).op('add');
    }
    for (const i of moving.reverse()) code.op('set', cursors[i]);
    for (const [i, local] of locals.entries()) if (local !== cursors[i]) code.op('get', local).op('set', cursors[i]);
    code.op('brIf', depth);
    code.op('get', cursors[0]).op('get', CYCLES).op('eq');
    code.op('brIf', depth + 1);
  };

  code.open('block').open('block');
  code.op('get', IS_FIRST).open('if');
  outer.branch().section({ stores: start, loadsFirst: [] });
  if (warmUp) {
    code.open('loop');
    emitCycle(warmUp.cycle, cursors, 2);
    code.op('get', cursors[0]).op('constant', warmUp.count * CELL_BYTES);
    code.op('ne').op('brIf', 0).op('end');
    for (const { tape, from, to } of mergers) moveFrame(code, tape, cursors[from], cursors[to]);
  }
  code.op('end').open('loop');
  phases.forEach((cycle) => emitCycle(cycle, merged, 1));
  code.op('br', 0).op('end');
  code.op('end').op('constant', 1).op('set', done).op('end');

  outer.branch().section({ stores: finish, loadsFirst: [] });
  return code.op('get', done).body();
}

/** The two places may overlap, so all of it is loaded before any is stored. */
function moveFrame(code: Assembler, { base, frameBytes }: Tape, from: number, to: number): void {
  const offsets = range(frameBytes / CELL_BYTES).map((at) => base + at * CELL_BYTES);
  for (const offset of offsets) code.op('get', to).op('get', from).load(CELL_BYTES, offset);
  for (const offset of offsets.reverse()) code.store(CELL_BYTES, offset);
}

function invariantsOf({ blocks, steps, done }: Cycle): Expression[] {
  const roots = [done.value, ...steps, ...blocks.flatMap(({ guard, stores }) => [guard.value, ...operandsOf(stores)])];
  return [...roots, ...[...cone(roots)].flatMap(({ args }) => args)].filter(({ invariant }) => invariant);
}

/** Emits straight-line code and branches, and remembers which values are in which locals. */
class Emitter {
  private operations = 0;

  constructor(
    private readonly code: Assembler,
    private readonly cursors: readonly number[],
    private held = new Map<Expression, { local: number; lastUse: number }>(),
  ) {}

  /** An emitter that has this one's values, and whose own are forgotten with it. */
  branch(cursors = this.cursors): Emitter {
    return new Emitter(this.code, cursors, new Map(this.held));
  }

  section({ guard, stores, loadsFirst }: Section): void {
    loadsFirst.forEach((load) => this.keep(load));
    if (!guard) return this.stores(stores);
    this.condition(guard);
    this.code.open('if');
    const outside = new Map(this.held);
    this.stores(stores);
    this.held = outside;
    this.code.op('end');
  }

  condition({ value, negated }: Condition): void {
    this.value(value);
    if (negated) this.code.op('eqz');
  }

  /** Computes a value now, for later use. One on a tape can wait, as no store of this cycle touches it. */
  keep(expression: Expression): void {
    if (expression.op === 'constant' || expression.access?.space === 'cycle' || this.held.has(expression)) return;
    this.value(expression);
    this.code.op('drop');
  }

  /** Leaves a value on the stack. */
  value(expression: Expression): void {
    const { code } = this;
    if (expression.op === 'constant') return void code.op('constant', expression.value);
    if (expression.op === 'cursor') return void code.op('get', this.cursors[expression.value]);
    const held = this.held.get(expression);
    const isStale = held && expression.access?.space === 'cycle' && this.operations - held.lastUse > RELOAD_AFTER;
    if (held && !isStale) {
      held.lastUse = this.operations;
      return void code.op('get', held.local);
    }
    if (expression.op === 'load') {
      this.load(expression.args[0], expression.access!);
    } else {
      expression.args.forEach((arg) => this.value(arg));
      code.op(expression.op);
    }
    const local = code.newLocal();
    code.op('tee', local);
    this.held.set(expression, { local, lastUse: ++this.operations });
  }

  /** Stores in place come last, and only when all their operands are at hand, as they change what loads see. */
  private stores(stores: readonly Store[]): void {
    const inPlace = stores.filter(isInPlace);
    for (const store of stores) if (!isInPlace(store)) this.store(store);
    operandsOf(inPlace).forEach((operand) => this.keep(operand));
    inPlace.forEach((store) => this.store(store));
  }

  private load(address: Expression, { bytes, offset, signed, space }: Access): void {
    const { code } = this;
    const external = space === 'external';
    const direct = (): void => {
      this.value(address);
      code.load(bytes === 3 ? 4 : bytes, offset, { signed, external });
    };
    if (!external) return direct();
    this.unlessWrapping(address, bytes, true, direct, (byte) => {
      code
        .load(1, offset, { external })
        .op('constant', 8 * byte)
        .op('shl');
      if (byte > 0) code.op('or');
    });
  }

  private store({ address, access: { bytes, offset, space }, value }: Store): void {
    const { code } = this;
    const external = space === 'external';
    const storeBytes = (count: number, from: number, at: number): void => {
      this.value(value);
      if (from > 0) code.op('constant', 8 * from).op('shr');
      code.store(count, offset + at, { external });
    };
    const direct = (): void => {
      this.value(address);
      storeBytes(bytes === 3 ? 2 : bytes, 0, 0);
      if (bytes !== 3) return;
      this.value(address);
      storeBytes(1, 2, 2);
    };
    if (!external) return direct();
    this.unlessWrapping(address, bytes, false, direct, (byte) => storeBytes(1, byte, 0));
  }

  /** An access that runs past the end of external memory goes byte by byte, each with its address on the stack. */
  private unlessWrapping(
    address: Expression,
    bytes: number,
    hasValue: boolean,
    direct: () => void,
    accessByte: (byte: number) => void,
  ): void {
    const { code } = this;
    if (address.max + bytes <= EXTERNAL_BYTES) return direct();
    this.value(address);
    code
      .op('constant', EXTERNAL_BYTES - bytes + 1)
      .op('below')
      .open('if', hasValue);
    const outside = new Map(this.held);
    direct();
    this.held = new Map(outside);
    code.op('else');
    for (const byte of range(bytes)) {
      this.value(address);
      code
        .op('constant', byte)
        .op('add')
        .op('constant', EXTERNAL_BYTES - 1)
        .op('and');
      accessByte(byte);
    }
    this.held = outside;
    code.op('end');
  }
}
