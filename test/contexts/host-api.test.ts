import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CycleLimitError, ENGINES, openMachine, readField, writeField, type Field } from '../../contexts/index.js';
import { sourceFile } from '../workspace.js';

const PROGRAM = `
buffer notes: s16[300] banks 2 = [5, -6]

kernel scale(in x: s8, out y: s16, param gain: s8 = 3, param n: u8 = len(x), result last: s16) {
  loop i in 0..n {
    emit y = x * gain
    result last = x * gain
  }
}

kernel swap(in p: { xy: u8[2], flag: bool }, out q: { flag: bool, xy: u8[2] }, param n: u8 = len(p)) {
  loop i in 0..n { emit q = { flag: !p.flag, xy: [p.xy[1], p.xy[0]] } }
}

kernel dot(param w: { a: u4, b: u4 }[2], result r: u8) { result r = w[0].a + 2 * w[1].b }

kernel wide(param a: u64, result b: u64) { result b = wrap<u64>(a + 1) }

kernel bump(param index: 0..300) { notes[index] = wrap<s16>(notes[index] + 1) }

kernel copy(param from: u16, param to: u16) { store<2>(to, load<2>(from)) }

kernel wait(in x: u8) { loop { until x == 1 } }
`;

describe.each(ENGINES)('on the %s engine', (engine) => {
  const open = () => openMachine(sourceFile(PROGRAM), { engine });

  test('a launch takes named parameters, and falls back on their defaults', async () => {
    const scale = (await open()).kernel('scale');
    const given = scale.launch({ params: { gain: -128 }, inputs: { x: [1, -128] } });
    expect(given).toMatchObject({ outputs: { y: [-128, 16384] }, results: { last: 16384 } });
    const defaults = scale.launch({ inputs: { x: Int8Array.of(1, 2, -3) } });
    expect(defaults).toMatchObject({ outputs: { y: [3, 6, -9] }, results: { last: -9 } });
  });

  test('items may be records and lists, and values may have 64 bits', async () => {
    const machine = await open();
    const { outputs } = machine.kernel('swap').launch({ inputs: { p: [{ xy: [1, 2], flag: true }] } });
    expect(outputs.q).toEqual([{ flag: 0, xy: [2, 1] }]);
    const w = [
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ];
    expect(machine.kernel('dot').launch({ params: { w } }).results).toEqual({ r: 9 });
    expect(machine.kernel('wide').launch({ params: { a: 2n ** 63n - 1n } }).results.b).toBe(2n ** 63n);
    expect(machine.kernel('wide').launch({ params: { a: 2 ** 40 } }).results.b).toBe(2n ** 40n + 1n);
  });

  test('ports keep their settings from one run to the next', async () => {
    const scale = (await open()).kernel('scale');
    const [y, last] = [scale.output('y'), scale.result('last')];
    scale.param('gain').set(2);
    scale.input('x').bind(Uint8Array.of(9, 1, 255, 9), 1, 3);
    scale.run();
    expect([...y.copy()]).toEqual([2, 0, 0xfe, 0xff]);
    scale.input('x').bind(Uint8Array.of(100));
    scale.run();
    expect([y.byteLength, last.get()]).toEqual([2, 200]);
  });

  test('buffers and external memory are shared with the host', async () => {
    const machine = await open();
    const notes = machine.buffer('notes');
    notes.write([-1, 255], 298);
    for (const index of [1, 298, 299]) machine.kernel('bump').launch({ params: { index } });
    expect([...notes.read(0, 3), ...notes.read(298)]).toEqual([5, -5, 0, 0, 256]);
    machine.memory.set([7, 8], 1000);
    machine.kernel('copy').launch({ params: { from: 1000, to: 2001 } });
    expect([...machine.memory.subarray(2000, 2004)]).toEqual([0, 7, 8, 0]);
  });

  test('an endless launch stops at its limit, and the machine goes on', async () => {
    const machine = await open();
    expect(() => machine.kernel('wait').launch({ inputs: { x: [] }, maxCycles: 50 })).toThrow(CycleLimitError);
    expect(machine.report().contexts.at(-1)).toMatchObject({ launches: 1, activeCycles: 50 });
    expect(machine.kernel('wait').launch({ inputs: { x: [0, 1] } }).cycles).toBeGreaterThanOrEqual(2);
  });
});

