import { describe, expect, test } from 'vitest';
import { importDot } from '../../frontend/dot/index.js';
import { runKernel, type Run } from './helpers.js';

const PORTS = 'x [opcode=input]; y [opcode=output];';

function run(text: string, launch: Run = { inputs: { x: [1, 2, 3] } }, width?: number) {
  const { program, assumptions } = importDot(text, { name: 'g.dot', width });
  const outputs = Object.entries(runKernel(program.kernels[0], launch).outputs);
  const values = Object.fromEntries(outputs.map(([name, items]) => [name, items.map(Number)]));
  return { y: values.y, values, assumed: assumptions.join('\n') };
}

const graph = (body: string, launch?: Run) => run(`digraph { ${PORTS} ${body} }`, launch);

describe("Graphviz's grammar", () => {
  const NEGATE = 'n [opcode=neg];';

  test.each([
    `${NEGATE} x -> n -> y; {rank=same; x; n};`,
    `${NEGATE} x /* a -> b */ -> // more\n n # again\n -> y`,
    `${NEGATE} x:out:e -> n:w; n -> subgraph cluster { { y } }`,
    `${NEGATE} subgraph s { n } x -> subgraph s {} -> y`,
    `"n" + "1" [opcode="n" + "eg"] [label=<<b>-</b>>; shape=box]; x -> n1 -> "y"`,
    `NODE [opcode="ne\\\ng"]; rankdir = LR; Graph [a=b] x -> "é \\" }" -> y`,
    `n, m [opcode=nop]; m [opcode=neg] x -> n -> m -> y`,
    `${NEGATE} x -> n [key=k]; x -> n [key=k]; n -> y`,
    `${NEGATE} x -> n -> y; x -> y [style=invis]; title [shape=plaintext, label="My graph"]`,
  ])('%s', (body) => {
    expect(graph(body).y).toEqual([-1, -2, -3]);
  });

  test('a strict graph has an edge once, with the attributes of both statements', () => {
    const body = `{ ${PORTS} k [opcode=const, value=10]; s [opcode=sub]; x -> s; k -> s; x -> s [operand=1]; s -> y }`;
    expect(run(`strict digraph ${body}`)).toMatchObject({
      y: [9, 8, 7],
      assumed: expect.stringContaining('count once'),
    });
    expect(run(`digraph ${body}`).y).toEqual([-10, -10, -10]);
  });

  test('a long chain needs no deep stack', () => {
    const chain = Array.from({ length: 9001 }, (_, index) => `n${index}`).join(' -> ');
    expect(graph(`node [opcode=nop]; x -> ${chain} -> y`).y).toEqual([1, 2, 3]);
  });
});

describe('a constant', () => {
  const times = (node: string, launch?: Run) => graph(`1 [${node}]; m [opcode=mul]; {x 1} -> m -> y`, launch);

  test.each([
    'opcode=const, constVal="7"',
    'type=const, int=7',
    'type=const, datatype=int8, value=0x107',
    'const=7',
    'opcode=const, label=7',
  ])('has its value from %s', (node) => {
    expect(times(node).y).toEqual([7, 14, 21]);
  });

  test('with no value is a parameter, whatever its name', () => {
    expect(() => times('opcode=const')).toThrow('parameter `1`');
    const { y, assumed } = times('opcode=const', { inputs: { x: [2] }, params: { 1: 100_000 } });
    expect([y, assumed]).toEqual([[200_000], expect.stringContaining('to give with --param: 1.')]);
  });
});

describe('a cycle', () => {
  test.each([
    ['s [opcode=add]; x -> s; s -> s; s -> y', [1, 3, 6]],
    ['s [opcode=mul]; x -> s; s -> s [init=1]; s -> y', [1, 2, 6]],
    ['s [opcode=add]; x -> s; s -> s [distance=2]; s -> y', [1, 2, 4]],
    ['b, a [opcode=add]; x -> a -> b -> a; x -> b -> y', [2, 6, 12]],
    ['s [opcode=add]; m [opcode=neg]; x -> s -> m -> s; s -> y', [1, 1, 2]],
    ['p [opcode=phi]; s [opcode=add]; k [opcode=const, constVal=10]; s -> p; k -> p; {p x} -> s; p -> y', [10, 11, 13]],
    ['p [opcode=phi]; s [opcode=add]; s -> p [operand=LHS]; x -> p [operand=RHS]; p -> s; p -> s -> y', [2, 4, 8]],
    ['p [opcode=phi]; k [opcode=const, constVal=9]; x -> p; k -> p -> y', [9, 1, 2]],
  ])('carries a value to the next step: %s', (body, y) => {
    expect(graph(body).y).toEqual(y);
  });

  test('is named where it is broken', () => {
    const { values, assumed } = run('digraph { x [opcode=input]; s [opcode=add]; x -> s -> s }');
    expect([values, assumed]).toEqual([{ s: [1, 3, 6] }, expect.stringContaining('`init`: s -> s.')]);
  });
});

