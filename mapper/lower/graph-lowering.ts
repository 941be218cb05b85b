/** Lowers the nodes of a kernel or a macrocell fragment to symbolic bits, spending cells where it must. */
import { evaluateOperation, isPure } from '../../frontend/dataflow/operations.js';
import { BOOLEAN } from '../../frontend/dataflow/ranges.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { GraphNode, NodeId } from '../../frontend/graph.js';
import type { Unit } from '../circuit/circuit.js';
import type { Origin } from '../netlist.js';
import { lowerAdded } from './added-tiles.js';
import { equal, lessThan, sum } from './arithmetic.js';
import {
  bitAt,
  constantValue,
  flagOperand,
  isVarying,
  not,
  shiftedLeft,
  shiftedRight,
  widthOf,
  wrapped,
  type Bit,
  type Operand,
  type Value,
} from './bits.js';
import type { Builder } from './builder.js';
import { addCell, readPin } from './cells.js';
import type { Cover, Tile } from './cover.js';
import { bitwise, select } from './logic.js';
import { isFixedAtLaunch, type Leaf } from './patterns.js';
import { lowerCountdown, lowerCounter, lowerDelay, lowerOverflow, type Lowering } from './state.js';
import { lookUpAll } from './tables.js';
import { tableDomain, tabulateCall } from './tabulate.js';

/** An operation that only a macrocell can do, where none suits the operands or the array's cells. */
export class NoMacrocellError extends CompileError {}

const BY_MACROCELL: Readonly<Record<string, string>> = {
  mul: 'multiply',
  abs: 'absolute value',
  min: 'minimum',
  max: 'maximum',
  clamp: 'saturation',
  shl: 'shift',
  shr: 'shift',
};

/** Whether the mapper can lower a node without finding a macrocell for it. */
export function hasOwnLowering(nodes: readonly GraphNode[], node: GraphNode): boolean {
  const isShift = node.op === 'shl' || node.op === 'shr';
  return !(node.op in BY_MACROCELL) || (isShift && nodes[node.args[1]].op === 'const');
}