test.each(['dataflow', 'jit'] as const)('on %s, a launch whose loop is empty is left out', async (engine) => {
  const source = `kernel k(in x: u8, out y: u8, result top: u8, param n: u8 = len(x)) {
    loop i in 0..n { state s: u8 = 3\n next s = max(s, x)\n emit y = x }
    result top = next s
  }`;
  const kernel = (await openMachine({ source }, { engine })).kernel('k');
  expect(kernel.launch({ inputs: { x: [9] } })).toMatchObject({ outputs: { y: [9] }, results: { top: 9 } });
  expect(kernel.launch({ inputs: { x: [] } })).toEqual({ outputs: { y: [] }, results: { top: 3 }, cycles: 0 });
});

test('what does not fit is refused by name, and costs nothing', async () => {
  const machine = await openMachine(sourceFile(PROGRAM), { engine: 'dataflow' });
  const [scale, swap] = [machine.kernel('scale'), machine.kernel('swap')];
  const refusals: [() => unknown, string][] = [
    [() => machine.kernel('scael'), 'the program has no kernel `scael`; did you mean `scale`?'],
    [() => scale.launch({ inputs: { x: [1, 128] } }), 'x[1]: 128 is outside -128 to 127'],
    [() => scale.launch({ inputs: { x: [0.5] } }), 'x[0]: "0.5" is not an integer'],
    [() => scale.launch({ inputs: { x: Array(256).fill(0) } }), 'the length of `x`: 256 is outside 1 to 255'],
    [() => scale.launch({ params: { gian: 1 }, inputs: { x: [1] } }), 'did you mean `gain`?'],
    [() => scale.launch(), 'kernel `scale` needs items for its input `x`'],
    [() => swap.launch({ inputs: { p: [{ xy: [1, 2] }] } }), 'p[0].flag: the value is missing'],
    [() => swap.launch({ inputs: { p: [{ xy: [1, 2, 3], flag: 0 }] } }), 'p[0]: a list has 3 entries, not 2'],
    [() => swap.input('p').bind(new Uint8Array(4)), 'takes items of 3 bytes, but was given 4 bytes'],
    [() => machine.kernel('wide').launch(), 'parameter `a` of kernel `wide` has no default'],
    [
      () =>
        machine
          .kernel('wide')
          .param('a')
          .set(2 ** 60),
      'give a bigint',
    ],
    [() => machine.buffer('notes').write([1, 2], 299), 'has 300 entries, so 2 from index 299 do not fit'],
    [() => machine.buffer('notes').write([1, 40_000]), 'notes[1]: 40,000 is outside'],
  ];
  for (const [action, message] of refusals) expect(action).toThrow(message);
  expect([machine.cycles, machine.buffer('notes').read(0, 1)]).toEqual([0, [5]]);
});

test('fields of every width lie where a little-endian integer has them', () => {
  const cases = fc.tuple(fc.integer({ min: 1, max: 64 }), fc.boolean(), fc.nat(7), fc.bigInt());
  const property = fc.property(cases, ([bits, signed, shift, random]) => {
    const value = signed ? BigInt.asIntN(bits, random) : BigInt.asUintN(bits, random);
    const offset = 8 + (shift + bits <= 8 ? shift : 0);
    const field: Field = { name: 'f', offset, type: { bits, signed, range: { lo: value, hi: value } } };
    const bytes = new Uint8Array(10);
    writeField(bytes, 0, field, bits <= 53 ? Number(value) : value);
    const whole = bytes.reduceRight((high, byte) => high * 256n + BigInt(byte), 0n);
    expect(whole).toBe(BigInt.asUintN(bits, value) << BigInt(offset));
    expect(BigInt(readField(bytes, 0, field))).toBe(value);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
