import type { InputBytes, OutputBytes } from '../../../fabric/engine.js';
import type { ContextAccount, ContextRunner } from '../backend.js';
import type { Value } from '../../image/integers.js';
import type { KernelInterface } from '../../image/program.js';

/** A context with one configuration for each copy of its buffers or program. `copy` says which the next launch uses. */
export class DoubledRunner implements ContextRunner {
  readonly declaration: KernelInterface;
  private last: ContextRunner;

  constructor(
    private readonly runners: readonly ContextRunner[],
    private readonly copy: () => number,
  ) {
    [this.last] = runners;
    this.declaration = this.last.declaration;
  }

  run(params: readonly Value[], inputs: readonly InputBytes[], limit: number, account: ContextAccount): void {
    this.last = this.runners[this.copy()];
    this.last.run(params, inputs, limit, account);
  }

  taken(index: number): number {
    return this.last.taken(index);
  }

  output(index: number): OutputBytes {
    return this.last.output(index);
  }

  result(index: number): Value {
    return this.last.result(index);
  }
}
