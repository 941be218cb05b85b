/** What nodes mean, in the dialects of GenMap, ExPRESS, CGRA-ME and Pillars. */
import type { Builder } from '../dataflow/builder.js';
import { truncatedDivision } from '../dataflow/division.js';
import { bitLength, minimum } from '../dataflow/ranges.js';
import type { Term } from '../dataflow/terms.js';
import { fail, suggest } from '../diagnostics.js';
import type { BinaryOp } from '../graph.js';
import type { Assumption } from './assumptions.js';
import type { DotNode } from './read.js';

export interface Arithmetic {
  readonly kind: 'arithmetic';
  readonly arity: 1 | 2;
  /** Whether the order of its operands matters. */
  readonly ordered: boolean;
  /** Whether it suggests that words are signed. */
  readonly signed: boolean;
  readonly family?: 'shift' | 'comparison' | 'division' | 'or';
  readonly assumes?: Assumption;
  /** The exact result, which the caller wraps to a word. */
  apply(graph: Builder, a: Term, b: Term, width: number): Term;
}

/** A `pass` gives its first operand, and `zext` reads that as unsigned. `sel` is GenMap's selection by a flag. */
type Structure = 'input' | 'output' | 'const' | 'load' | 'store' | 'select' | 'sel' | 'phi' | 'counter' | 'branch';
export type Opcode = Arithmetic | { readonly kind: Structure | 'pass' | 'zext' };

type Apply = Arithmetic['apply'];

function arithmetic(apply: Apply, traits: Partial<Arithmetic> = {}): Arithmetic {
  return { kind: 'arithmetic', arity: 2, ordered: false, signed: false, apply, ...traits };
}

function binary(op: BinaryOp, traits?: Partial<Arithmetic>): Arithmetic {
  return arithmetic((graph, a, b) => graph.binary(op, a, b), traits);
}

function inverted(op: BinaryOp): Arithmetic {
  return arithmetic((graph, a, b) => graph.binary('sub', -1n, graph.binary(op, a, b)));
}

/** The same operation on the operands' bits, read as unsigned whatever the words are. */
function unsigned(opcode: Arithmetic): Arithmetic {
  const apply: Apply = (graph, a, b, bits) =>
    opcode.apply(graph, graph.wrap(a, { bits, signed: false }), graph.wrap(b, { bits, signed: false }), bits);
  return { ...opcode, signed: false, apply };
}

/** A constant amount may shift the whole word out. Of a run-time amount, the low bits count. */
function shift(op: 'shl' | 'shr', extension?: { signed: boolean }): Arithmetic {
  const apply: Apply = (graph, a, b, bits) => {
    const amount =
      typeof b === 'bigint'
        ? minimum(BigInt.asUintN(bits, b), BigInt(bits))
        : graph.wrap(b, { bits: Math.max(1, bitLength(BigInt(bits - 1))), signed: false });
    return graph.binary(op, extension ? graph.wrap(a, { bits, ...extension }) : a, amount);
  };
  return arithmetic(apply, { ordered: true, family: 'shift', signed: extension?.signed ?? false });
}

const SIGNED_ORDER = { ordered: true, signed: true };
const ORDERING = { ...SIGNED_ORDER, family: 'comparison' } as const;
const DIVISION = { ...SIGNED_ORDER, family: 'division', assumes: 'divide' } as const;

const EQUAL = binary('eq', { family: 'comparison' });
const LESS = binary('lt', ORDERING);
const GREATER = arithmetic((graph, a, b) => graph.binary('lt', b, a), ORDERING);
const AT_MOST = arithmetic((graph, a, b) => graph.not(graph.binary('lt', b, a)), ORDERING);
const AT_LEAST = arithmetic((graph, a, b) => graph.not(graph.binary('lt', a, b)), ORDERING);
const QUOTIENT = arithmetic((graph, a, b) => truncatedDivision(graph, a, b).quotient, DIVISION);
const REMAINDER = arithmetic((graph, a, b) => truncatedDivision(graph, a, b).remainder, DIVISION);
const HIGH_PRODUCT = arithmetic((graph, a, b, bits) => graph.binary('shr', graph.binary('mul', a, b), BigInt(bits)), {
  signed: true,
});

