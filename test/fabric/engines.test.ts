import { describe, expect, it } from 'vitest';
import {
  CycleLimitError,
  EAST,
  EXTERNAL_BYTES,
  packDemand,
  PRESETS,
  range,
  WEST,
  type Architecture,
  type EngineName,
  type Launch,
  type Outcome,
} from '../../fabric/index.js';
import { ALWAYS, basic, multiplier, OFF, ON, operand, register, REGISTERED, Sketch, type Net } from './sketch.js';

function request(inputs: number[][] = [], values: number[] = [], cycleLimit = 100_000): Launch {
  const streams = inputs.map((bytes) => ({ bytes: Uint8Array.from(bytes), start: 0, end: bytes.length }));
  return { inputs: streams, values, cycleLimit };
}

function emitted({ outputs }: Outcome, stream = 0): number[] {
  return [...outputs[stream].bytes.subarray(0, outputs[stream].length)];
}

function sketchOf(cycles: number, architecture: Architecture = PRESETS.aram): Sketch {
  const sketch = new Sketch(architecture);
  sketch.endAfter(cycles, 11, 9);
  return sketch;
}

function constants(sketch: Sketch, bytes: readonly number[], y = 4): Net[] {
  return bytes.map((byte, i) => sketch.output(sketch.put(1 + i, y, basic({ a: operand('constant', byte) }))));
}

