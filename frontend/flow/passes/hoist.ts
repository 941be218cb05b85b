/**
 * Computes before a loop what the loop does not change.
 *
 *     loop j { x = a[i * n + j] }   →   t = i * n; loop j { x = a[t + j] }
 */
import { isDivision, rangeOfPure } from '../operations.js';
import type { PureOperation } from '../procedure.js';
import {
  blocksOf,
  is,
  isInvariant,
  isPure,
  isValue,
  rangeOfOperand,
  type FlowGraph,
  type Value,
} from '../ssa/graph.js';

export function hoistInvariants(graph: FlowGraph): void {
  for (const loop of graph.loops.toReversed()) {
    const [before] = loop.header.preds;
    for (const block of blocksOf(graph, loop)) {
      block.code = block.code.filter((value) => {
        if (!isSafeAnywhere(value) || !value.args.every((arg) => isInvariant(arg, loop))) return true;
        // What its old place showed of it may not hold in the new one.
        const range = rangeOfPure(value.operation as PureOperation, value.args.map(rangeOfOperand));
        before.code.push(Object.assign(value, { block: before, range, argRanges: undefined }));
        return false;
      });
    }
  }
}

/** The others are narrow only where a test or an access bounds their operands. */
function isSafeAnywhere(value: Value): boolean {
  const shiftsFreely = (is(value, 'shl') || is(value, 'shr')) && isValue(value.args[1]);
  return isPure(value) && !is(value, 'lookup') && !isDivision(value.operation) && !shiftsFreely;
}
