/** Expressions and stores as WebAssembly. */
import { WORD_BYTES } from '../../architecture.js';
import { EXTERNAL_BASE, EXTERNAL_BYTES } from '../../storage.js';
import type { Access, Condition, Expression } from './expression.js';
import type { Store } from './program.js';
import { isInPlace, operandsOf } from './schedule.js';
import type { Assembler } from './wasm.js';

/** A value on a tape is loaded again after this many operations, rather than kept in a machine register. */
const RELOAD_AFTER = 24;

/** Emits straight-line code and branches, and remembers which values are in which locals. */
export class Emitter {
  private operations = 0;
  private readonly pinned = new Set<Expression>();

  constructor(
    private readonly code: Assembler,
    private readonly cursors: readonly number[],
    private readonly registers: readonly number[],
    /** The first local that holds nothing. Few locals make for quick compiling. */
    private freeLocal: number,
    private held = new Map<Expression, { local: number; lastUse: number }>(),
  ) {}

  /** An emitter that has this one's values, and whose own are forgotten with it. */
  branch(cursors = this.cursors): Emitter {
    const emitter = new Emitter(this.code, cursors, this.registers, this.freeLocal, new Map(this.held));
    emitter.operations = this.operations;
    return emitter;
  }

  condition({ value, negated }: Condition): void {
    this.value(value);
    if (negated) this.code.op('eqz');
  }

  /** Computes a value now, for later use. One on a tape can wait, as no store of this cycle touches it. */
  keep(expression: Expression): void {
    if (expression.args.length === 0 || expression.access?.space === 'cycle' || this.held.has(expression)) return;
    this.value(expression);
    this.code.op('drop');
  }

  /** Computes a value before a loop. V8 would move its operations into the loop's branches, but it leaves a load alone. */
  pin(expression: Expression, scratchAt: number): void {
    if (expression.args.length === 0 || expression.op === 'load' || this.pinned.has(expression))
      return this.keep(expression);
    this.code.op('constant', 0);
    this.value(expression);
    this.code.store(WORD_BYTES, scratchAt).op('constant', 0).load(WORD_BYTES, scratchAt);
    this.code.op('set', this.held.get(expression)!.local);
    this.pinned.add(expression);
  }

  /** Leaves a value on the stack. */
  value(expression: Expression): void {
    const { code } = this;
    if (expression.op === 'constant') return void code.op('constant', expression.value);
    if (expression.op === 'cursor') return void code.op('get', this.cursors[expression.value]);
    if (expression.access?.register !== undefined)
      return void code.op('get', this.registers[expression.access.register]);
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
    const local = code.useLocal(this.freeLocal++);
    code.op('tee', local);
    this.held.set(expression, { local, lastUse: ++this.operations });
  }

  /** Stores in place come last, and only when all their operands are at hand, as they change what loads see. */
  stores(stores: readonly Store[]): void {
    const inPlace = stores.filter(isInPlace);
    for (const store of stores) if (!isInPlace(store)) this.store(store);
    operandsOf(inPlace).forEach((operand) => this.keep(operand));
    inPlace.forEach((store) => this.store(store));
  }

  /** Copies the first bytes of external memory to the margin after its end, for a load that runs past that. */
  mirror(): void {
    const external = { external: true };
    this.code.op('constant', EXTERNAL_BYTES).op('constant', 0);
    this.code.load(WORD_BYTES, EXTERNAL_BASE, external).store(WORD_BYTES, EXTERNAL_BASE, external);
  }

  private load(address: Expression, { bytes, offset, signed, space, table }: Access): void {
    const { code } = this;
    const external = space === 'external';
    this.value(address);
    code.load(bytes === 3 ? WORD_BYTES : bytes, table?.place() ?? offset, { signed, external });
  }

  /** A store that runs past the end of external memory is made again, from the margin before its start. */
  private store({ address, access: { bytes, offset, space, register, isMirrored }, value }: Store): void {
    const { code } = this;
    if (register !== undefined) {
      this.value(value);
      return void code.op('set', this.registers[register]);
    }
    const external = space === 'external';
    const storeAt = (start: number, pushAddress: () => void): void => {
      for (const from of bytes === 3 ? [0, 2] : [0]) {
        pushAddress();
        this.value(value);
        if (from > 0) code.op('constant', 8 * from).op('shr');
        code.store(bytes === 3 ? 2 - from / 2 : bytes, start + from, { external });
      }
    };
    storeAt(offset, () => this.value(address));
    if (!external) return;
    const wrapRound = (): void =>
      this.ifOutside(address, 0, EXTERNAL_BYTES - bytes, () =>
        storeAt(offset - WORD_BYTES, () => {
          this.value(address);
          code.op('constant', WORD_BYTES - 1).op('and');
        }),
      );
    if (!isMirrored) return wrapRound();
    this.ifOutside(address, WORD_BYTES, EXTERNAL_BYTES - bytes, () => {
      wrapRound();
      this.mirror();
    });
  }

  private ifOutside(address: Expression, least: number, most: number, mend: () => void): void {
    if (address.min >= least && address.max <= most) return;
    this.code.op('constant', most - least);
    this.value(address);
    if (least > 0) this.code.op('constant', least).op('sub');
    this.code.op('below').open('if');
    const outside = new Map(this.held);
    mend();
    this.held = outside;
    this.code.op('end');
  }
}
