/** The speed benchmark's harness, which must hold Verilator to exactly what the array does. */
import { expect, test } from 'vitest';
import { loopOf, type Replay } from '../../bench/speed/replay.js';
import { verilatedTimer } from '../../bench/speed/verilated.js';
import { encode, EXTERNAL_BYTES } from '../../fabric/index.js';
import { contextModules } from '../../fabric/verilog/context-module.js';
import { ALWAYS, basic, operand, Sketch } from '../fabric/sketch.js';

test('writes no memory cell in the clock that restores a context', async () => {
  // It writes 7 at addresses 253 to 255, and ends with 0 in its counter.
  const sketch = new Sketch();
  const counter = sketch.endAfter(3, 0, 2);
  const memory = sketch.put(1, 0, { kind: 'memory', read: ALWAYS, write: ALWAYS });
  sketch.connect(sketch.output(counter), memory, 'address');
  sketch.connect(sketch.output(sketch.put(1, 2, basic({ a: operand('constant', 7) }))), memory, 'data');
  const context = { name: 'writer', bits: encode(sketch.device, sketch), slots: [], results: [] };
  const [module] = contextModules(sketch.device, [context]);

  const address = EXTERNAL_BYTES + 256 * sketch.device.cells[memory].index;
  const writing = (from: number): Replay => ({
    values: new Uint8Array(0),
    inputs: [],
    outputs: [],
    results: new Uint8Array(0),
    before: [{ address, bytes: new Uint8Array(256) }],
    after: [{ address, bytes: new Uint8Array(256).fill(7, from) }],
    activeCycles: 3,
    stallCycles: 0,
  });
  const time = (...replays: Replay[]) => {
    const timer = verilatedTimer(module, loopOf(replays));
    return timer.time(0.001).finally(timer.close);
  };
  expect((await time(writing(253), writing(253))).whole).toBeGreaterThan(0);
  await expect(time(writing(252))).rejects.toThrow('differs from the recording in its memory');
});