describe.each<EngineName>(['step', 'jit'])('the %s engine', (engine) => {
  it('averages 16-bit numbers in linked cells', () => {
    const sketch = sketchOf(2);
    const low = sketch.put(1, 4, basic({ shift: -1, fill: 'link' }), { upper: EAST });
    const high = sketch.put(2, 4, basic({ carryIn: 'link', shift: -1, fill: 'sign' }), { lower: WEST });
    const [a0, a1, b0, b1] = sketch.input(4);
    sketch.connect(a0, low, 'a');
    sketch.connect(b0, low, 'b');
    sketch.connect(a1, high, 'a');
    sketch.connect(b1, high, 'b');
    sketch.emit([sketch.output(low), sketch.output(high)]);
    const outcome = sketch.load(engine).launch(request([[0xff, 0xff, 0x03, 0x00, 0x00, 0x01, 0x10, 0x00]]));
    expect(emitted(outcome)).toEqual([0x01, 0x80, 0x88, 0x00]);
    expect([outcome.activeCycles, outcome.stallCycles]).toEqual([2, 0]);
  });

  it('shows 0 past the end of an input, and holds an item until it is strobed', () => {
    const sketch = sketchOf(8);
    const toggle = sketch.put(0, 2, basic({ a: operand('self'), b: operand('constant', 128) }));
    sketch.emit(sketch.input(1, sketch.tap(toggle, 'carry', sketch.device.hostEdge.flags)));
    const bytes = Uint8Array.of(1, 2, 3, 4, 5);
    const outcome = sketch.load(engine).launch({ ...request(), inputs: [{ bytes, start: 1, end: 4 }] });
    expect(emitted(outcome)).toEqual([2, 2, 3, 3, 4, 4, 0, 0]);
    expect(outcome.itemsTaken).toEqual([4]);
  });

  it('delays through a register cell, whose contents every launch restores', () => {
    const sketch = sketchOf(5);
    const contents = [7, 8, 9, ...Array(13).fill(0)];
    const line = register({ write: ALWAYS, readAtCounter: true, writeAtCounter: true, length: 3, contents });
    const cell = sketch.put(0, 3, line);
    sketch.connect(sketch.input(1)[0], cell, 'data');
    sketch.emit([sketch.output(cell, 'q')]);
    const context = sketch.load(engine);
    expect(emitted(context.launch(request([[1, 2, 3, 4, 5]])))).toEqual([7, 8, 9, 1, 2]);
    expect(emitted(context.launch(request([[6]])))).toEqual([7, 8, 9, 6, 0]);
  });

  it('reads the old byte of a memory cell while writing, and keeps the new one', () => {
    const sketch = sketchOf(3);
    const cell = sketch.put(1, 0, { kind: 'memory', read: ALWAYS, write: { mode: 'match', value: 6 } });
    const [address, data, page] = sketch.input(3);
    sketch.connect(address, cell, 'address');
    sketch.connect(data, cell, 'data');
    sketch.connect(page, cell, 'page');
    sketch.emit([sketch.output(cell, 'q')]);
    const context = sketch.load(engine);
    context.storage.memoryCell(cell)[200] = 5;
    expect(emitted(context.launch(request([[200, 11, 6, 200, 12, 7, 200, 13, 6]])))).toEqual([5, 11, 11]);
    expect(context.storage.memoryCell(cell)[200]).toBe(13);
  });

  it('writes one of two banks, after both are read', () => {
    const sketch = sketchOf(4, PRESETS['aram-wide']);
    const [address, data, bank] = sketch.input(3);
    const chooser = sketch.put(0, 2, basic());
    sketch.connect(bank, chooser, 'a');
    const banks = [1, 3].map((x) =>
      sketch.put(x, 0, { kind: 'memory', read: ALWAYS, write: { mode: 'flag', value: 0 } }),
    );
    banks.forEach((cell, index) => {
      sketch.connect(address, cell, 'address');
      sketch.connect(data, cell, 'data');
      sketch.connectFlag(chooser, 'shiftOut', cell, 'writeEnable', index === 0);
    });
    sketch.emit(banks.map((cell) => sketch.output(cell, 'q')));
    const outcome = sketch.load(engine).launch(request([[9, 1, 0, 9, 2, 1, 9, 3, 1, 9, 4, 0]]));
    expect(emitted(outcome)).toEqual([0, 0, 1, 0, 1, 2, 1, 3]);
  });

  it('takes new slot values at each launch, and leaves results after the last clock edge', () => {
    const sketch = sketchOf(3);
    const product = sketch.put(2, 3, multiplier({ a: operand('constant'), b: operand('constant', 3) }));
    const accumulate = { op: 'addsub', carryIn: 'select', a: operand('self'), y: { ...REGISTERED, value: 0 } } as const;
    const sum = sketch.put(1, 3, basic(accumulate));
    sketch.connect(sketch.output(product, 'lo'), sum, 'b');
    const slots = [
      { cell: product, field: 'a' } as const,
      { cell: sum, field: 'y' } as const,
      { cell: sum, field: 'select' } as const,
    ];
    const context = sketch.load(engine, { slots, results: [sum] });
    expect([...context.launch(request([], [2, 100, 0])).results]).toEqual([118]);
    expect([...context.launch(request([], [5, 50, 1])).results]).toEqual([5]);
  });

  it('delivers read data two cycles after the address, and holds them', () => {
    const sketch = sketchOf(6);
    const [address, wanted] = sketch.input(2);
    const enable = sketch.put(0, 0, basic());
    sketch.connect(wanted, enable, 'a');
    sketch.emit(sketch.read([address], 1, sketch.tap(enable, 'shiftOut', sketch.device.memoryEdge.flags)));
    const context = sketch.load(engine);
    context.storage.external.set([10, 11, 12, 13]);
    expect(emitted(context.launch(request([[1, 1, 2, 0, 3, 1]])))).toEqual([0, 0, 11, 11, 13, 13]);
  });

  it('wraps addresses, and reads before it writes', () => {
    const sketch = sketchOf(4, PRESETS['aram-wide']);
    const address = constants(sketch, [0xfe, 0xff, 0xff]);
    sketch.write(address, constants(sketch, [1, 2, 3], 5));
    sketch.emit(sketch.read(address, 4));
    const context = sketch.load(engine);
    context.storage.external.set([8, 9]);
    expect(emitted(context.launch(request())).slice(8)).toEqual([0, 0, 8, 9, 1, 2, 3, 9]);
    expect([...context.storage.external.subarray(EXTERNAL_BYTES - 3)]).toEqual([0, 1, 2]);
  });

  it.each([
    { rule: 'an aligned word', read: [4, 4], stall: 0 },
    { rule: 'two bytes within a word', read: [2, 2], stall: 0 },
    { rule: 'a straddling read', read: [3, 2], stall: 1 },
    { rule: 'a read beside a write', read: [0, 1], write: [8, 1], stall: 1 },
    { rule: 'both straddling', read: [1, 4], write: [10, 3], stall: 3 },
    { rule: 'a disabled write', read: [0, 1], write: [1, 4], enable: OFF, stall: 0 },
    { rule: 'four bytes each way', bytesIn: [3, 1], bytesOut: [4], stall: 0 },
    { rule: 'five bytes in', bytesIn: [3, 2], stall: 1 },
    { rule: 'nine bytes out', bytesOut: [9], stall: 2 },
    { rule: 'an output that is not strobed', bytesOut: [9], enable: OFF, stall: 0 },
    { rule: 'both buses at once', read: [3, 2], bytesIn: [9], bytesOut: [5], stall: 2 },
    { rule: 'two words on a scaled array', read: [3, 2], bytesIn: [8], scaled: true, stall: 0 },
    { rule: 'three words on a scaled array', read: [3, 2], write: [0, 1], scaled: true, stall: 1 },
  ])('stalls $stall cycles for $rule', ({ read, write, bytesIn = [], bytesOut = [], enable = ON, scaled, stall }) => {
    const sketch = sketchOf(5, scaled ? PRESETS['aram-x2'] : PRESETS.aram);
    const unbound = (count: number): undefined[] => Array(count).fill(undefined);
    if (read) sketch.read(constants(sketch, [read[0]]), read[1]);
    if (write) {
      const address = sketch.toMemoryEdge(constants(sketch, [write[0]], 5));
      sketch.writes.push({ address, data: unbound(write[1]), enable });
    }
    for (const count of bytesIn) sketch.input(count);
    for (const count of bytesOut) sketch.outputs.push({ bytes: unbound(count), strobe: enable });
    const outcome = sketch.load(engine).launch(request(bytesIn.map(() => [])));
    expect([outcome.activeCycles, outcome.stallCycles]).toEqual([5, 5 * stall]);
  });

  it('records what each cycle asks of the buses', () => {
    const sketch = sketchOf(2);
    const [address] = sketch.input(3);
    sketch.emit(sketch.read([address], 2));
    const outcome = sketch.load(engine, { recordDemand: true }).launch(request([[0, 0, 0, 3, 0, 0]]));
    expect([...outcome.demand()]).toEqual([packDemand(1, 3, 2), packDemand(2, 3, 2)]);
  });

  it('stops at the cycle limit, and not before', () => {
    const context = sketchOf(200).load(engine);
    expect(context.launch(request([], [], 200)).activeCycles).toBe(200);
    expect(() => context.launch(request([], [], 199))).toThrow(CycleLimitError);
    expect(() => context.launch(request([], [], 0))).toThrow('did not finish within 0 active cycles');
  });

  it('refuses launches and slots that do not fit the context', () => {
    const sketch = sketchOf(1);
    sketch.input(1);
    expect(() => sketch.load(engine).launch(request())).toThrow('0 inputs for 1 input streams');
    expect(() => sketch.load(engine).launch(request([[]], [1]))).toThrow('1 values for 0 parameter slots');
    const cell = sketch.put(0, 0, basic({ a: operand('constant', 1), b: operand('constant', 2) }));
    expect(() => sketch.load(engine, { slots: [{ cell, field: 'y' }] })).toThrow(/\(0, 0\): `y` cannot be a parameter/);
    expect(() => sketch.load(engine, { results: [1] })).toThrow('not a basic cell');
  });
});

