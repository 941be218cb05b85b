/**
 * Tabulates networks of XORs, shifts and masks. Each bit of such a network is the XOR of some bits of its inputs, so
 * the whole is the XOR of one table for each nibble or byte, and those that are merely moved need none.
 *
 *     8 times c = c >> 1 ^ (bit(c, 0) ? K : 0)   →   c >> 8 ^ low[bits(c, 0, 4)] ^ high[bits(c, 4, 4)]
 */
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { bytesFor } from '../lower/bits.js';
import { ADDRESS_BITS } from '../lower/tabulate.js';
import { adopt, type Judge } from './judge.js';
import type { Rebuilder, Rule } from './rebuild.js';
import { groupBy, Survey, WORLD } from './survey.js';

/** Bit 0 stands for the constant 1, and each other for one bit of an input. */
type Parity = bigint;

/** A parity for each bit, least significant first. The last repeats for ever. */
type Parities = readonly Parity[];

/** What four or eight bits of an input do to the result: the bits that each of them flips. */
interface Field {
  readonly input: NodeId;
  readonly from: number;
  readonly flips: readonly bigint[];
}

const MAX_BITS = 160;
const MIN_CELLS = 6;
const MEMORY_CELL_AREA = 4;

function parityAt(parities: Parities, bit: number): Parity {
  return bit < 0 ? 0n : parities[Math.min(bit, parities.length - 1)];
}

class Network {
  /** Of the nodes that are linear in what they read. */
  readonly inner = new Map<NodeId, Parities>();
  /** The variable of each input's lowest bit. */
  readonly inputs = new Map<NodeId, number>();
  private variables = 1;

  constructor(private readonly survey: Survey) {
    for (const id of survey.live) {
      const parities = survey.width(id) <= MAX_BITS ? this.derive(id) : undefined;
      if (parities) this.inner.set(id, parities);
    }
  }

  private of(id: NodeId): Parities {
    const { survey } = this;
    const [width, constant] = [survey.width(id), survey.constant(id)];
    if (constant !== undefined) return Array.from({ length: width + 1 }, (_, bit) => (constant >> BigInt(bit)) & 1n);
    if (this.inner.has(id)) return this.inner.get(id)!;
    if (!this.inputs.has(id)) this.inputs.set(id, (this.variables += width) - width);
    const own = Array.from({ length: width }, (_, bit) => 1n << BigInt(this.inputs.get(id)! + bit));
    return survey.nodes[id].range.lo < 0n ? own : [...own, 0n];
  }

  private derive(id: NodeId): Parities | undefined {
    const node = this.survey.nodes[id];
    if (!['xor', 'and', 'or', 'add', 'shl', 'shr', 'wrap', 'select'].includes(node.op)) return undefined;
    const amount = Number(this.survey.constant(node.args[1]));
    if ((node.op === 'shl' || node.op === 'shr') && Number.isNaN(amount)) return undefined;
    const [a, b, c] = node.args.map((arg) => this.of(arg));
    const bitOf = (bit: number): Parity | undefined => {
      if (node.op === 'wrap') return parityAt(a, Math.min(bit, node.bits - 1));
      if (node.op === 'shl' || node.op === 'shr') return parityAt(a, node.op === 'shl' ? bit - amount : bit + amount);
      const [x, y] = [parityAt(a, bit), parityAt(b, bit)];
      if (node.op !== 'select') return combined(node.op, x, y);
      const difference = y ^ parityAt(c, bit);
      return difference > 1n ? undefined : parityAt(c, bit) ^ (difference * a[0]);
    };
    const bits = Array.from({ length: this.survey.width(id) }, (_, bit) => bitOf(bit));
    if (bits.includes(undefined)) return undefined;
    return (node.range.lo < 0n ? bits : [...bits, 0n]) as Parities;
  }
}

/** An add is linear only where it carries nothing. */
function combined(op: string, x: Parity, y: Parity): Parity | undefined {
  if (op === 'xor') return x ^ y;
  if (x === 0n || y === 0n) return op === 'and' ? 0n : x ^ y;
  if (op === 'add' || (x !== 1n && y !== 1n)) return undefined;
  return op === 'and' ? x * y : 1n;
}

export function tabulateLinear(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const network = new Network(survey);
  const isEnd = (id: NodeId): boolean =>
    survey.readers[id].some((reader) => reader === WORLD || !network.inner.has(reader));
  const ends = [...network.inner.keys()].filter(isEnd);
  const cells = ends.map((id) => survey.cells(survey.ownedBy([id], (arg) => network.inner.has(arg))));
  const proposals = [ADDRESS_BITS, 8].map((size) => {
    const rules = new Map<NodeId, Rule>();
    for (const [at, id] of ends.entries()) {
      if (cells[at] < MIN_CELLS) continue;
      const bits = network.inner.get(id)!.slice(0, survey.width(id));
      const fields = fieldsOf(survey, network, bits, size);
      if (cellsFor(fields) < cells[at]) rules.set(id, (to) => tabulated(to, survey, id, fields, flipsOf(bits, 0)));
    }
    return rules;
  });
  return adopt(kernel, judge, proposals);
}

