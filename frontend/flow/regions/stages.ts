/** From the pieces of a procedure to its kernels, and the plan by which the host launches them. */
import { contains } from '../../dataflow/ranges.js';
import type { Buffer, Kernel } from '../../graph.js';
import { isDivision } from '../operations.js';
import type { Given, Home, Jump, Plan, Slot, Source } from '../plan.js';
import type { Procedure } from '../procedure.js';
import { is, isValue, type FlowGraph, type Operand, type Value } from '../ssa/graph.js';
import type { Edge } from '../steps/region.js';
import { expressionsOf, partsOf, statementsIn } from '../walk.js';
import type { Piece } from './pieces.js';
import type { Placement } from './placement.js';

export interface Lowered {
  readonly plan: Plan;
  /** One for each stage of the plan. */
  readonly kernels: readonly Kernel[];
  /** Those that hold its arrays. */
  readonly buffers: readonly Buffer[];
}

const sourceOf = (operand: Operand): Source => (isValue(operand) ? operand.id : operand);

export function stagesOf(graph: FlowGraph, placement: Placement, pieces: readonly Piece[]): Lowered {
  const { procedure } = graph;
  const values = graph.values();
  const given = values.flatMap((value) => (is(value, 'given') ? [{ ...value.operation.given, slot: value.id }] : []));
  const slotOf = (source: Value | Given): Slot =>
    'id' in source ? source.id : given[given.push({ ...source, slot: graph.size + given.length }) - 1].slot;
  const contexts = pieces.flatMap(({ context }) => context ?? []);
  const nameOf = (at: number): string => (contexts.length > 1 ? `${procedure.name}.${at + 1}` : procedure.name);

  /** Passes through pieces that do nothing. */
  const jump = (first: Edge | undefined, start?: Piece): Jump => {
    const moves = new Map<Slot, Source>();
    for (let [edge, piece] = [first, start]; edge || piece; [edge, piece] = [piece.region.exits.at(0), undefined]) {
      piece ??= pieces.find(({ region }) => region.entry === edge!.to)!;
      const { entry } = piece.region;
      const phis = edge && !piece.region.loopAt(entry) ? entry.phis : [];
      const sources = phis
        .map(({ args }) => sourceOf(args[entry.preds.indexOf(edge!.from)]))
        .map((from) => (typeof from === 'number' ? (moves.get(from) ?? from) : from));
      phis.forEach(({ id }, at) => moves.set(id, sources[at]));
      if (piece.context) return { stage: contexts.indexOf(piece.context), moves: listed(moves) };
    }
    return { moves: listed(moves) };
  };
  const stages = contexts.map(({ params, results, exits }, at) => ({
    context: nameOf(at),
    params: params.map(slotOf),
    results: results.map(({ id }) => id),
    exits: exits.map((edge) => jump(edge)),
  }));
  const last = values.find((value) => is(value, 'end'))?.args.map(sourceOf) ?? [];
  const inRegisters = new Set(contexts.flatMap((context) => context.inRegisters));
  const homes = procedure.arrays.map(({ scope }, array): Home => {
    const buffer = placement.buffers.get(array);
    const written = graph.kept.flatMap((entry, at) =>
      entry.array === array ? [{ index: entry.index, value: last[procedure.results.length + at] ?? 0n }] : [],
    );
    if (inRegisters.has(array)) return { place: 'register cells' };
    if (buffer) return { place: 'memory cells', buffer: buffer.name };
    if (placement.external.has(array))
      return { place: 'external memory', ...(scope !== 'placed' && { address: placement.addresses.get(array) }) };
    if (placement.tables.has(array)) return { place: 'constant table' };
    return graph.scalars.has(array) ? { place: 'variables', written } : { place: 'nowhere' };
  });
  const results = procedure.results.map((_, at) => last[at] ?? 0n);
  return {
    plan: { given, homes, start: jump(undefined, pieces[0]), stages, results, mayFault: mayFault(procedure) },
    kernels: contexts.map(({ kernel }, at) => ({ ...kernel, name: nameOf(at) })),
    buffers: [...placement.buffers].flatMap(([array, buffer]) =>
      procedure.arrays[array].scope === 'buffer' || inRegisters.has(array) ? [] : [buffer],
    ),
  };
}

function listed(moves: ReadonlyMap<Slot, Source>): Jump['moves'] {
  return [...moves].map(([to, from]) => ({ to, from }));
}

/** By the types alone, as the analyses take it that there are no faults. */
function mayFault({ body, arrays }: Procedure): boolean {
  const statements = [...statementsIn(body)];
  const isOutside = (array: number, index: { range: Value['range'] }): boolean =>
    !contains({ lo: 0n, hi: BigInt(arrays[array].length ?? 0) - 1n }, index.range);
  return (
    statements.some(
      (statement) =>
        statement.kind === 'check' || (statement.kind === 'write' && isOutside(statement.array, statement.index)),
    ) ||
    [...partsOf(statements.flatMap(expressionsOf))].some((part) =>
      part.op === 'element'
        ? isOutside(part.array, part.args[0])
        : isDivision(part) && contains(part.args[1].range, { lo: 0n, hi: 0n }),
    )
  );
}
