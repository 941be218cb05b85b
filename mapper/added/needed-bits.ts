/** Which bits of its arguments decide the low bits of a fragment's result. */
import { bitLength } from '../../frontend/dataflow/ranges.js';
import type { Fragment, GraphNode } from '../../frontend/graph.js';

const ALL = -1n;

export function lowMask(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

/** A mask for each node. It holds whatever values the nodes take, in their ranges or not. */
export function neededBits({ nodes, result }: Fragment, bits: number): bigint[] {
  const masks = nodes.map(() => 0n);
  masks[result] = lowMask(bits);
  for (let id = result; id >= 0; id--) {
    const node = nodes[id];
    node.args.forEach((arg, position) => (masks[arg] |= neededOf(nodes, node, position, masks[id])));
  }
  return masks;
}

function neededOf(nodes: readonly GraphNode[], node: GraphNode, position: number, mask: bigint): bigint {
  const other = nodes[node.args[1 - position]];
  const constant = other?.op === 'const' ? other.value : undefined;
  switch (node.op) {
    case 'and':
      return mask & (constant ?? ALL);
    case 'or':
    case 'xor':
      return mask;
    case 'select':
      return position === 0 ? ALL : mask;
    case 'add':
    case 'sub':
    case 'mul':
      return mask < 0n ? ALL : lowMask(bitLength(mask));
    case 'shl':
    case 'shr':
      if (position > 0 || constant === undefined) return ALL;
      return node.op === 'shl' ? mask >> constant : mask << constant;
    case 'wrap': {
      const needsSign = node.signed && mask >> BigInt(node.bits) !== 0n;
      return (mask & lowMask(node.bits)) | (needsSign ? 1n << BigInt(node.bits - 1) : 0n);
    }
    default:
      return ALL;
  }
}
