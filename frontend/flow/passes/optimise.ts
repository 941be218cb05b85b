/** The order of the passes on a procedure, with the reason for each place. */
import { hull } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import type { Depths } from '../../room.js';
import { analyseRanges, settledByRanges } from '../analyses/ranges.js';
import { boundSums } from '../analyses/sums.js';
import type { ArrayId, Expression, Procedure, Statement } from '../procedure.js';
import { construct, type Construction, type Hints } from '../ssa/construct.js';
import { is, type FlowGraph } from '../ssa/graph.js';
import { arrayUseOf, statementsIn } from '../walk.js';
import { countLoops } from './count-loops.js';
import { carryReads, dropOverwritten, forwardReads, sinkWrites } from './forward-accesses.js';
import { hoistInvariants } from './hoist.js';
import { reduceStrength, splitProducts } from './products.js';
import { lookUpTables } from './tables.js';
import { slideWindows, tidyIndices, type Reuse } from './windows.js';
import { findIdioms } from './idioms.js';
import { simplify } from './simplify.js';

/** What is left to judge by cost. */
export interface Choices {
  /** The loops to unroll, beyond those that the source asks for. */
  readonly unrolled: ReadonlySet<Statement>;
  /** Whether reads that a loop does not change are made before it. */
  readonly hoists: boolean;
  readonly reuse: Reuse;
}

/** What a first analysis shows, whatever is chosen. */
export interface Study extends Required<Pick<Hints, 'divisions' | 'trips' | 'counted'>> {
  readonly procedure: Procedure;
}

/** The most entries of one array that become variables. The host's cost cells if they are written. */
const SCALARS = { local: 256, read: 64, written: 4 };

export function study(procedure: Procedure): Study {
  const { graph, divisions, headers } = construct(procedure);
  const ranges = new Map<Expression, Range[]>();
  analyseRanges(graph);
  simplify(graph);
  sharpen(graph);
  for (const [expression, { argRanges = expression.args.map(({ range }) => range) }] of divisions) {
    ranges.set(
      expression,
      argRanges.map((range, at) => hull(range, ranges.get(expression)?.[at] ?? range)),
    );
  }
  const counted = new Set(headers.flatMap(([loop, header]) => (header.trips?.isCounted ? [loop] : [])));
  return { procedure, counted, divisions: ranges, trips: tripsOf(graph, headers) };
}

function tripsOf(graph: FlowGraph, headers: Construction['headers']): Map<Statement, number> {
  const trips = new Map<Statement, number>();
  const varying = new Set<Statement>();
  for (const [statement, header] of headers) {
    const count = header.trips?.isExact && graph.blocks.includes(header) ? Number(header.trips.most) : undefined;
    if (count === undefined || count !== (trips.get(statement) ?? count)) varying.add(statement);
    else trips.set(statement, count);
  }
  for (const statement of varying) trips.delete(statement);
  return trips;
}

/** Short loops whose bodies hold only others like them, and that come to at most `most` copies of the innermost. */
export function shortLoops({ trips }: Study, most: number): Set<Statement> {
  const copiesOf = (loop: Statement): number => {
    const inner = [...statementsIn('body' in loop ? loop.body : [])].filter(({ kind }) => kind === 'loop');
    return (
      (trips.get(loop) ?? Infinity) *
      Math.max(1, ...inner.map((nested) => (trips.has(nested) ? copiesOf(nested) : Infinity)))
    );
  };
  return new Set([...trips].flatMap(([loop, count]) => (count <= most && copiesOf(loop) <= most ? [loop] : [])));
}

export function optimise(
  { procedure, ...known }: Study,
  { unrolled, hoists, reuse }: Choices,
  depths: Depths,
): FlowGraph {
  const hints = { ...known, unrolled };
  const plain = construct(procedure, hints);
  const scalars = scalarArrays(procedure, plain.indices);
  const { graph } = scalars.size > 0 ? construct(procedure, { ...hints, scalars }) : plain;
  lookUpTables(graph, depths);
  simplify(graph);
  // Accesses can be compared only once their indices are in terms of counters.
  sharpen(graph);
  // Twice, as what leaves an inner loop may leave the next one too.
  for (let round = 0; round < 2; round++) {
    simplify(graph, forwardReads(graph).replaced);
    simplify(graph, carryReads(graph, hoists));
    // After the reads have gone, which would keep the writes in place.
    sinkWrites(graph);
  }
  simplify(graph, forwardReads(graph).replaced);
  dropOverwritten(graph);
  // The new variables have the ranges of whole entries until now.
  sharpen(graph);
  // After reads have been forwarded, as only arrays that a loop leaves alone have windows.
  analyseRanges(graph);
  slideWindows(graph, reuse);
  tidyIndices(graph);
  hoistInvariants(graph);
  simplify(graph);
  simplify(graph, settledByRanges(graph, analyseRanges(graph)));
  // Last, as they hide what indices are, and need to know how many bytes of each product are used.
  for (const pass of [reduceStrength, splitProducts, splitProducts, splitProducts, splitProducts]) {
    analyseRanges(graph);
    const replaced = pass(graph);
    if (replaced.size > 0) simplify(graph, replaced);
    else if (pass === splitProducts) break;
  }
  finish(graph);
  return graph;
}

/** Ranges remove the wraps that hide counters, counters bound sums, and sums narrow further ranges. */
function sharpen(graph: FlowGraph): void {
  for (let round = 0; round < 2; round++) {
    simplify(graph, settledByRanges(graph, analyseRanges(graph)));
    simplify(graph, findIdioms(graph));
    hoistInvariants(graph);
    simplify(graph, countLoops(graph));
    analyseRanges(graph);
    boundSums(graph);
  }
  simplify(graph, settledByRanges(graph, analyseRanges(graph)));
}

/** The last analysis. What was only assumed has served its purpose then. */
function finish(graph: FlowGraph): void {
  analyseRanges(graph);
  const needed = new Set(
    graph.values().filter((value) => ['write', 'take', 'emit', 'end'].includes(value.operation.op)),
  );
  for (const { condition } of graph.blocks) if (typeof condition !== 'bigint') needed.add(condition);
  for (const { args } of needed) for (const arg of args) if (typeof arg !== 'bigint') needed.add(arg);
  for (const block of graph.blocks) {
    block.phis = block.phis.filter((phi) => needed.has(phi));
    block.code = block.code.filter((value) => needed.has(value) && !is(value, 'assume'));
  }
}

function scalarArrays(procedure: Procedure, indices: Construction['indices']): Map<ArrayId, Set<bigint>> {
  const { written } = arrayUseOf(procedure);
  const scalars = new Map<ArrayId, Set<bigint>>();
  for (const [array, used] of indices) {
    const { scope, external } = procedure.arrays[array];
    const most =
      scope === 'local' ? SCALARS.local : scope !== 'host' ? 0 : written.has(array) ? SCALARS.written : SCALARS.read;
    if (used && used.size <= most && !external) scalars.set(array, used);
  }
  return scalars;
}
