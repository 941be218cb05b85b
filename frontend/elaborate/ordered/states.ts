/** States in a kernel that runs in order. Each integer has its value and its next one, which a step's end makes one. */
import type { Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import type { Expression } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { demand, fitting } from '../fit.js';
import type { Register } from '../slots.js';
import type { Recorder } from './recorder.js';

export function beginRegister({ level }: Context, graph: Recorder, { leaf, initial, current }: Register): void {
  const live = { name: leaf.path, range: leaf.type.int.range, current: initial, next: initial };
  graph.registers.set(current, live);
  level.carrier?.begin(live, initial);
}

export function nextOfRegister(graph: Recorder, { current }: Register, span: Span): Term {
  const live = graph.registers.get(current)!;
  live.nextRead ??= span;
  return graph.assume(live.next, live.range);
}

export function updateRegister(
  context: Context,
  { leaf, current }: Register,
  value: Term,
  enable: Term,
  origin: Expression,
): void {
  const graph = context.recorder!;
  const live = graph.registers.get(current)!;
  if (live.nextRead) {
    const notes = [{ span: origin.span, message: 'it is given this value later in the step' }];
    fail(
      live.nextRead,
      `\`next ${leaf.path}\` is not known yet`,
      'read it below its last `next`, or use a `var`',
      notes,
    );
  }
  demand(context, value, enable, origin, fitting(leaf));
  live.next = graph.at(origin.span).select(enable, value, live.next);
}
