/**
 * Copies terms into a builder, which folds them again with what is known by now. Forwards give way to their values.
 *
 *     f = forward → 1;  y = f && c   →   y = c
 */
import { fail } from '../diagnostics.js';
import type { Builder } from './builder.js';
import { isPure } from './operations.js';
import { isRegister, nameTerm, type Signal, type Term } from './terms.js';

export class Copier {
  private readonly registers = new Map<string, Signal>();
  private readonly unconnected: [original: Signal, copy: Signal][] = [];

  /** `copies` holds the signals that are to be replaced rather than copied. */
  constructor(
    private readonly graph: Builder,
    private readonly copies = new Map<Signal, Term>(),
  ) {}

  copy(term: Term): Term {
    const copy = this.copyWithinStep(term);
    for (let pair = this.unconnected.pop(); pair; pair = this.unconnected.pop()) {
      pair[1].args = pair[0].args.map((arg) => this.copyWithinStep(arg));
    }
    return copy;
  }

  /** Depth first, on a stack of its own, as a chain of operations may be long. Registers end the descent. */
  private copyWithinStep(root: Term): Term {
    const isPending = (term: Term): term is Signal => typeof term !== 'bigint' && !this.copies.has(term);
    const path = isPending(root) ? [root] : [];
    const onPath = new Set(path);
    while (path.length > 0) {
      const signal = path.at(-1)!;
      const pending = isRegister(signal) ? undefined : signal.args.find(isPending);
      if (!pending) {
        this.copies.set(signal, this.copyOne(signal));
        onPath.delete(path.pop()!);
      } else if (onPath.has(pending)) {
        reportLoop(path.slice(path.indexOf(pending)));
      } else {
        path.push(pending);
        onPath.add(pending);
      }
    }
    return this.copied(root);
  }

  private copied(term: Term): Term {
    return typeof term === 'bigint' ? term : this.copies.get(term)!;
  }

  private copyOne(signal: Signal): Term {
    this.graph.at(signal.span);
    const copy = isRegister(signal) ? this.copyRegister(signal) : this.copyOperation(signal);
    nameTerm(copy, signal.name);
    return signal.promise ? this.graph.narrow(copy, signal.promise) : copy;
  }

  private copyOperation({ operation, args: originals, range }: Signal): Term {
    const args = originals.map((arg) => this.copied(arg));
    // A forward stays unresolved only after an error elsewhere, when the remaining checks still run.
    if (operation.op === 'forward') return args[0] ?? this.graph.forward(range);
    if (operation.op === 'cell') return this.graph.fresh(operation, args, range);
    if (operation.op === 'lookup') return this.graph.lookup(operation.table, args[0], operation.tableName);
    return this.graph.make(operation, args, isPure(operation) ? undefined : range);
  }

  private copyRegister(signal: Signal): Term {
    const { operation, range, args } = signal;
    if (range.lo === range.hi) return range.lo;
    const key = this.graph.keyOf(operation, args);
    const twin = this.registers.get(key);
    if (twin) return this.graph.narrow(twin, range);
    const copy = this.graph.fresh(operation, [], range);
    this.registers.set(key, copy);
    this.unconnected.push([signal, copy]);
    return copy;
  }
}

/** Each signal of `cycle` is computed from the one after it, and the last from the first. */
function reportLoop(cycle: readonly Signal[]): never {
  const named = cycle.filter((signal, index) => signal.name && signal.name !== cycle[index - 1]?.name);
  const shown = named.length > 0 ? named : cycle;
  const label = (index: number): string => {
    const { name } = shown[index % shown.length];
    return name ? `\`${name}\`` : 'this value';
  };
  fail(
    shown[0].span,
    `${label(0)} depends on itself within one step`,
    'break the loop with a state or a delay such as `x@1`',
    shown.map(({ span }, index) => ({ span, message: `${label(index)} needs ${label(index + 1)}` })),
  );
}