export class GraphLowering implements Lowering {
  private readonly values = new Map<NodeId, Value>();
  private readonly cells = new Map<NodeId, Unit>();
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly builder: Builder,
    readonly nodes: readonly GraphNode[],
    readonly cover: Cover,
    /** Lowers the nodes that reach outside the graph: arguments, parameters, inputs, reads and loads. */
    private readonly outside: (node: GraphNode, lowering: GraphLowering) => Value,
    /** What to name each node's units after; without it they keep the builder's origin. */
    private readonly origins?: readonly Origin[],
  ) {}

  lowerAll(): void {
    for (const id of this.cover.order) if (this.nodes[id].op !== 'cell') this.value(id);
    for (const work of this.deferred.splice(0)) work();
  }

  /** Postpones work that needs nodes which may not be lowered yet. */
  later(work: () => void): void {
    const { builder } = this;
    const { origin } = builder;
    this.deferred.push(() => builder.at(origin, work));
  }

  /** A node's value, right in as many low bits as the cover demands. */
  value(id: NodeId): Value {
    let value = this.values.get(id);
    if (!value) {
      const origin = this.origins?.[id] ?? this.builder.origin;
      const raw = this.builder.at(origin, () => this.tabulated(id) ?? this.lower(id));
      const demand = this.cover.demand[id];
      value = demand === Infinity ? this.builder.known.narrow(raw, this.nodes[id].range) : wrapped(raw, demand, false);
      this.values.set(id, value);
    }
    return value;
  }

  bit(id: NodeId): Bit {
    return this.value(id)[0];
  }

  operand({ node, invert }: Leaf): Operand {
    if (invert) return { ...flagOperand(not(this.bit(node))), range: BOOLEAN };
    return { value: this.value(node), range: this.nodes[node].range };
  }

  leaves(id: NodeId): readonly Leaf[] {
    return this.cover.tiles.get(id)?.leaves ?? this.nodes[id].args.map((node) => ({ node, invert: false }));
  }

  /** A function of one small value, as a table. A sum that starts from a word stays in a cell, which has registers. */
  private tabulated(id: NodeId): Value | undefined {
    const node = this.nodes[id];
    if (!isPure(node) || node.op === 'macro' || node.op === 'const') return undefined;
    const kind = this.cover.tiles.get(id)?.kind;
    if (kind === 'countdown' || kind === 'added') return undefined;
    const leaves = this.leaves(id).map((leaf) => leaf.node);
    const args = leaves.map((leaf) => this.value(leaf));
    const domain = tableDomain(this.builder, args.flat());
    const fromWord = args.flat().every((bit) => !isVarying(bit) || bit.kind === 'signal');
    const counts = node.op === 'add' || node.op === 'sub';
    if (!domain || (fromWord && counts && widthOf(node.range) > 1)) return undefined;
    const evaluate = (at: NodeId, given: readonly bigint[]): bigint => {
      if (leaves.includes(at)) return given[leaves.indexOf(at)];
      const operands = this.nodes[at].args.map((arg) => evaluate(arg, given));
      return evaluateOperation(this.nodes[at], operands) ?? 0n;
    };
    return tabulateCall(domain, args, (given) => evaluate(id, given));
  }

  private lower(id: NodeId): Value {
    const { builder } = this;
    const node = this.nodes[id];
    const tile = this.cover.tiles.get(id);
    const demand = this.cover.demand[id];
    const operands = (): Operand[] => this.leaves(id).map((leaf) => this.operand(leaf));
    const [first, second] = node.args;
    if (tile?.kind === 'macrocell') return builder.library.expand(builder, tile.macrocell, operands());
    if (tile?.kind === 'added') {
      const args = tile.leaves.map((leaf) => this.value(leaf.node));
      return lowerAdded(builder, tile.use, args, node.range.lo < 0n);
    }
    if (tile?.kind === 'countdown') return lowerCountdown(this, id);
    if (tile?.kind === 'overflow') return lowerOverflow(this, id, tile.bits);
    if (!hasOwnLowering(this.nodes, node)) {
      const message = `no macrocell can do this ${BY_MACROCELL[node.op]} with the cells of this array`;
      throw new NoMacrocellError([{ span: node.span, message }]);
    }
    switch (node.op) {
      case 'const':
        return constantValue(node.value);
      case 'add':
      case 'sub':
        return this.lowerSum(id, tile);
      case 'and':
      case 'or':
      case 'xor':
        return bitwise(builder, node.op, this.value(first), this.value(second), demand);
      case 'shl':
      case 'shr':
        return (node.op === 'shl' ? shiftedLeft : shiftedRight)(this.value(first), Number(this.nodes[second].range.lo));
      case 'lt':
      case 'eq': {
        const [a, b] = operands();
        return flagOperand((node.op === 'lt' ? lessThan : equal)(builder, a, b)).value;
      }
      case 'select':
        return select(builder, this.bit(first), this.value(second), this.value(node.args[2]), demand);
      case 'wrap':
        return wrapped(this.value(first), node.bits, node.signed);
      case 'delay':
        return lowerDelay(this, id, node.steps);
      case 'counter':
        return lowerCounter(this, id, node.count);
      case 'lookup':
        return this.lowerLookup(id);
      case 'macro': {
        const macrocell = builder.library.called(node.macrocell, node.span);
        const [, ...inputs] = this.leaves(id);
        const given = inputs.map((leaf) => this.operand(leaf));
        return builder.library.expand(builder, macrocell, given, node.generics);
      }
      case 'pin':
        return readPin(builder, this.cell(first), node.pin);
      default:
        return this.outside(node, this);
    }
  }

  private lowerSum(id: NodeId, tile: Tile | undefined): Value {
    const { op, range } = this.nodes[id];
    const [left, right, carry] = this.leaves(id).map((leaf) => leaf.node);
    const [base, offset] = [this.nodes[left], this.nodes[right]];
    if (!tile && base.op === 'param' && offset.op === 'const' && isFixedAtLaunch(this.nodes, this.nodes[id])) {
      return parameterValue(base.index, Number(op === 'add' ? offset.value : -offset.value), range);
    }
    const terms = { left: this.value(left), right: this.value(right), carry: tile ? bitAt(this.value(carry), 0) : 0 };
    return sum(this.builder, { ...terms, subtract: op === 'sub', range, demand: this.cover.demand[id] });
  }

  /** Lookups at one index are lowered together, so that they can share cells. */
  private lowerLookup(id: NodeId): Value {
    const [index] = this.nodes[id].args;
    const columns = this.cover.order.flatMap((other) => {
      const node = this.nodes[other];
      const isPeer = node.op === 'lookup' && node.args[0] === index && !this.cover.tiles.has(other);
      return isPeer ? [{ id: other, entries: node.table, name: node.tableName }] : [];
    });
    const values = lookUpAll(this.builder, this.value(index), columns);
    columns.forEach((column, at) => this.values.set(column.id, values[at]));
    return this.values.get(id)!;
  }

  private cell(id: NodeId): Unit {
    const node = this.nodes[id];
    if (!this.cells.has(id) && node.op === 'cell') {
      const pins = new Map(node.pins.map((pin, position) => [pin, node.args[position]]));
      const lower = pins.has('lower') ? this.cell(pins.get('lower')!) : undefined;
      pins.delete('lower');
      const values = new Map([...pins].map(([pin, arg]) => [pin, this.value(arg)]));
      this.cells.set(id, addCell(this.builder, node, values, lower));
    }
    return this.cells.get(id)!;
  }
}

/** A parameter plus a constant: bits that the host works out when it launches. */
export function parameterValue(param: number, addend: number, range: GraphNode['range']): Value {
  const width = widthOf(range);
  const bits = Array.from({ length: width }, (_, bit): Bit => ({ kind: 'param', param, addend, bit, invert: false }));
  return wrapped([...bits, 0], width, range.lo < 0n);
}
