/** Corners of generated code that random contexts seldom reach. */
import { expect, it } from 'vitest';
import { EXTERNAL_BYTES, PRESETS } from '../../fabric/index.js';
import { basic, operand, Sketch } from './sketch.js';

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
