/** The registers that carry values over cuts. */
import type { Builder } from '../../dataflow/builder.js';
import { contains, typeOfRange } from '../../dataflow/ranges.js';
import { argsOf, rangeOfTerm, type Signal, type Term } from '../../dataflow/terms.js';
import { isValue, rangeOfOperand, type Block, type Operand, type Value } from '../ssa/graph.js';
import type { Arm, Choices } from './choices.js';
import type { Control } from './control.js';
import { rangeOfRegister, type Crossing, type Liveness, type Sharing } from './liveness.js';
import { FALSE, type Condition } from './logic.js';

/** What the registers need to know of a step's values. */
export interface Sources {
  /** What a cut hands to a register. */
  crossing(crossing: Crossing): Term;
  /** A value as its own block computes it. */
  fresh(operand: Operand): Term | undefined;
}

interface Register {
  readonly signal: Signal;
  /** Once it is set, the register keeps it until a step reaches `until`. */
  initial?: { readonly term: Term; readonly until: Block };
}

export class Registers {
  private readonly registers = new Map<Sharing, Register>();

  constructor(
    private readonly graph: Builder,
    private readonly control: Control,
    private readonly liveness: Liveness,
    private readonly choices: Choices,
  ) {}

  of(value: Value): Signal {
    return this.register(value).signal;
  }

  /** Tries to let a phi's register begin a launch with the value that its loop starts from. */
  preset(phi: Value, term: Term): boolean {
    const register = this.register(phi);
    const { crossings } = this.liveness.sharings.get(phi)!;
    const isFixed = typeof term === 'bigint' || argsOf(term, 'param') !== undefined;
    const isFirst = crossings.every(({ cut, holder }) => cut.from.index >= phi.block.index || holder === phi);
    if (register.initial || !isFixed || !isFirst || !contains(register.signal.range, rangeOfTerm(term))) return false;
    register.initial = { term, until: phi.block };
    return true;
  }

  close(sources: Sources): void {
    for (const [sharing, register] of this.registers) this.connect(sharing, register, sources);
  }

  private register(value: Value): Register {
    const sharing = this.liveness.sharings.get(value)!;
    if (!this.registers.has(sharing)) {
      const signal = this.graph.at(value.span).fresh({ op: 'delay', steps: 1 }, [], rangeOfRegister(sharing));
      signal.name = value.name ?? sharing.members.find(({ name }) => name)?.name;
      this.registers.set(sharing, { signal });
    }
    return this.registers.get(sharing)!;
  }

  private connect({ crossings }: Sharing, { signal, initial }: Register, sources: Sources): void {
    const { control, choices, graph } = this;
    const { logic } = control;
    graph.at(signal.span);
    const waiting = control.cuts.filter(({ from }) => initial && from.index < initial.until.index);
    const arms = choices.merged([
      ...waiting.map((cut) => ({ when: control.taken(cut), term: signal })),
      ...crossings
        .filter(({ cut }) => !waiting.includes(cut))
        .map((crossing) => ({ when: control.taken(crossing.cut), term: sources.crossing(crossing) })),
    ]);
    const opened = choices.merged(arms.flatMap((arm) => choices.opened(arm)));
    const changes = (some: readonly Arm[]): Arm[] => some.filter(({ term }) => term !== signal);
    const best = changes(opened).length <= changes(arms).length ? opened : arms;
    const chosen = choices.choose(
      changes(best).sort((a, b) => Number(typeof b.term === 'bigint') - Number(typeof a.term === 'bigint')),
    );
    const moves = logic.any(changes(best).map(({ when }) => when));
    const stays = best.find(({ term }) => term === signal)?.when ?? FALSE;
    const type = typeOfRange(signal.range);
    const data = type.bits === 1 && !type.signed ? graph.wrap(chosen, type) : chosen;
    const unsafe = contains(signal.range, rangeOfTerm(data))
      ? FALSE
      : logic.not(this.inRange(data, signal, crossings, sources));
    signal.args = [data, logic.flag(moves, logic.any([moves, stays, unsafe])), initial?.term ?? 0n];
  }

  /** Where the register could take `data` although nothing needs it. */
  private inRange(data: Term, { range }: Signal, crossings: readonly Crossing[], sources: Sources): Condition {
    const { source } = crossings.find((crossing) => sources.fresh(crossing.source) === data) ?? {};
    return source !== undefined && isValue(source) && contains(range, rangeOfOperand(source))
      ? this.control.runs(source.block)
      : FALSE;
  }
}