function flipsOf(bits: Parities, variable: number): bigint {
  return bits.reduceRight((flips, parity) => (flips << 1n) | ((parity >> BigInt(variable)) & 1n), 0n);
}

function fieldsOf(survey: Survey, { inputs }: Network, bits: Parities, size: number): Field[] {
  const used = bits.reduce((all, parity) => all | parity, 0n);
  return [...inputs].flatMap(([input, first]) => {
    const width = survey.width(input);
    if (BigInt.asUintN(width, used >> BigInt(first)) === 0n) return [];
    const flips = Array.from({ length: width }, (_, bit) => flipsOf(bits, first + bit));
    return Array.from({ length: Math.ceil(width / size) }, (_, index) => index * size)
      .map((from) => ({ input, from, flips: flips.slice(from, from + size) }))
      .filter((field) => field.flips.some((flipped) => flipped !== 0n));
  });
}

/** How far left a field's bits go, if they are only moved. */
function moveOf({ from, flips }: Field): number | undefined {
  const first = flips.findIndex((flipped) => flipped !== 0n);
  const place = flips[first].toString(2).length - 1 - first;
  const areMoved = flips.every((flipped, at) => flipped === 0n || flipped === 1n << BigInt(place + at));
  return areMoved ? place - from : undefined;
}

/** Fields that are moved alike; and those that have one table, which their XOR can then address. */
function partsOf(fields: readonly Field[]): Field[][] {
  const keyOf = (field: Field): string =>
    moveOf(field) === undefined ? `${field.from % 8} ${field.flips}` : `move ${field.input} ${moveOf(field)}`;
  // A high nibble's table waits for a shift, so it goes last.
  const lateness = ([first]: Field[]): number => (moveOf(first) === undefined ? 1 + (first.from % 8) : 0);
  return [...groupBy(fields, keyOf).values()].sort((a, b) => lateness(a) - lateness(b));
}

function cellsFor(fields: readonly Field[]): number {
  let [cells, reached] = [0, 0n];
  for (const part of partsOf(fields)) {
    const flipped = part.flatMap(({ flips }) => flips).reduce((all, bits) => all | bits);
    const isBit = flipped === 1n;
    if (moveOf(part[0]) === undefined) cells += 1.5 * (part.length - 1);
    const isInMemory = moveOf(part[0]) === undefined && part[0].flips.length > ADDRESS_BITS;
    cells += (isInMemory ? MEMORY_CELL_AREA : 1) * bytesSet(flipped) + (isBit ? 1 : 3) * bytesSet(flipped & reached);
    reached |= flipped;
  }
  return cells;
}

function bytesSet(bits: bigint): number {
  const bytes = Array.from({ length: bytesFor(bits.toString(2).length) }, (_, at) => (bits >> BigInt(8 * at)) & 255n);
  return bytes.filter((byte) => byte !== 0n).length;
}

function tabulated(to: Rebuilder, survey: Survey, id: NodeId, fields: readonly Field[], constant: bigint): Term {
  const inputs = new Map(fields.map(({ input }) => [input, to.term(input)]));
  const graph = to.at(id);
  const xor = (terms: readonly Term[]): Term => terms.reduce((a, b) => graph.binary('xor', a, b), 0n);
  const bitsAt = (term: Term, from: number, bits: number): Term =>
    graph.wrap(graph.binary('shr', term, BigInt(from)), { bits, signed: false });
  let left = constant;
  const terms = partsOf(fields).map((part) => {
    const [{ input, from, flips }, move] = [part[0], moveOf(part[0])];
    if (move !== undefined) {
      const mask = part.flatMap((field) => field.flips).reduce((all, bits) => all | bits);
      return graph.and(graph.binary(move > 0 ? 'shl' : 'shr', inputs.get(input)!, BigInt(Math.abs(move))), mask);
    }
    const bytes = part.map((field) => bitsAt(inputs.get(field.input)!, field.from - (from % 8), 8));
    const entry = (at: number): bigint => flips.reduce((all, bits, bit) => ((at >> bit) & 1 ? all ^ bits : all), left);
    const table = Array.from({ length: 2 ** flips.length }, (_, at) => entry(at));
    left = 0n;
    return graph.lookup(table, bitsAt(xor(bytes), from % 8, flips.length), survey.nodes[id].name ?? 'parity');
  });
  return graph.wrap(xor([...terms, left]), { bits: survey.width(id), signed: survey.nodes[id].range.lo < 0n });
}
