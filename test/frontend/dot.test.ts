import { describe, expect, test } from 'vitest';
import { importDot } from '../../frontend/dot/index.js';
import { runKernel } from './helpers.js';

const TYPED = `digraph {
  # y = (a - b) * 300 >> 2
  a [type=input]; b [type=input]; y [type=output]
  k [type=const, value=300]; 2 [type=const, value=2]
  scale [type=op, opcode=MULT]; difference [type=op, opcode=SUB]; quarter [type=op, opcode=SRA]
  b -> difference [operand=1]; a -> difference [operand=0]
  { difference k } -> scale
  2 -> quarter [operand=1]; scale -> quarter -> y
}`;

function run(text: string, inputs: Record<string, number[]>, width?: number): Record<string, bigint[]> {
  return runKernel(importDot(text, { name: 'g.dot', width }).program.kernels[0], { inputs }).outputs;
}

function refusal(text: string, width?: number): () => unknown {
  return () => importDot(text, { name: 'g.dot', width });
}

describe('graphs with types', () => {
  test('operands take their numbered places, and results wrap to the width', () => {
    const inputs = { a: [10, 0, 200], b: [3, 1, 0] };
    expect(run(TYPED, inputs).y).toEqual([525n, -75n, 15000n]);
    expect(run(TYPED, inputs, 16).y).toEqual([525n, -75n, (60000n - 65536n) >> 2n]);
  });

  test('a logical shift fills with zeros, whatever the sign of words', () => {
    expect(run(TYPED.replace('SRA', 'SR'), { a: [0], b: [1] }, 16).y).toEqual([(65536n - 300n) >> 2n]);
  });

  test('words are unsigned where nothing suggests a sign', () => {
    const text = 'digraph { x [type=input]; n [type=op, opcode=NOT]; y [type=output]; x -> n -> y }';
    expect(run(text, { x: [255, 1] }, 8).y).toEqual([0n, 254n]);
  });

  test('a byte-order mark, CRLF, subgraphs and default attributes change nothing', () => {
    const text = TYPED.replace('a [type=input]; b [type=input];', 'subgraph { node [type=input]; a; b }');
    expect(run(`\uFEFF${text.replaceAll('\n', '\r\n')}`, { a: [10], b: [3] }).y).toEqual([525n]);
  });
});

describe('graphs with labels alone', () => {
  const text = `digraph {
    m [label=MUL]; i [label=imp]; l [label=LOD]; s [label=sub]; w [label=STR]; c [label=les]
    i -> l; m -> s; i -> s; l -> s; i -> w; s -> w; m -> c
  }`;

  test('missing operands, loads and stores become streams', () => {
    const outputs = run(text, { m_in0: [6], m_in1: [7], i: [2], l: [50], c_in1: [43] });
    expect(outputs).toEqual({ l_address: [2n], w_address: [2n], w: [42n - 2n - 50n], c: [1n] });
  });

  test('the assumptions are stated', () => {
    expect(importDot(text, { name: 'g.dot' }).assumptions).toEqual([
      'Words are 16 bits, signed, and every result wraps to a word.',
      'Missing operands (3) are input streams, named like NODE_in0 and NODE_in1.',
      "Where order matters and edges give none (2), operands follow the order of the file's edges.",
      'Operations with more than two operands (1) apply to each in turn, from the left.',
      'Loads (1) emit their address on NODE_address and take their data from the stream NODE.',
      'Stores (1) emit their operands on NODE_address and NODE.',
      'Stores that do not name their operands (1) take the address first, and then the data.',
      'Results that nothing uses (1) are output streams, named after their nodes.',
    ]);
  });
});

const names = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`).join(' ');

test.each([
  ['digraph { a [label=FROB] }', /g.dot:1:11: error: unknown operation `FROB`/],
  ['digraph { a [label=FDIV] }', /`FDIV` works on floating point/],
  ['digraph { a [type=const, datatype=float32, value=2] }', /this constant is floating point/],
  ['digraph { a [opcode=icmp, cmpMode=add] }', /unknown comparison `add`/],
  ['digraph { a [opcode=input]; b [opcode=sub]; a -> b [operand=addr] }', /`b` has no operand `addr`/],
  ['digraph { a [label="add] }', /g.dot:1:20: error: .* a `"` that is never closed/],
  ['digraph { a [label=add] ', /expected `}`, but found the end of the file/],
  ['digraph { a -- b }', /the edges of this graph are `->`/],
  [`digraph { {${names(300)}} -> {${names(300)}} }`, /too many edges/],
  [`digraph { node [${names(3000).replaceAll(' ', '=1 ')}=1] ${names(3000)} }`, /too many attributes/],
  ['digraph { a -> b }', /node `a` has no operation/],
  ['graph { a [label=add] }', /must be a `digraph`/],
  ['digraph {\n a -> -> b }', /g.dot:2:\d+: error: this is not valid DOT/],
  ['', /g.dot.*error/],
  ['digraph { }', /has no nodes/],
  [`digraph ${'{'.repeat(500)}`, /nested too deeply/],
  [TYPED.replace('value=300', 'value=0.5'), /must be an integer, but this is `0.5`/],
  [TYPED.replace('operand=0', 'operand=1'), /operand 1 of `difference` is given twice/],
  [TYPED.replace('operand=0', 'operand=2'), /no place for this edge/],
])('refusal %#', (text, message) => {
  expect(refusal(text)).toThrow(message);
});

test('a width outside 1 to 64 is refused', () => {
  expect(refusal(TYPED, 65)).toThrow('the width must be from 1 to 64 bits, but it is 65');
});