describe('an operation', () => {
  const pairs = [-128, -7, -1, 2, 7, 127].flatMap((a, _, all) => all.map((b) => [a, b]));
  const [u, s] = [(value: number) => value & 255, (value: number) => (value << 24) >> 24];
  const MEANINGS: Record<string, (a: number, b: number) => number | boolean> = {
    sub: (a, b) => a - b,
    div: (a, b) => Math.trunc(a / b),
    srem: (a, b) => a % b,
    udiv: (a, b) => Math.trunc(u(a) / u(b)),
    shra: (a, b) => a >> (b & 7),
    ashr: (a, b) => a >> (b & 7),
    shrl: (a, b) => u(a) >> (b & 7),
    shll: (a, b) => a << (b & 7),
    sltu: (a, b) => u(a) < u(b),
    icmp: (a, b) => a === b,
    'icmp, cmpMode=sle': (a, b) => a <= b,
    'cmp, cmpMode=UGT': (a, b) => u(a) > u(b),
    '"icmp ne"': (a, b) => a !== b,
    BGE: (a, b) => a >= b,
    nor: (a, b) => ~(a | b),
    umax: (a, b) => Math.max(u(a), u(b)),
    mulu_full_hi: (a, b) => (u(a) * u(b)) >> 8,
    CAT: (a) => a,
  };

  test.each(Object.entries(MEANINGS))('%s', (name, meaning) => {
    const body = `z [opcode=input]; n [opcode=${name}]; z -> n [operand=RHS]; x -> n [operand=LHS]; n -> y`;
    const inputs = { x: pairs.map(([a]) => a), z: pairs.map(([, b]) => b) };
    expect(run(`digraph { ${PORTS} ${body} }`, { inputs }, 8).y).toEqual(
      pairs.map(([a, b]) => s(Number(meaning(a, b)))),
    );
  });

  test('that divides by zero stops the run', () => {
    expect(() => graph('d [opcode=div]; x -> d; x -> d -> y', { inputs: { x: [1, 0] } })).toThrow(
      '`d` divides by zero',
    );
  });

  test('may be narrower than a word', () => {
    const cast = (name: string) =>
      graph(`t [opcode=trunc, bitwidth=8]; e [opcode=${name}]; x -> t -> e -> y`, { inputs: { x: [0x1ff] } }).y;
    expect([cast('sext'), cast('zext')]).toEqual([[-1], [255]]);
  });

  test.each([
    ['0', '1', '2'],
    ['2', '0', '1'],
    ['pred', 'LHS', 'RHS'],
  ])('selects by the operands %s, %s and %s', (condition, ifTrue, ifFalse) => {
    const body = `k [opcode=const, constVal=2]; c [opcode=icmp, cmpMode=slt]; s [opcode=select]; x -> c; k -> c
      x -> s [operand=${ifFalse}]; k -> s [operand=${ifTrue}]; c -> s [operand=${condition}]; s -> y`;
    expect(graph(body).y).toEqual([2, 2, 3]);
  });

  test("selects as GenMap's SEL does, which doubles in AES's field", () => {
    const text = `digraph { x [type=input]; y [type=output]; node [type=const]; 0; 1; 27; node [type=op]
      double [opcode=SL]; high [opcode=LT]; reduced [opcode=XOR]; merge [opcode=OR]; pick [opcode=SEL]
      x -> {double high}; 1 -> double; 0 -> high; {double 27} -> reduced; {high reduced} -> merge -> pick
      double -> pick -> y }`;
    expect(run(text, { inputs: { x: [0x57, 0xae - 256, 0] } }, 8).y).toEqual([0xae - 256, 0x47, 0]);
  });
});

describe('a store', () => {
  const copy = (address: string, data: string, more = '') =>
    run(
      `digraph { i [opcode=incr]; base [opcode=const]; at [opcode=add]; x [opcode=load]; y [opcode=store ${more}]
        i -> x; {i base} -> at; at -> y [operand=${address}]; x -> y [operand=${data}] }`,
      { inputs: { x: [7, 8] }, params: { base: 100 } },
    );

  test.each([
    ['addr', 'data', /^(?![^]*do not name)/],
    ['0', '1', /take the address first/],
    ['1', '0', /take the data first/],
  ])('has its address in %s and its data in %s', (address, data, assumed) => {
    const values = { x_address: [0, 1], y_address: [100, 101], y: [7, 8] };
    expect(copy(address, data)).toMatchObject({ values, assumed: expect.stringMatching(assumed) });
  });

  test('of Pillars has its address first', () => {
    expect(copy('1', '0', 'sram=0').y).toEqual([100, 101]);
  });

  test('acts only where its predicate is set', () => {
    const body = 's [opcode=store]; x -> s [operand=data]; x -> s [operand=addr]; x -> s [operand=pred]; x -> y';
    expect(graph(body, { inputs: { x: [4, 0, 5] } }).values.s).toEqual([4, 5]);
  });
});

test("a loop's branch and its test are left out", () => {
  const { values, assumed } = graph(`n, bb0 [opcode=input]; c [opcode=icmp]; b [opcode=br]
    x -> y; x -> c [operand=LHS]; n -> c [operand=RHS]; c -> b [operand=branch_cond]; bb0 -> b [operand=branch_true]`);
  expect([values, assumed]).toEqual([{ y: [1, 2, 3] }, expect.stringContaining('left out: b, c, bb0, n.')]);
});
