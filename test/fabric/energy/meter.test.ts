import { describe, expect, it } from 'vitest';
import { Meter } from '../../../fabric/energy/meter.js';
import { encode, range, type EngineName } from '../../../fabric/index.js';
import { loadCircuit } from '../../../fabric/loading.js';
import type { UnitEnergies } from '../../../fabric/silicon/index.js';
import { ALWAYS, basic, multiplier, operand, register, Sketch } from '../sketch.js';
import { only } from './units.js';

/** Bit `k` of a count from 0 to 255 changes 256 / 2^k - 1 times. */
const COUNT_TOGGLES = 255 + 127 + 63 + 31 + 15 + 7 + 3 + 1;

describe.each<EngineName>(['step', 'jit'])('on the %s engine', (engine) => {
  /** Runs a sketch on one input's bytes, and gives a function that prices what was counted. */
  function run(sketch: Sketch, bytes: number[] = [], launches = 1) {
    const circuit = loadCircuit(sketch.device, { bits: encode(sketch.device, sketch), slots: [], results: [] });
    const meter = new Meter(circuit, only());
    const context = sketch.load(engine, { watch: meter.watch });
    const inputs = sketch.inputs.map(() => ({ bytes: Uint8Array.from(bytes), start: 0, end: bytes.length }));
    range(launches).forEach(() => context.launch({ values: [], inputs, cycleLimit: 1000 }));
    const price = (units: Partial<UnitEnergies>, cell?: number, frozenCycles = 0) =>
      new Meter(circuit, only(units))
        .costs(meter.read(), frozenCycles)
        .filter(({ payer }) => cell === undefined || (payer && 'cell' in payer && payer.cell === cell))
        .reduce((sum, { picojoules }) => sum + picojoules, 0);
    return { meter, price };
  }

  it('a net pays for each of its lines and switches, and every launch starts from zeros', () => {
    const sketch = new Sketch();
    // Three sites from the left edge: its west line, and three more through three switches.
    sketch.emit([sketch.output(sketch.endAfter(256, 3, 4))]);
    const { meter, price } = run(sketch, [], 2);
    expect(meter.count(meter.read(), 'toggles')).toBe(2 * (COUNT_TOGGLES + 1));
    expect(price({ lineToggle: 1, wireToggle: 100 })).toBe(2 * COUNT_TOGGLES * (4 + 100 * 20));
    expect(price({ switchToggle: 1 })).toBe(2 * COUNT_TOGGLES * 3);
    expect(price({ driverToggle: 1, portToggle: 10 })).toBe(2 * COUNT_TOGGLES * 11);
    // The done flag rises once, and leaves four sites.
    expect(price({ flagToggle: 1, flagSwitchToggle: 10 })).toBe(2 * 4 * 11);
    // Half for each toggle of the operand, and the whole for each of the result.
    expect(price({ operationToggle: { add: 2, mux: 1000 } })).toBe(2 * COUNT_TOGGLES * 3);
    expect(price({ cellClock: { basic: 1, multiplier: 9, register: 9, memory: 9 } }, undefined, 7)).toBe(512 + 7);
  });

  it('an operand register with an enable shields the logic, but not the pin', () => {
    const sketch = new Sketch();
    const counter = sketch.endAfter(4, 3, 4);
    const [x] = sketch.input(1);
    const open = sketch.put(1, 4, basic({ op: 'or', b: operand('constant', 255) }));
    const shielded = sketch.put(2, 3, multiplier({ a: operand('register', 0, { enabled: true }) }));
    for (const cell of [open, shielded]) sketch.connect(x, cell, 'a');
    // The counter's sum is odd in the first cycle and the third.
    sketch.connectFlag(counter, 'shiftOut', shielded, 'enable');
    const { price } = run(sketch, [0x01, 0xfe, 0x03, 0x00]);
    // The OR's result rises to 255 and stays there, and the product is 0.
    expect(price({ operationToggle: { or: 2 } }, open)).toBe(1 + 8 + 7 + 2 + 2 * 8);
    expect(price({ readerToggle: 1 }, shielded)).toBe(1 + 8 + 7 + 2);
    expect(price({ operandToggle: { multiplier: 2 } }, shielded)).toBe(1 + 1);
  });

  it('register and memory cells pay for their writes, and for reads whose address moves', () => {
    const sketch = new Sketch();
    const count = sketch.output(sketch.endAfter(256, 3, 4));
    const file = sketch.put(2, 2, register({ read: ALWAYS, write: { mode: 'match', value: 3 } }));
    const memory = sketch.put(1, 0, { kind: 'memory', read: { mode: 'match', value: 9 }, write: ALWAYS });
    sketch.connect(count, file, 'writeAddress');
    for (const pin of ['page', 'address'] as const) sketch.connect(count, memory, pin);
    const { meter, price } = run(sketch);
    expect([meter.count(meter.read(), 'reads'), meter.count(meter.read(), 'writes')]).toEqual([256 + 1, 16 + 256]);
    // Only the count reaches an address that picks a byte. Four of its bits share a read, two toggling on average.
    expect(price({ read: { register: 1000, memory: 2 } })).toBe(255 + 127 + 63 + 31);
    // Half of a write is for data, which stand still here. The launch writes the register cell's 16 bytes too.
    expect(price({ write: { register: 2, memory: 2000 } })).toBe(16 + 2 * 16 + 256_000);
    meter.switchTo(5);
    expect(price({ configurationBit: 1, write: { register: 0, memory: 2 } })).toBe(28_750 + 256 + 2 * 5);
  });
});
