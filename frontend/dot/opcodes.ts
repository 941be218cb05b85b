/** What the nodes of the two dialects mean. GenMap's have a `type` and an `opcode`, and ExPRESS's only a `label`. */
import type { Builder } from '../dataflow/builder.js';
import { bitLength, minimum } from '../dataflow/ranges.js';
import type { Term } from '../dataflow/terms.js';
import { fail, suggest } from '../diagnostics.js';
import type { BinaryOp } from '../graph.js';
import type { DotNode } from './read.js';

export interface Arithmetic {
  readonly kind: 'arithmetic';
  readonly arity: 1 | 2;
  /** Whether the order of its operands matters. */
  readonly ordered: boolean;
  /** Whether it suggests that words are signed. */
  readonly signed: boolean;
  readonly shifts: boolean;
  /** The exact result, which the caller wraps to a word. */
  apply(graph: Builder, a: Term, b: Term, width: number): Term;
}

export type Opcode = Arithmetic | { readonly kind: 'input' | 'output' | 'const' | 'load' | 'store' };

function arithmetic(apply: Arithmetic['apply'], traits: Partial<Arithmetic> = {}): Arithmetic {
  return { kind: 'arithmetic', arity: 2, ordered: false, signed: false, shifts: false, apply, ...traits };
}

function binary(op: BinaryOp, traits?: Partial<Arithmetic>): Arithmetic {
  return arithmetic((graph, a, b) => graph.binary(op, a, b), traits);
}

/** A constant amount may shift the whole word out. Of a run-time amount, the low bits count. */
function shift(op: 'shl' | 'shr', extension?: { signed: boolean }): Arithmetic {
  const apply: Arithmetic['apply'] = (graph, a, b, bits) => {
    const amount =
      typeof b === 'bigint'
        ? minimum(BigInt.asUintN(bits, b), BigInt(bits))
        : graph.wrap(b, { bits: Math.max(1, bitLength(BigInt(bits - 1))), signed: false });
    return graph.binary(op, extension ? graph.wrap(a, { bits, ...extension }) : a, amount);
  };
  return arithmetic(apply, { ordered: true, shifts: true, signed: extension?.signed ?? false });
}

const SIGNED_ORDER = { ordered: true, signed: true };

/** By their names, in lower case and separated by spaces. */
const MEANINGS: Readonly<Record<string, Opcode>> = {
  'input imp': { kind: 'input' },
  'output exp': { kind: 'output' },
  const: { kind: 'const' },
  'lod load memr': { kind: 'load' },
  'str store memw': { kind: 'store' },
  add: binary('add'),
  sub: binary('sub', SIGNED_ORDER),
  'mul mult': binary('mul'),
  and: binary('and'),
  or: binary('or'),
  xor: binary('xor'),
  not: arithmetic((graph, a) => graph.binary('sub', -1n, a), { arity: 1 }),
  neg: arithmetic((graph, a) => graph.binary('sub', 0n, a), { arity: 1, signed: true }),
  'sl lsl shl': shift('shl'),
  'sr lsr': shift('shr', { signed: false }),
  'sra asr': shift('shr', { signed: true }),
  'lt les': binary('lt', SIGNED_ORDER),
  gt: arithmetic((graph, a, b) => graph.binary('lt', b, a), SIGNED_ORDER),
  'eq eql': binary('eq'),
};

const OPCODES = new Map(
  Object.entries(MEANINGS).flatMap(([names, opcode]) => names.split(' ').map((name) => [name, opcode])),
);

export function opcodeOf({ id, attributes, span }: DotNode): Opcode {
  const type = attributes.get('type');
  const name = type && type.toLowerCase() !== 'op' ? type : (attributes.get('opcode') ?? attributes.get('label'));
  if (name === undefined) {
    fail(span, `node \`${id}\` has no operation`, 'give it a `label`, or a `type` and an `opcode`');
  }
  const known = [...OPCODES.keys()];
  return (
    OPCODES.get(name.toLowerCase()) ??
    fail(span, `unknown operation \`${name}\``, suggest(name, known) ?? `arac knows ${known.join(', ')}`)
  );
}