it('traces lines, flags and stalls in the step engine', () => {
  const sketch = new Sketch();
  const counter = sketch.endAfter(3, 0, 0);
  sketch.emit(Array(5).fill(sketch.output(counter)));
  const seen: number[][] = [];
  sketch.load('step').launch({
    ...request(),
    trace: (view) =>
      seen.push([view.cycle, view.word(sketch.outputs[0].bytes[0]!), view.flag(sketch.done.line!), view.stall]),
  });
  expect(seen).toEqual([
    [0, 253, 0, 1],
    [1, 254, 0, 1],
    [2, 255, 1, 1],
  ]);
});

it('reuses generated code from a cache, for the same context only', () => {
  const entries = new Map<string, Uint8Array>();
  let writes = 0;
  const codeCache = {
    read: (key: string) => entries.get(key),
    write: (key: string, code: Uint8Array) => void (entries.set(key, code), writes++),
  };
  const squares = (cycles: number): number[] => {
    const sketch = sketchOf(cycles);
    const table = sketch.put(0, 3, register({ contents: range(16).map((n) => n * n) }));
    sketch.connect(sketch.input(1)[0], table, 'readAddress');
    sketch.emit([sketch.output(table, 'q')]);
    return emitted(sketch.load('jit', { codeCache }).launch(request([[3, 7, 15]])));
  };
  expect([squares(2), squares(2), squares(3)]).toEqual([
    [9, 49],
    [9, 49],
    [9, 49, 225],
  ]);
  expect(writes).toBe(2);
});
