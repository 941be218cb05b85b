/** Seeded netlists shaped like the mapper's: byte-sliced arithmetic, shared control flags, buffers and ports. */
import type { BasicFunction, CellKind } from '../../../fabric/cells.js';
import { range } from '../../../fabric/device.js';
import { Random } from '../../../mapper/layout/random.js';
import type { FlagInput, NetId, Netlist } from '../../../mapper/netlist.js';
import { ADD, ALWAYS, Builder, BY_FLAG, CONSTANT, DELAY_LINE, LATCHED, MULTIPLY, NEVER, WIRE } from './builder.js';

export type Mix = Readonly<Record<CellKind, number>>;

/** Bytes or one flag, and when they are ready if every hop takes `HOP_NS`. */
interface Value {
  readonly nets: readonly NetId[];
  readonly ns: number;
  reads: number;
}

const HOP_NS = 0.75;
/** Later than this, an operand is registered. */
const LATE_NS = 8.5;

class Datapath {
  private readonly builder = new Builder();
  private readonly words: Value[] = [];
  private readonly flags: Value[] = [];
  private readonly left: Record<CellKind, number>;

  constructor(
    private readonly mix: Mix,
    private readonly random: Random,
  ) {
    this.left = { ...mix };
  }

  build(): Netlist {
    const [job, sample, loaded] = [4, 2, 2].map((bytes) => range(bytes).map(() => this.builder.net()));
    for (const nets of [job.slice(0, 1), job.slice(1), sample]) this.words.push({ nets, ns: 0, reads: 0 });
    this.control(true);
    for (let step = 0, kind = this.nextKind(); kind; step++, kind = this.nextKind()) {
      if (step === 8) this.words.push({ nets: loaded, ns: 0, reads: 0 });
      if (kind === 'basic') this.arithmetic();
      else if (kind === 'multiplier') this.multiply();
      else if (kind === 'memory') this.buffer();
      else if (this.random.chance(0.35)) this.control(this.random.chance(0.5));
      else this.delay();
    }
    const bytes = (count: number): NetId[] => {
      const nets: NetId[] = [];
      while (nets.length < count) nets.push(...this.take(this.words).nets);
      return nets.slice(0, count);
    };
    const flag = (): FlagInput => ({ net: this.take(this.flags).nets[0], invert: this.random.chance(0.5) });
    return this.builder.finish({
      inputs: [job, sample].map((nets, i) => ({ name: `in${i}`, bytes: nets, strobe: flag() })),
      outputs: [{ name: 'out', bytes: bytes(2), strobe: flag() }],
      reads: [{ address: bytes(3), data: loaded, enable: flag() }],
      writes: [{ address: bytes(3), data: bytes(4), enable: flag() }],
      done: flag(),
    });
  }

  /** The kind that has fallen furthest behind. */
  private nextKind(): CellKind | undefined {
    const lag = (kind: CellKind): number => this.left[kind] / this.mix[kind];
    const kinds = (Object.keys(this.left) as CellKind[]).filter((kind) => this.left[kind] > 0);
    return kinds.sort((a, b) => lag(b) - lag(a))[0];
  }

  /** Mostly a value that nothing has read yet; otherwise a recent one, or now and then a much older one. */
  private take(values: Value[]): Value {
    const unread = values.filter(({ reads }) => reads === 0);
    const recent = values.slice(this.random.chance(0.25) ? -40 : -8);
    const value = this.random.pick(unread.length > 0 && this.random.chance(0.75) ? unread : recent);
    value.reads++;
    return value;
  }

  private publish(values: Value[], nets: NetId[], ns: number): void {
    values.push({ nets, ns: ns + HOP_NS, reads: 0 });
  }

