/** Corners of generated code that random contexts seldom reach. */
import { expect, it } from 'vitest';
import { EXTERNAL_BYTES, PRESETS, range } from '../../fabric/index.js';
import { basic, operand, REGISTERED, Sketch } from './sketch.js';

it('loads round the end of memory what the host has put there since the last launch', () => {
  const sketch = new Sketch(PRESETS['aram-wide']);
  sketch.endAfter(3, 11, 9);
  const address = [0xfe, 0xff, 0xff].map((byte, i) =>
    sketch.output(sketch.put(1 + i, 4, basic({ a: operand('constant', byte) }))),
  );
  sketch.emit(sketch.read(address, 4));
  const context = sketch.load('jit');
  for (const first of [10, 20]) {
    context.storage.external.set([first, first + 1], EXTERNAL_BYTES - 2);
    context.storage.external.set([first + 2, first + 3]);
    const [{ bytes }] = context.launch({ inputs: [], values: [], cycleLimit: 3 }).outputs;
    expect([...bytes.subarray(8, 12)]).toEqual([first, first + 1, first + 2, first + 3]);
  }
});

it('loads round the end of memory what the launch itself has stored at its start', () => {
  const sketch = new Sketch(PRESETS['aram-wide']);
  const counter = sketch.endAfter(5, 11, 9);
  const constant = (byte: number, x: number) =>
    sketch.output(sketch.put(x, 4, basic({ a: operand('constant', byte) })));
  const [high, zero] = [constant(0xff, 1), constant(0, 2)];
  sketch.write([zero, zero, zero], [sketch.output(counter)]);
  sketch.emit(sketch.read([high, high, high], 2).slice(1));
  const [{ bytes, length }] = sketch.load('jit').launch({ inputs: [], values: [], cycleLimit: 5 }).outputs;
  // The counter starts at 251. A store shows in the next cycle's load, which takes two more.
  expect([...bytes.subarray(0, length)]).toEqual([0, 0, 0, 251, 252]);
});

it('has the last items of an input at hand when the done flag is known early and the limit is exact', () => {
  const sketch = new Sketch(PRESETS['aram-wide']);
  let ending = sketch.endAfter(4, 11, 9);
  for (const x of [1, 2, 3]) {
    const late = sketch.put(x, 4, basic({ a: operand('constant', 255), carryIn: 'flag', carry: REGISTERED }));
    sketch.connectFlag(ending, 'carry', late, 'carryIn');
    ending = late;
  }
  sketch.done = sketch.tap(ending, 'carry', sketch.device.edgeFlags);
  const sum = sketch.put(4, 4, basic({ a: operand('self'), y: { ...REGISTERED, value: 0 } }));
  sketch.connect(sketch.input(1)[0], sum, 'b');
  const bytes = Uint8Array.from(range(8), (bit) => 1 << bit);
  const launch = { inputs: [{ bytes, start: 0, end: 8 }], values: [], cycleLimit: 7 };
  expect(sketch.load('jit', { results: [sum] }).launch(launch)).toMatchObject({
    activeCycles: 7,
    itemsTaken: [7],
    results: Uint8Array.of(127),
  });
});

it('adds or subtracts a constant by a flag that follows the data', () => {
  const sketch = new Sketch(PRESETS['aram-wide']);
  sketch.endAfter(4, 11, 9);
  const [x] = sketch.input(1);
  const isOdd = sketch.put(1, 4, basic());
  const step = sketch.put(2, 4, basic({ op: 'addsub', b: operand('constant', 37), carryIn: 'select' }));
  for (const cell of [isOdd, step]) sketch.connect(x, cell, 'a');
  sketch.connectFlag(isOdd, 'shiftOut', step, 'select');
  sketch.emit([sketch.output(step)]);
  const inputs = [{ bytes: Uint8Array.of(100, 101, 3, 250), start: 0, end: 4 }];
  const [{ bytes }] = sketch.load('jit').launch({ inputs, values: [], cycleLimit: 4 }).outputs;
  expect([...bytes.subarray(0, 4)]).toEqual([137, 64, 222, 31]);
});