/** By their names, in lower case and separated by spaces. */
const MEANINGS: Readonly<Record<string, Opcode>> = {
  'input imp in input_pred': { kind: 'input' },
  'output exp out output_pred': { kind: 'output' },
  'const constant': { kind: 'const' },
  'load lod memr ld loadh loadb': { kind: 'load' },
  'store str memw st storeh storeb': { kind: 'store' },
  'select mux': { kind: 'select' },
  sel: { kind: 'sel' },
  phi: { kind: 'phi' },
  incr: { kind: 'counter' },
  br: { kind: 'branch' },
  'nop cat mov route sext trunc bitcast': { kind: 'pass' },
  zext: { kind: 'zext' },
  'add + add_full': binary('add'),
  'gep getelementptr': binary('add', { assumes: 'address' }),
  'sub -': binary('sub', SIGNED_ORDER),
  'mul mult * muls_full_lo mulu_full_lo': binary('mul'),
  muls_full_hi: HIGH_PRODUCT,
  mulu_full_hi: unsigned(HIGH_PRODUCT),
  'div sdiv /': QUOTIENT,
  'rem srem mod %': REMAINDER,
  udiv: unsigned(QUOTIENT),
  urem: unsigned(REMAINDER),
  'and &': binary('and'),
  'or |': binary('or', { family: 'or' }),
  'xor ^': binary('xor'),
  nand: inverted('and'),
  nor: inverted('or'),
  xnor: inverted('xor'),
  'not ~': arithmetic((graph, a) => graph.binary('sub', -1n, a), { arity: 1 }),
  neg: arithmetic((graph, a) => graph.binary('sub', 0n, a), { arity: 1, signed: true }),
  abs: arithmetic((graph, a) => graph.make({ op: 'abs' }, [a]), { arity: 1, signed: true }),
  'min smin': binary('min', { signed: true }),
  'max smax': binary('max', { signed: true }),
  umin: unsigned(binary('min')),
  umax: unsigned(binary('max')),
  'shl sl lsl sll shll shla ls <<': shift('shl'),
  'lshr sr lsr srl shrl': shift('shr', { signed: false }),
  'shr rs >>': { ...shift('shr', { signed: false }), assumes: 'shr' },
  'ashr sra asr shra ars': shift('shr', { signed: true }),
  'icmp cmp': { ...EQUAL, assumes: 'compare' },
  'eq eql beq ==': EQUAL,
  'ne neq bne !=': arithmetic((graph, a, b) => graph.not(graph.binary('eq', a, b)), { family: 'comparison' }),
  'lt les slt clt blt <': LESS,
  'gt sgt cgt bgt >': GREATER,
  'le sle leq lte ble <=': AT_MOST,
  'ge sge geq gte bge >=': AT_LEAST,
  'ult sltu': unsigned(LESS),
  ugt: unsigned(GREATER),
  ule: unsigned(AT_MOST),
  uge: unsigned(AT_LEAST),
};

const OPCODES = new Map(
  Object.entries(MEANINGS).flatMap(([names, opcode]) => names.split(' ').map((name) => [name, opcode])),
);
const FLOATING_POINT =
  /^(f(add|sub|mul|div|rem|neg|cmp|exp|sin|cos|abs|ma)|f?sqrt|fp2int|int2fp|fpto[su]i|[su]itofp)$/i;
const PREDICATE_KEYS = ['cmpmode', 'predicate', 'pred', 'cond', 'mode', 'cmp'];
/** GenMap's first files mark a node with one of these keys. */
const MARKS = ['input', 'output', 'const'];

/** A `type` that is no operation, such as `op` or `i32`, leaves that to the other keys. */
export function operationName({ attributes }: DotNode): string | undefined {
  const type = attributes.get('type');
  if (type !== undefined && OPCODES.has(type.toLowerCase())) return type;
  const label = attributes.get('label');
  const stated = attributes.get('opcode') ?? attributes.get('op') ?? MARKS.find((key) => attributes.has(key));
  return stated ?? (label === '\\N' ? undefined : label) ?? (type?.toLowerCase() === 'op' ? undefined : type);
}

/** A label may be a title, which is no fault. */
export function hasOperation(node: DotNode): boolean {
  const { attributes } = node;
  const isTitle = /^(none|plain|plaintext|note)$/.test(attributes.get('shape') ?? '');
  const name = operationName(node);
  return name !== undefined && (!isTitle || OPCODES.has(name.toLowerCase()));
}

export function opcodeOf(node: DotNode): Opcode {
  const { id, attributes, span } = node;
  const name = operationName(node);
  if (name === undefined) fail(span, `node \`${id}\` has no operation`, 'give it an `opcode`, a `type` or a `label`');
  if (FLOATING_POINT.test(name)) fail(span, `\`${name}\` works on floating point, and the array has only integers`);
  const [, inName] = /^i?cmp[ _.](.+)$/i.exec(name) ?? [];
  const predicate =
    inName ?? (/^i?cmp$/i.test(name) ? PREDICATE_KEYS.map((key) => attributes.get(key)).find(Boolean) : undefined);
  const opcode = OPCODES.get((predicate?.replace(/^i?cmp_/i, '') ?? name).toLowerCase());
  if (predicate !== undefined && !isComparison(opcode)) {
    fail(span, `unknown comparison \`${predicate}\``, 'arac knows eq, ne, slt, sle, sgt, sge, ult, ule, ugt and uge');
  }
  const known = Object.keys(MEANINGS).map((names) => names.split(' ')[0]);
  const help = (): string => suggest(name, OPCODES.keys()) ?? `arac knows ${known.join(', ')}`;
  return opcode ?? fail(span, `unknown operation \`${name}\``, help());
}

export function isComparison(opcode: Opcode | undefined): boolean {
  return opcode?.kind === 'arithmetic' && opcode.family === 'comparison';
}
