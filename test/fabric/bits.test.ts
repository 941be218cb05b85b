import { describe, expect, it } from 'vitest';
import {
  bitLayout,
  decode,
  deviceOf,
  EAST,
  encode,
  FabricError,
  NORTH,
  PRESETS,
  range,
  WEST,
  withSlotValues,
  writeBits,
  type Configuration,
} from '../../fabric/index.js';
import { Random, randomContext } from './random-context.js';
import { ALWAYS, basic, operand, register, REGISTERED, Sketch } from './sketch.js';

const reload = (sketch: Sketch): Configuration => decode(sketch.device, encode(sketch.device, sketch));

describe('the layout', () => {
  it('gives every bit to exactly one field', () => {
    const device = deviceOf(PRESETS.aram);
    const { cells, flags, inputs, outputs, reads, writes, done, switchOffset, size } = bitLayout(device);
    const owners = new Uint8Array(size).fill(1, switchOffset, switchOffset + device.switchCount);
    for (const record of [...cells, ...flags, ...inputs, ...outputs, ...reads, ...writes, done]) {
      for (const field of record.fields)
        for (const bit of range(field.width, record.offset + field.offset)) owners[bit]++;
    }
    expect(new Set(owners)).toEqual(new Set([1]));
  });

  it('keeps its size, on which stored images depend', () => {
    expect(bitLayout(deviceOf(PRESETS.aram)).size).toBe(28_750);
  });
});

describe('encoding', () => {
  it('loses nothing', () => {
    for (const seed of range(8)) {
      const { sketch } = randomContext(seed, seed % 4 === 0 ? PRESETS.aram : undefined);
      const { cells, switches, flags, inputs, outputs, reads, writes, done } = sketch;
      const padded = (ports: typeof reads) => ports.map((p) => ({ ...p, address: range(3).map((i) => p.address[i]) }));
      const ports = { inputs, outputs, reads: padded(reads), writes: padded(writes), done };
      expect(reload(sketch)).toEqual({ cells, switches, flags, ...ports });
    }
  });

  it('has room for two initial values in a basic cell, and no more', () => {
    const sketch = new Sketch();
    const cell = sketch.put(0, 0, basic({ b: operand('constant', 7), y: { ...REGISTERED, value: 9 } }));
    expect(reload(sketch).cells.get(cell)!.fn).toMatchObject({ a: { value: 0 }, b: { value: 7 }, y: { value: 9 } });
    const three = withSlotValues(sketch, [{ cell, field: 'a' }], [1]);
    expect(() => encode(sketch.device, three)).toThrow('basic cell (0, 0): only two of A, B and Y');
  });

  it('refuses what the bits cannot say', () => {
    const sketch = new Sketch();
    sketch.cells.get(sketch.put(0, 0, basic()))!.wordIn.a = 500;
    expect(() => reload(sketch)).toThrow('basic cell (0, 0): `wordIn.a` cannot be 500');
    sketch.put(0, 0, register());
    expect(() => reload(sketch)).toThrow('basic cell (0, 0) cannot be a register cell');
    sketch.cells.clear();
    sketch.input(17);
    expect(() => reload(sketch)).toThrow('input stream 0: `size` cannot be 17');
  });
});

describe('decoding', () => {
  it('refuses a reserved code, and bits of the wrong length', () => {
    const { device } = new Sketch();
    const bits = encode(device, new Sketch());
    writeBits(bits, bitLayout(device).cells[0].offset, 3, 7);
    expect(() => decode(device, bits)).toThrow('basic cell (0, 0): `fn.op` has the reserved code 7');
    expect(() => decode(device, bits.subarray(1))).toThrow('has 3594 bytes of bits, not 3593');
  });

  it('refuses two drivers that a switch joins', () => {
    const sketch = new Sketch();
    const { device } = sketch;
    const lines = [WEST, EAST].map((side) => device.wordLine(device.site(2, 4), side as typeof WEST, 0));
    [1, 3].forEach((x, i) => (sketch.cells.get(sketch.put(x, 4, basic()))!.wordOut.y = lines[i]));
    expect(reload(sketch).cells.size).toBe(2);
    sketch.switches.add(device.switchBetween(lines[0], lines[1]));
    expect(() => reload(sketch)).toThrow('two drivers: `y` of basic cell (1, 4) and `y` of basic cell (3, 4)');
  });

  it.each([NORTH, EAST] as const)('refuses a link that reaches no basic cell', (lower) => {
    const sketch = new Sketch();
    sketch.put(0, 0, basic(), { lower });
    expect(() => reload(sketch)).toThrow(/lower link points (north|east), where there is no basic cell/);
  });

  it('names a combinational loop in order, and accepts it once a register breaks it', () => {
    const sketch = new Sketch();
    const ring = [1, 2, 3].map((x) => sketch.put(x, 4, basic()));
    ring.forEach((cell, i) => sketch.connect(sketch.output(cell), ring[(i + 1) % 3], 'a'));
    const order = [1, 2, 3, 1].map((x) => `basic cell (${x}, 4)`).join(' → ');
    expect(() => reload(sketch)).toThrow(`combinational loop: ${order}`);
    sketch.cells.get(ring[1])!.fn = basic({ a: operand('register') });
    expect(reload(sketch).cells.size).toBe(3);
  });

  it('refuses a ring of flag lines', () => {
    const sketch = new Sketch();
    const [there, back] = [sketch.device.flagLine(0, EAST, 0), sketch.device.flagLine(1, WEST, 0)];
    sketch.flags.set(there, { line: back }).set(back, { line: there });
    expect(() => reload(sketch)).toThrow('combinational loop of flag lines: (0, 0) → (1, 0) → (0, 0)');
  });

  it('lets a register cell write what it reads, but not address itself', () => {
    const sketch = new Sketch();
    const cell = sketch.put(0, 3, register({ write: ALWAYS }));
    sketch.connect(sketch.output(cell, 'q'), cell, 'data');
    sketch.connect(sketch.output(cell, 'q'), cell, 'writeAddress');
    expect(reload(sketch).cells.size).toBe(1);
    sketch.connect(sketch.output(cell, 'q'), cell, 'readAddress');
    expect(() => reload(sketch)).toThrow('combinational loop: register cell (0, 3) → register cell (0, 3)');
  });

  it('meets any flipped bit with a configuration or a clear refusal', () => {
    const { sketch } = randomContext(3);
    const bits = encode(sketch.device, sketch);
    const random = new Random(1);
    let refused = 0;
    for (let trial = 0; trial < 100; trial++) {
      const at = random.below(bitLayout(sketch.device).switchOffset / 8) >> 0;
      try {
        decode(sketch.device, bits.with(at, bits[at] ^ (1 << random.below(8))));
      } catch (error) {
        expect(error).toBeInstanceOf(FabricError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  });
});
