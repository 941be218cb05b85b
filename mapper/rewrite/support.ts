/** Finds the nodes that are functions of a few neighbouring bits of one other node, and lists their values. */
import { isPure } from '../../frontend/dataflow/operations.js';
import { bitLength } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { NodeId } from '../../frontend/graph.js';
import { ADDRESS_BITS } from '../lower/tabulate.js';
import type { Rebuilder } from './rebuild.js';
import type { Survey } from './survey.js';

/** `count` bits of `source`, from bit `from`. */
export interface Field {
  readonly source: NodeId;
  readonly from: number;
  readonly count: number;
}

/** For each bit of a node, the bits of `source` that it depends on. The last repeats for ever. */
interface Dependence {
  readonly source: NodeId;
  readonly masks: readonly bigint[];
}

const MAX_FIELD_BITS = 8;

export class Supports {
  private readonly found = new Map<NodeId, Dependence>();

  constructor(private readonly survey: Survey) {
    for (const id of survey.live) {
      if (survey.constant(id) === undefined) this.found.set(id, this.derive(id) ?? this.itself(id));
    }
  }

  /** The bits that decide a node, if they lie within eight. */
  fieldOf(id: NodeId): Field | undefined {
    const dependence = this.found.get(id);
    return dependence && spanOf(dependence.source, dependence.masks);
  }

  /** The nibble, at a multiple of four bits, that decides a node. */
  nibbleOf(id: NodeId): Field | undefined {
    const field = this.fieldOf(id);
    const from = field ? field.from - (field.from % ADDRESS_BITS) : 0;
    if (!field || field.from + field.count > from + ADDRESS_BITS) return undefined;
    return { ...field, from, count: Math.min(ADDRESS_BITS, this.survey.width(field.source) - from) };
  }

  /** A node's value for each value of a field that decides it. */
  tableOf(root: NodeId, { source, from, count }: Field): bigint[] {
    const { survey } = this;
    const evaluate = survey.evaluator(root, [source]);
    return Array.from({ length: 2 ** count }, (_, entry) => {
      const bits = BigInt(entry) << BigInt(from);
      return evaluate([survey.nodes[source].range.lo < 0n ? BigInt.asIntN(survey.width(source), bits) : bits]);
    });
  }

  private itself(source: NodeId): Dependence {
    const masks = Array.from({ length: this.survey.width(source) }, (_, bit) => 1n << BigInt(bit));
    return { source, masks: this.survey.nodes[source].range.lo < 0n ? masks : [...masks, 0n] };
  }

  private derive(id: NodeId): Dependence | undefined {
    const { survey } = this;
    const node = survey.nodes[id];
    if (!isPure(node) || node.op === 'macro') return undefined;
    const read = node.args.flatMap((arg) => this.found.get(arg) ?? []);
    if (read.length === 0 || read.some(({ source }) => source !== read[0].source)) return undefined;
    const { source, masks } = read[0];
    const constant = survey.constant(node.args[1]);
    const at = (bit: number): bigint => (bit < 0 ? 0n : masks[Math.min(bit, masks.length - 1)]);
    const moved = (mask: (bit: number) => bigint, length: number): Dependence => ({
      source,
      masks: Array.from({ length: Math.max(1, length) }, (_, bit) => mask(bit)),
    });
    if (node.op === 'wrap') return moved((bit) => (bit < node.bits ? at(bit) : 0n), node.bits + Number(!node.signed));
    if (constant !== undefined) {
      const amount = Number(constant);
      if (node.op === 'shr') return moved((bit) => at(bit + amount), masks.length - amount);
      if (node.op === 'shl') return moved((bit) => at(bit - amount), masks.length + amount);
      const length = Math.max(masks.length, bitLength(constant) + 1);
      if (node.op === 'and') return moved((bit) => ((constant >> BigInt(bit)) & 1n) * at(bit), length);
      if (node.op === 'xor') return read[0];
    }
    const all = read.flatMap((each) => each.masks).reduce((union, mask) => union | mask);
    return spanOf(source, [all]) && { source, masks: [all] };
  }
}

function spanOf(source: NodeId, masks: readonly bigint[]): Field | undefined {
  const all = masks.reduce((union, mask) => union | mask);
  const from = bitLength(all & -all) - 1;
  const count = bitLength(all) - from;
  return all !== 0n && count <= MAX_FIELD_BITS ? { source, from, count } : undefined;
}

export function fieldKey({ source, from, count }: Field): string {
  return `${source} ${from} ${count}`;
}

export function lookUpField(to: Rebuilder, table: readonly bigint[], field: Field, name = 'table'): Term {
  const shifted = to.graph.binary('shr', to.term(field.source), BigInt(field.from));
  return to.graph.lookup(table, to.graph.wrap(shifted, { bits: field.count, signed: false }), name);
}
