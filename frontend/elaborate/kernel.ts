/** A kernel's declaration, from its ports and body to its numbered graph or its procedure. */
import { orderLoads } from '../dataflow/order-loads.js';
import { settleRanges } from '../dataflow/settle.js';
import type { Term } from '../dataflow/terms.js';
import { CompileError, fail } from '../diagnostics.js';
import type { Kernel, Span } from '../graph.js';
import { bindGenerics } from './calls.js';
import { Context } from './context.js';
import { Again, KernelDraft, type Findings } from './kernel-draft.js';
import { AlreadyReported } from './names.js';
import { finishNest } from './nest.js';
import { Recorder } from './ordered/recorder.js';
import { entriesIn, termsIn } from './ordered/sequence.js';
import { toProcedure, type OrderedKernel } from './ordered/to-procedure.js';
import { declarePort } from './ports.js';
import { Scope } from './scope.js';
import { Session } from './session.js';
import { executeBlock } from './statements.js';
import { findSurprises } from './surprises.js';
import type { Closure } from './values.js';

/**
 * The graph of a kernel with its compile-time arguments, or its procedure if it runs in order. Faults in its body are
 * reported to the session.
 */
export function elaborateKernel(session: Session, closure: Closure, name: string): Kernel | OrderedKernel {
  const findings: Findings = { arrays: new Map(), isOrdered: false, busyTests: new Set() };
  return attemptKernel(session, closure, name, findings, (context, draft, span) => {
    const surprises = findSurprises(context, draft);
    const kernel = draft.recorder
      ? toProcedure(span, draft, draft.recorder, settleSequence(context, draft, span))
      : orderLoads(withIdleLaunches(finishNest(context, draft, span), draft, closure, session));
    session.warn(surprises);
    return kernel;
  });
}

/** Elaborates a kernel until an attempt finds nothing new about it. */
function attemptKernel<Result>(
  session: Session,
  closure: Closure,
  name: string,
  findings: Findings,
  finish: (context: Context, draft: KernelDraft, span: Span) => Result,
): Result {
  const { span } = closure.declaration.name;
  for (;;) {
    const draft = new KernelDraft(name, findings, findings.isOrdered ? new Recorder(span) : undefined);
    const context = new Context(session, span, draft);
    try {
      executeKernel(context, draft, closure);
      return finish(context, draft, span);
    } catch (error) {
      if (!(error instanceof Again)) throw error;
    }
  }
}

/**
 * A nest makes a step at least. So the kernel is elaborated once more, in order and with its loop empty, to see whether
 * such a launch could be left out.
 */
function withIdleLaunches(
  kernel: Kernel,
  { emptying, findings }: KernelDraft,
  closure: Closure,
  session: Session,
): Kernel {
  if (!emptying || session.hasFaults || kernel.params[emptying.index].type.range.lo !== emptying.range.hi + 1n)
    return kernel;
  const { body } = closure.declaration;
  const isLoopUnseen = kernel.results.length === 0 && body.at(-1)?.kind === 'loop';
  const emptied = isLoopUnseen
    ? { ...closure, declaration: { ...closure.declaration, body: body.slice(0, -1) } }
    : closure;
  const trial = new Session(session.room);
  let results: bigint[] | undefined;
  try {
    results = trial.run(() =>
      attemptKernel(trial, emptied, kernel.name, { ...findings, isOrdered: true, emptying }, (context, draft, span) =>
        constantResults(draft, settleSequence(context, draft, span)),
      ),
    );
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
  }
  const idle = results && { from: emptying.range.lo, results };
  return idle
    ? { ...kernel, params: kernel.params.with(emptying.index, { ...kernel.params[emptying.index], idle }) }
    : kernel;
}

/** The results of a sequence that sets each to a constant and does nothing else. */
function constantResults({ recorder, results }: KernelDraft, settled: (term: Term) => Term): bigint[] | undefined {
  const values = results.map((): Term[] | undefined => undefined);
  for (const entry of recorder!.entries) {
    if (entry.kind === 'loop' && settled(entry.known) !== 0n) return undefined;
    if (entry.kind !== 'action' || entry.op === 'take' || settled(entry.enable) === 0n) continue;
    if (entry.op !== 'result' || settled(entry.enable) !== 1n) return undefined;
    values[entry.result] = entry.args.map(settled);
  }
  const all = values.flat();
  return all.every((value) => typeof value === 'bigint') ? all : undefined;
}

function executeKernel(
  context: Context,
  draft: KernelDraft,
  { declaration, scope: outer, generics = [] }: Closure,
): void {
  const { session } = context;
  const { span } = declaration.name;
  const signature = bindGenerics(context, declaration, outer, generics, span);
  const scope = new Scope(signature);
  if (declaration.returns) {
    fail(declaration.returns.span, 'a kernel returns nothing', 'give it an `out` or `result` port');
  }
  for (const port of declaration.parameters) {
    const value = session.attempt(() => declarePort(context, signature, port, declaration));
    if (value === undefined) scope.poison(port.name.text);
    else scope.define(port.name.text, value);
  }
  executeBlock(context, new Scope(scope), declaration.body, 'kernel');
  for (const { name, terms, span } of draft.results) {
    if (!terms && !session.hasFaults) fail(span, `\`${name}\` is never set`, `add \`result ${name} = …\``);
  }
}

/** Ends a kernel that runs in order, and gives what has become of each term of its sequence. */
function settleSequence(context: Context, draft: KernelDraft, span: Span): (term: Term) => Term {
  const { session, obligations, root } = context;
  const recorder = draft.recorder!;
  draft.takeWhatWasRead(root);
  recorder.endStep();
  const roots = [
    ...entriesIn(recorder.entries).flatMap(termsIn),
    ...recorder.arrays.map(({ address = 0n }) => address),
  ];
  const settled = settleRanges({ roots, obligations, accumulators: recorder.accumulators }, span);
  session.report(settled.faults);
  if (session.hasFaults) throw new AlreadyReported();
  const copies = new Map(roots.map((term, index) => [term, settled.roots[index]]));
  return (term) => copies.get(term) ?? term;
}
