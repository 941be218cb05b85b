/** The end of a kernel that is one nest of loops, or of a macrocell's part: its numbered graph. */
import { numberNodes } from '../dataflow/numbering.js';
import { contains } from '../dataflow/ranges.js';
import { settle } from '../dataflow/settle.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Buffer, Effect, GraphNode, Kernel, NodeId, Param, Span } from '../graph.js';
import type { Context } from './context.js';
import type { DraftEffect, KernelDraft } from './kernel-draft.js';
import { closeLevel, launchStart } from './loops.js';
import { closeStates } from './registers.js';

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

export function finishNest(context: Context, draft: KernelDraft, span: Span): Kernel {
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
