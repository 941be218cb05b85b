/**
 * What a loop hands from one iteration to the next: the `var`s that its body assigns, and states.
 *
 *     var n = 0; while c { n = n + 1 } … n   →   current = delay(current + 1, c, 0), and an `exit` beside it
 */
import { isPure } from '../../dataflow/operations.js';
import { BOOLEAN, exactly, hull, maximum, minimum, rangeOfBits } from '../../dataflow/ranges.js';
import { nameTerm, rangeOfTerm, type Signal, type Term } from '../../dataflow/terms.js';
import type { Range } from '../../graph.js';
import { LIMITS } from '../../limits.js';
import type { LiveRegister, Recorder } from './recorder.js';
import type { LoopDraft } from './sequence.js';

/** What a `var` with no type is taken to hold, until its range has been worked out. */
export const UNTYPED = rangeOfBits(LIMITS.typeBits + 2, true);

/** One integer, while the loop's body is being elaborated. */
export interface Passage {
  readonly name: string;
  readonly initial: Term;
  readonly current: Signal;
}

export class Carrier {
  private readonly passages = new Map<LiveRegister, Passage>();
  /** No signal of the loop but its index has a lower id. */
  private readonly firstId: number;
  private first?: Passage;

  /** `iterations` is the most that the loop makes, if there is a bound. */
  constructor(
    private readonly graph: Recorder,
    private readonly loop: LoopDraft,
    private readonly iterations: bigint | undefined,
  ) {
    this.firstId = graph.forward(BOOLEAN).id;
    for (const register of graph.registers.values()) this.carryRegister(register, register.current);
  }

  /** All that is known to be 1 in the loop's body. */
  get known(): Term {
    return this.loop.known;
  }

  open(name: string, initial: Term, range: Range): Passage {
    return { name, initial, current: Object.assign(this.graph.forward(range), { name }) };
  }

  /** Gives the integer's value after the loop. */
  close({ name, initial, current }: Passage, value: Term): Term {
    const { graph, loop, iterations } = this;
    if (value === current) {
      graph.resolve(current, initial);
      return initial;
    }
    const args = [value, loop.known, initial];
    const kept = graph.at(current.span).carried(args, current.range);
    const exit = graph.carried([...args, kept], current.range, iterations);
    graph.resolve(current, kept);
    nameTerm(exit, name);
    loop.carried.push({ name, initial, value, current: kept, exit });
    if (iterations === undefined) return exit;
    graph.accumulators.push(
      { current: kept, next: value, initial, updates: maximum(iterations - 1n, 0n) },
      { current: kept, next: value, initial, updates: iterations, bounded: exit },
    );
    return exit;
  }

  /** A value of the body as the last iteration left it, or the nearest to 0 if there was none. */
  leave(name: string, value: Term, range = hull(rangeOfTerm(value), exactly(0n))): Term {
    const initial = nearestZero(range);
    const exit = this.graph.carried([value, this.loop.known, initial], range);
    nameTerm(exit, name);
    this.loop.carried.push({ name, initial, value, exit });
    return exit;
  }

  /** A state that the body declares starts with the loop. An initial value that the body works out waits for it. */
  begin(register: LiveRegister, initial: Term): void {
    if (this.isKnownBefore(initial)) return this.carryRegister(register, initial);
    this.carryRegister(register, nearestZero(register.range));
    this.first ??= this.open('first', 1n, BOOLEAN);
    register.current = register.next = this.graph.select(this.first.current, initial, register.current);
  }

  /** Gives every state its value after the loop. */
  closeRegisters(): void {
    if (this.first) this.close(this.first, 0n);
    for (const register of this.graph.registers.values()) {
      const { name, current, range } = register;
      const passage = this.passages.get(register);
      register.current = register.next = passage ? this.close(passage, current) : this.leave(name, current, range);
    }
  }

  private carryRegister(register: LiveRegister, initial: Term): void {
    const passage = this.open(register.name, initial, register.range);
    this.passages.set(register, passage);
    register.current = register.next = passage.current;
  }

  private isKnownBefore(term: Term): boolean {
    const reached = new Set([term]);
    for (const each of reached) {
      if (typeof each === 'bigint' || (each.id < this.firstId && each !== this.loop.counted?.index)) continue;
      if (!isPure(each.operation)) return false;
      each.args.forEach((arg) => reached.add(arg));
    }
    return true;
  }
}

function nearestZero({ lo, hi }: Range): bigint {
  return maximum(lo, minimum(hi, 0n));
}
