/** The handles on a backend: one for each context, and one for each kernel or procedure that the source has. */
import { findNamed } from '../errors.js';
import { inOrder, isStage, joinSplits } from '../image/program.js';
import type { MachineOptions } from '../options.js';
import type { Accounts, Backend, ContextRunner } from './backend.js';
import { Handle } from './kernel-handle.js';
import { hostArraysOf, type HostArray } from './procedures/host-array.js';
import { InterpretedProcedure } from './procedures/interpreted.js';
import { PlannedProcedure } from './procedures/planned.js';
import { SplitRunner } from './split-runner.js';

export interface Handles {
  /** Those that keep accounts, in the order of the backend's report. */
  readonly contexts: readonly Handle[];
  readonly kernels: readonly Handle[];
  readonly arrays: readonly HostArray[];
}

export function handlesOn(backend: Backend, accounts: Accounts, options: MachineOptions): Handles {
  const { routines = [], splits, order, memory, buffers } = backend;
  const arrays = hostArraysOf(routines);
  // A procedure is checked as a whole, so its contexts need no watching.
  const watched = (runner: ContextRunner): ContextRunner =>
    (!isStage(runner.declaration.name, routines) && backend.watch?.(runner)) || runner;
  const contexts = backend.contexts.map((runner) => new Handle(watched(runner), accounts, options));
  const named = (handles: readonly Handle[], name: string): Handle =>
    findNamed(handles, (handle) => handle.name, name, 'the image has no context');
  const unreported = { maxCycles: options.maxCycles };
  const wholes = joinSplits(contexts, splits, (split) => {
    const parts = split.contexts.map((name) => named(contexts, name));
    return new Handle(watched(new SplitRunner(split, parts)), accounts, unreported);
  });
  const procedures = routines.map(({ procedure, plan }) => {
    const source = new InterpretedProcedure(procedure, { memory, arrays, buffers });
    if (!plan) return contexts[contexts.push(new Handle(source, accounts, options, arrays)) - 1];
    const stages = plan.stages.map(({ context }) => named(wholes, context));
    return new Handle(
      new PlannedProcedure(source, plan, stages, accounts, backend.surroundings),
      accounts,
      unreported,
      arrays,
    );
  });
  const kernels = inOrder([...wholes.filter(({ name }) => !isStage(name, routines)), ...procedures], order);
  return { contexts, kernels, arrays };
}
