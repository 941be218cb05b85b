/** A kernel's declaration, from its ports and body to its numbered graph or its procedure. */
import { numberNodes } from '../dataflow/numbering.js';
import { contains } from '../dataflow/ranges.js';
import { settle, settleRanges } from '../dataflow/settle.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Buffer, Effect, GraphNode, Kernel, NodeId, Param, Span } from '../graph.js';
import { bindGenerics } from './calls.js';
import { Context } from './context.js';
import { Again, KernelDraft, type DraftEffect, type Findings } from './kernel-draft.js';
import { closeLevel, launchStart } from './loops.js';
import { AlreadyReported } from './names.js';
import { Recorder } from './ordered/recorder.js';
import { entriesIn, termsIn } from './ordered/sequence.js';
import { toProcedure, type OrderedKernel } from './ordered/to-procedure.js';
import { declarePort } from './ports.js';
import { closeStates } from './registers.js';
import { Scope } from './scope.js';
import type { Session } from './session.js';
import { executeBlock } from './statements.js';
import { findSurprises } from './surprises.js';
import type { Closure } from './values.js';

/**
 * The graph of a kernel with its compile-time arguments, or its procedure if it runs in order. Faults in its body are
 * reported to the session.
 */
export function elaborateKernel(session: Session, closure: Closure, name: string): Kernel | OrderedKernel {
  const { span } = closure.declaration.name;
  const findings: Findings = { arrays: new Map(), isOrdered: false, busyTests: new Set() };
  for (;;) {
    const draft = new KernelDraft(name, findings, findings.isOrdered ? new Recorder(span) : undefined);
    const context = new Context(session, span, draft);
    try {
      executeKernel(context, draft, closure);
      const surprises = findSurprises(context, draft);
      const kernel = draft.recorder ? finishOrdered(context, draft, span) : finishNest(context, draft, span);
      session.warn(surprises);
      return kernel;
    } catch (error) {
      if (!(error instanceof Again)) throw error;
    }
  }
}

/** Closes a context's states and top level, then settles the graph under `roots` and reports its faults. */
export function finishGraph(
  context: Context,
  roots: readonly Term[],
  span: Span,
): { nodes: GraphNode[]; ids: NodeId[] } {
  const { graph, root, obligations, session } = context;
  closeLevel(graph, root);
  graph.resolve(root.starts, launchStart(graph.at(span)));
  const settled = settle({ roots, accumulators: closeStates(context), obligations }, span);
  session.report(settled.faults);
  return numberNodes(settled.roots, span);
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

function finishOrdered(context: Context, draft: KernelDraft, span: Span): OrderedKernel {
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
  return toProcedure(span, draft, recorder, (term) => copies.get(term) ?? term);
}

function finishNest(context: Context, draft: KernelDraft, span: Span): Kernel {
  context.lines!.close();
  const effects = [...draft.takeEffects(context.graph), ...draft.effects];
  const roots = [
    context.root.closes,
    ...effects.flatMap(({ enable, args }) => [enable, ...args]),
    ...draft.results.flatMap(({ terms = [] }) => terms),
    ...draft.checks.flatMap(({ fails, value = fails }) => [fails, value]),
  ];
  const { nodes, ids } = finishGraph(context, roots, span);
  const idOf = new Map(roots.map((root, index) => [root, ids[index]]));
  const checks = draft.checks
    .map(({ fails, value = fails, ...check }) => ({ ...check, fails: idOf.get(fails)!, value: idOf.get(value)! }))
    .filter(({ fails }) => nodes[fails].range.hi !== 0n);
  return keepUsedBuffers({
    name: draft.name,
    span,
    nodes,
    effects: effects.map((effect) => numberEffect(effect, idOf)),
    done: ids[0],
    inputs: draft.inputs.map(({ stream }) => stream),
    outputs: draft.outputs,
    params: draft.params.map(({ param, term, span }) => narrowParam(param, term, span)),
    results: draft.results.flatMap(({ leaves, terms = [] }) =>
      terms.map((term, index) => ({ name: leaves[index].path, type: leaves[index].type.int, value: idOf.get(term)! })),
    ),
    buffers: draft.buffers,
    ...(checks.length > 0 && { checks }),
  });
}

function numberEffect({ args, ...effect }: DraftEffect, idOf: ReadonlyMap<Term, NodeId>): Effect {
  const enable = idOf.get(effect.enable)!;
  const ids = args.map((arg) => idOf.get(arg)!);
  switch (effect.op) {
    case 'take':
      return { ...effect, op: 'take', enable };
    case 'emit':
      return { ...effect, op: 'emit', enable, fields: ids };
    case 'write':
      return { ...effect, enable, index: ids[0], value: ids[1] };
    case 'store':
      return { ...effect, enable, address: ids[0], value: ids[1] };
  }
}

/** A parameter that bounds a loop admits only values that give it an iteration. */
function narrowParam(param: Param, term: Term, span: Span): Param {
  if (typeof term === 'bigint') return param;
  const { name, type, fallback } = param;
  if (typeof fallback === 'bigint' && !contains(term.range, { lo: fallback, hi: fallback })) {
    fail(span, `with \`${name}\` at its default of ${fallback}, a loop would make no iteration`);
  }
  return { ...param, type: { ...type, range: term.range } };
}

/** Drops the effects that are never enabled, and the buffers that nothing uses any more. */
function keepUsedBuffers(kernel: Kernel): Kernel {
  const isLive = ({ op, enable }: Effect): boolean => op === 'take' || kernel.nodes[enable].range.hi !== 0n;
  const effects = kernel.effects.filter(isLive);
  const stores = kernel.effects.filter(({ op }) => op === 'store');
  const nodes = kernel.nodes.map((node) =>
    node.op === 'load' && node.after ? { ...node, after: stores.slice(0, node.after).filter(isLive).length } : node,
  );
  const used = new Set<Buffer>();
  for (const user of [...kernel.nodes, ...effects]) if ('buffer' in user) used.add(kernel.buffers[user.buffer]);
  const buffers = kernel.buffers.filter((buffer) => used.has(buffer));
  const renumber = <User extends GraphNode | Effect>(user: User): User =>
    'buffer' in user ? { ...user, buffer: buffers.indexOf(kernel.buffers[user.buffer]) } : user;
  return { ...kernel, nodes: nodes.map(renumber), effects: effects.map(renumber), buffers };
}
