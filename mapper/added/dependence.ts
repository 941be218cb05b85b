/**
 * Which bits of a fragment's arguments decide some bits of its nodes. It trusts no range but the arguments', so it
 * holds as well when their other bits are replaced.
 *
 *     byte 1 of (x & 0x3333) + (x >> 2 & 0x3333)   →   byte 1 of x, as nothing carries into it
 */
import { bitLength, rangeOfBits } from '../../frontend/dataflow/ranges.js';
import type { Fragment, GraphNode, NodeId, Range } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';
import { Cases, lowMask, windowsOf } from './cases.js';
import { argumentsIn } from './cones.js';

const ALL = -1n;

export class Dependence {
  /** The bits of each node that may be 1. */
  private readonly possible: bigint[] = [];
  private readonly ranges: readonly Range[];
  private readonly partings = new Map<string, boolean>();

  constructor(
    private readonly fragment: Fragment,
    private readonly mostCases: number,
  ) {
    this.ranges = argumentsIn(fragment).map(({ range }) => range);
    for (const node of fragment.nodes) this.possible.push(this.possibleBits(node));
  }

  /** The cases that decide those bits of some nodes, unless that takes more than a byte of an argument. */
  casesFor(ids: readonly NodeId[], mask: bigint, ranges = this.ranges): Cases | undefined {
    const windows = windowsOf(ranges, this.neededFor(ids, mask));
    return windows && new Cases(this.fragment, windows, ids, this.mostCases);
  }

  /** A mask for each node. Shift amounts and tables' indices are always needed whole, as `Cases` relies on them. */
  private neededFor(ids: readonly NodeId[], mask: bigint): bigint[] {
    const { nodes } = this.fragment;
    const masks = nodes.map((_, id) => (ids.includes(id) ? mask : 0n));
    for (let id = Math.max(...ids); id >= 0; id--) {
      nodes[id].args.forEach((arg, position) => (masks[arg] |= this.neededOf(id, position, masks[id])));
    }
    return masks;
  }

  private constant(id: NodeId | undefined): bigint | undefined {
    const node = id === undefined ? undefined : this.fragment.nodes[id];
    return node?.op === 'const' ? node.value : undefined;
  }

  private neededOf(id: NodeId, position: number, mask: bigint): bigint {
    const node = this.fragment.nodes[id];
    const constant = this.constant(node.args[1 - position]);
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
      case 'mul': {
        if (mask <= 0n) return mask && ALL;
        const byte = Math.floor((bitLength(mask & -mask) - 1) / 8);
        return lowMask(bitLength(mask)) & (this.partsAt(id, byte) ? ~lowMask(8 * byte) : ALL);
      }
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

  /** Whether nothing ever carries into that byte of a sum, a difference or a product. */
  private partsAt(id: NodeId, byte: number): boolean {
    const key = `${id} ${byte}`;
    if (!this.partings.has(key))
      this.partings.set(key, byte === 0 || this.isTooSmall(id, byte) || this.neverCarries(id, byte));
    return this.partings.get(key)!;
  }

  private isTooSmall(id: NodeId, byte: number): boolean {
    const { op, args } = this.fragment.nodes[id];
    const low = lowMask(8 * byte);
    const [x, y] = args.map((arg) => this.possible[arg] & low);
    const factor = this.constant(args[1]);
    return op === 'add' ? x + y <= low : op === 'mul' && factor !== undefined && factor >= 0n && x * factor <= low;
  }

  private neverCarries(id: NodeId, byte: number): boolean {
    const { op, args } = this.fragment.nodes[id];
    if (op === 'mul' || !this.partsAt(id, byte - 1)) return false;
    const from = BigInt(8 * (byte - 1));
    const staysWithin = (values: readonly bigint[]): boolean => {
      const [x, y] = values.map((value) => (value >> from) & 0xffn);
      return op === 'add' ? x + y <= 0xffn : x >= y;
    };
    // An argument whose other bytes are replaced may leave its range, though not its type.
    const types = this.ranges.map((range) => rangeOfBits(widthOf(range), range.lo < 0n));
    return this.casesFor(args, 0xffn << from, types)?.every(staysWithin) ?? false;
  }

  private possibleBits(node: GraphNode): bigint {
    const [x, y] = node.args.map((arg) => this.possible[arg]);
    const constant = this.constant(node.args[1]);
    switch (node.op) {
      case 'argument':
        return node.range.lo < 0n ? ALL : lowMask(widthOf(node.range));
      case 'const':
        return node.value;
      case 'and':
        return x & y;
      case 'or':
      case 'xor':
        return x | y;
      case 'add':
        return x | y | (x + y);
      case 'shl':
      case 'shr':
        return constant === undefined ? ALL : node.op === 'shl' ? x << constant : x >> constant;
      case 'wrap':
        return node.signed ? ALL : x & lowMask(node.bits);
      default:
        return ALL;
    }
  }
}
