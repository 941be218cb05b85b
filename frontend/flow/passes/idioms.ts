/**
 * Finds the branches that are one operation, for which there are macrocells.
 *
 *     x > 255 ? 255 : x   →   min(x, 255)          a < b ? b - a : a - b   →   abs(a - b)
 */
import { combined, distanceBetween, linearOf, writeLinear, ZERO } from '../analyses/linear.js';
import { conditionFor, dominates, is, type Block, type FlowGraph, type Operand } from '../ssa/graph.js';
import { Writer } from '../ssa/writer.js';
import type { Replacements } from './simplify.js';

export function findIdioms(graph: FlowGraph): Replacements {
  const replaced: Replacements = new Map();
  for (const join of graph.blocks) {
    const { preds, dominator: fork } = join;
    if (preds.length !== 2 || fork?.succs.length !== 2 || join.loop?.header === join) continue;
    const { condition: test, holds } = conditionFor(fork, fork.succs[0]);
    const sides = (holds ? fork.succs : fork.succs.toReversed()).map((side) =>
      preds.findIndex((pred) => dominates(side, pred)),
    );
    if (!is(test, 'lt') || sides.includes(-1)) continue;
    for (const phi of join.phis.filter((value) => is(value, 'phi') && !value.operation.role)) {
      const writer = new Writer(graph, join, test.span, []);
      const value = idiomOf(
        writer,
        test.args,
        sides.map((at) => phi.args[at]),
        join,
      );
      join.code.unshift(...writer.code!);
      if (value !== undefined) replaced.set(phi, value);
    }
  }
  return replaced;
}

/** Of `a < b ? ifLess : otherwise`. */
function idiomOf(
  writer: Writer,
  [a, b]: readonly Operand[],
  [ifLess, otherwise]: readonly Operand[],
  join: Block,
): Operand | undefined {
  // A running extreme is cheaper as a register that moves only when it is beaten.
  const isRunning = [a, b].some((operand) => is(operand, 'phi') && operand.block === join.loop?.header);
  if (ifLess === a && otherwise === b) return isRunning ? undefined : writer.binary('min', a, b);
  if (ifLess === b && otherwise === a) return isRunning ? undefined : writer.binary('max', a, b);
  const gap = combined(linearOf(a), linearOf(b), -1n);
  const isSize =
    distanceBetween(linearOf(otherwise), gap) === 0n &&
    distanceBetween(linearOf(ifLess), combined(ZERO, gap, -1n)) === 0n;
  if (!isSize) return undefined;
  return writer.make({ op: 'abs' }, [a === 0n ? b : b === 0n ? a : writeLinear(writer, gap)]);
}