  private arithmetic(): void {
    const { builder, random } = this;
    const isGate = random.chance(0.2);
    const a = isGate ? undefined : this.take(this.words);
    const b = isGate || random.chance(0.3) ? undefined : this.take(this.words);
    const op = isGate ? 'addsub' : random.pick(['add', 'sub', 'addsub', 'mux', 'mux'] as const);
    const select = op === 'addsub' || op === 'mux' ? this.take(this.flags) : undefined;
    const carry = isGate ? this.take(this.flags) : undefined;
    const enable = random.chance(0.2) ? this.take(this.flags) : undefined;
    const widest = Math.max(a?.nets.length ?? 1, b?.nets.length ?? 1) + (random.chance(0.2) ? 1 : 0);
    const width = Math.min(isGate ? 1 : 3, widest, this.left.basic);
    const [aMode, bMode] = [a, b].map((value) => (!value ? CONSTANT : value.ns > LATE_NS ? LATCHED : WIRE));
    const direct = [aMode === WIRE ? a : undefined, bMode === WIRE ? b : undefined, select, carry];
    const ns = Math.max(...direct.map((value) => value?.ns ?? 0)) + 0.8 + 0.4 * width;
    const registered = enable !== undefined || ns > LATE_NS;
    const out = { registered, enabled: enable !== undefined };
    const cells = range(width).map((byte) => {
      const carryIn = carry ? 'flag' : byte > 0 ? 'link' : 'zero';
      const fn: BasicFunction = { ...ADD, op, a: aMode, b: bMode, carryIn, y: { ...out, value: 0 }, sign: out };
      const flags = { select: select?.nets[0], carryIn: carry?.nets[0], enable: enable?.nets[0] };
      return builder.cell(fn, { a: a?.nets[byte], b: b?.nets[byte] }, flags);
    });
    this.left.basic -= width;
    if (op !== 'mux') builder.link(cells);
    const ready = registered ? 0 : ns;
    if (isGate || (op === 'sub' && random.chance(0.6))) {
      this.publish(this.flags, [builder.output(cells[width - 1], 'sign')], ready);
    } else {
      this.publish(
        this.words,
        cells.map((cell) => builder.output(cell)),
        ready,
      );
    }
  }

  /** 16 × 8 bits: two multipliers and two linked adders. */
  private multiply(): void {
    const { builder } = this;
    const [x, factor] = [this.take(this.words), this.take(this.words)];
    const parts = range(Math.min(2, this.left.multiplier)).map((byte) =>
      builder.cell({ ...MULTIPLY, a: LATCHED, b: LATCHED }, { a: x.nets[byte] ?? x.nets[0], b: factor.nets[0] }),
    );
    this.left.multiplier -= parts.length;
    const [[low, middle], second] = parts.map((cell) => [builder.output(cell, 'lo'), builder.output(cell, 'hi')]);
    if (!second || this.left.basic < 2) return this.publish(this.words, [low, middle], 3);
    const sum = [
      builder.cell(ADD, { a: middle, b: second[0] }),
      builder.cell({ ...ADD, b: CONSTANT, carryIn: 'link' }, { a: second[1] }),
    ];
    builder.link(sum);
    this.left.basic -= 2;
    this.publish(this.words, [low, ...sum.map((cell) => builder.output(cell))], 4.6 + HOP_NS);
  }

  /** Two bytes wide, with one address and one write enable. */
  private buffer(): void {
    const { builder } = this;
    const [address, data, write] = [this.take(this.words), this.take(this.words), this.take(this.flags)];
    const bytes = range(Math.min(2, this.left.memory)).map((byte) => {
      const wordIn = { address: address.nets[0], data: data.nets[byte] ?? data.nets[0] };
      const cell = builder.cell({ kind: 'memory', read: ALWAYS, write: BY_FLAG }, wordIn, {
        writeEnable: write.nets[0],
      });
      builder.holds(cell, `buffer${this.left.memory--}`);
      return builder.output(cell, 'q');
    });
    this.publish(this.words, bytes, address.ns + 2.5);
  }

  private delay(): void {
    const { nets } = this.take(this.words);
    const cells = nets.slice(0, this.left.register).map((data) => this.builder.cell(DELAY_LINE, { data }));
    this.left.register -= cells.length;
    this.publish(
      this.words,
      cells.map((cell) => this.builder.output(cell, 'q')),
      1.5,
    );
  }

  /** A table of flags: a free-running ring, or a function of a word. */
  private control(isRing: boolean): void {
    const index = isRing ? undefined : this.take(this.words);
    const fn = index ? { ...DELAY_LINE, write: NEVER, readAtCounter: false } : DELAY_LINE;
    const cell = this.builder.cell(fn, { readAddress: index?.nets[0] });
    this.left.register--;
    for (const pin of ['q0', 'q1', 'q2'] as const) {
      this.publish(this.flags, [this.builder.output(cell, pin)], (index?.ns ?? 0) + 1.5);
    }
  }
}

export function datapath(mix: Mix, seed: number): Netlist {
  return new Datapath(mix, new Random(seed)).build();
}
