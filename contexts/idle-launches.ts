/** A launch whose parameters leave its kernel's loop empty does nothing, so the host does not make it. */
import type { IntType, Param } from '../frontend/graph.js';
import { asValue } from './image/integers.js';
import { NO_OUTPUT, type ContextRunner } from './runtime/backend.js';

/** The values that a host may give a parameter. */
export function acceptedType({ type, idle }: Param): IntType {
  return idle ? { ...type, range: { lo: idle.from, hi: type.range.hi } } : type;
}

export function skippingIdleLaunches(runner: ContextRunner): ContextRunner {
  const { declaration } = runner;
  const at = declaration.params.findIndex(({ idle }) => idle);
  if (at < 0) return runner;
  const { type, idle } = declaration.params[at];
  const least = asValue(type.range.lo, type);
  let isIdle = false;
  return {
    declaration,
    run(params, inputs, limit, account): void {
      isIdle = params[at] < least;
      if (!isIdle) runner.run(params, inputs, limit, account);
    },
    output: (index) => (isIdle ? NO_OUTPUT : runner.output(index)),
    result: (index) => (isIdle ? asValue(idle!.results[index], declaration.results[index].type) : runner.result(index)),
    taken: (index) => (isIdle ? 0 : runner.taken(index)),
  };
}
