/**
 * Finds a bitwise operation that equals a fragment of any width, so that a cell can do each byte.
 *
 *     (x | y) - (x & y)   →   xor(x, y)          0xffff - (x & y)   →   nand(x, y)
 *
 * Where no bit reaches another column, four cases prove it: each argument all zeros, or all ones.
 */
import type { AddedOperation } from '../../fabric/index.js';
import { evaluateOperation } from '../../frontend/dataflow/operations.js';
import type { Fragment, GraphNode } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';
import { lowMask } from './cases.js';
import { argumentsIn } from './cones.js';
import { applyTruth, traitsOf } from './operations.js';

export interface BitwiseUse {
  readonly kind: 'bitwise';
  readonly operation: AddedOperation;
  /** How many low bits of the fragment's result the cells give. */
  readonly bits: number;
  /** Whether A takes the second argument, and B the first. */
  readonly isSwapped: boolean;
}

/** One use for each operation that has any. */
export function proveBitwise(fragment: Fragment, bits: number, operations: readonly AddedOperation[]): BitwiseUse[] {
  const ones = argumentsIn(fragment).map(({ range }) => (range.lo < 0n ? -1n : lowMask(widthOf(range))));
  if (ones.length !== 2) return [];
  const cases = [0n, ones[0]].flatMap((x) =>
    [0n, ones[1]].map((y) => ({ x, y, value: evaluate(fragment, [x, y], bits) })),
  );
  return operations.flatMap((operation): BitwiseUse[] => {
    const { truth } = traitsOf(operation);
    if (truth === undefined) return [];
    const isSwapped = [false, true].find((swapped) =>
      cases.every(({ x, y, value }) => value === (applyTruth(truth, swapped ? y : x, swapped ? x : y) & lowMask(bits))),
    );
    return isSwapped === undefined ? [] : [{ kind: 'bitwise', operation, bits, isSwapped }];
  });
}

/** The low bits of the result. Undefined if one of those columns may depend on another. */
function evaluate({ nodes, result }: Fragment, given: readonly bigint[], bits: number): bigint | undefined {
  const values = [...given];
  for (const node of nodes.slice(given.length)) {
    const args = node.args.map((arg) => values[arg]);
    if (!staysInColumns(node, args, bits)) return undefined;
    values.push(evaluateOperation(node, args));
  }
  return values[result] & lowMask(bits);
}

/** A sum does where nothing carries, and a difference where nothing borrows. */
function staysInColumns(node: GraphNode, [x, y]: readonly bigint[], bits: number): boolean {
  if (node.op === 'add' || node.op === 'sub') return ((node.op === 'add' ? x : ~x) & y & lowMask(bits)) === 0n;
  if (node.op === 'wrap') return !node.signed || node.bits >= bits;
  return ['const', 'and', 'or', 'xor'].includes(node.op);
}
