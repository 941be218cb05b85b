/** Signals that depend on the cycle's number alone. */
import { inverted, TRUE, type Input, type Wire } from '../circuit/circuit.js';
import { bitOf, bitsOf, type Bit } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { and, flagOf, or } from '../lower/flags.js';
import { tabulate } from '../lower/tabulate.js';

export class Phases {
  private readonly taps = new Map<string, Wire>();

  constructor(
    private readonly builder: Builder,
    private readonly interval: number,
  ) {}

  /** A wire through registers that start at 0. */
  delayed(wire: Wire, cycles: number): Wire {
    if (cycles === 0) return wire;
    const { signal } = wire;
    const key = `${signal.id}@${cycles}`;
    if (!this.taps.has(key)) {
      const { unit, q } = this.builder.at(signal.unit.origin, () => this.builder.delay(signal.kind, cycles));
      unit.inputs.data = { signal, invert: false };
      this.taps.set(key, q);
    }
    return inverted(this.taps.get(key)!, wire.invert);
  }

  /** 1 in cycle `time`, and in that cycle of each later step. */
  valid(time: number): Input {
    const { builder, interval } = this;
    return this.named(() => {
      if (this.usesToken) return this.delayed(this.token(), time);
      const begun = time < interval ? 1 : this.since(time - (time % interval));
      return flagOf(builder, and(builder, this.bitIn([time]), begun));
    });
  }

  /** Among the cycles that hold a real step, 1 in just those of `times`. */
  during(times: readonly number[]): Input {
    return this.named(() => flagOf(this.builder, this.bitIn(times)));
  }

  private get hasRings(): boolean {
    return this.builder.library.prices.register < Infinity;
  }

  private get usesToken(): boolean {
    return this.interval > (this.hasRings ? this.builder.library.tableSize : 1);
  }

  private named<T>(make: () => T): T {
    return this.builder.at({ name: 'valid', span: this.builder.origin.span }, make);
  }

  private bitIn(times: readonly number[]): Bit {
    const { builder, interval } = this;
    if (this.usesToken) {
      return times.map((time) => bitOf(this.valid(time))).reduce((any, one) => or(builder, any, one));
    }
    const isAmong = (phase: number): bigint => BigInt(times.some((time) => time % interval === phase));
    return tabulate({ kind: 'ring', size: interval, enable: TRUE }, isAmong)[0];
  }

  /** 1 from cycle `time` on. */
  private since(time: number): Bit {
    const { builder } = this;
    const size = builder.library.tableSize;
    // The most cycles that one ring can wait for, by counting another's turns.
    const mostCounted = size ** 2;
    const later = (cycles: number): Bit =>
      bitOf(this.delayed(flagOf(builder, this.since(time - cycles)) as Wire, cycles));
    const make = (): Bit => {
      if (!this.hasRings) return time > 1 ? later(time - 1) : this.afterFirst();
      if (time <= size) return this.afterPulses(time, TRUE);
      if (time > mostCounted) return later(time - mostCounted);
      const pulse = tabulate({ kind: 'ring', size, enable: TRUE }, (phase) => BigInt(phase === (time - 1) % size));
      return this.afterPulses(Math.ceil(time / size), flagOf(builder, pulse[0]));
    };
    return builder.once(`since ${time}`, () => [make()])[0];
  }

  /** 1 once `pulse` has been 1 in `count` cycles. */
  private afterPulses(count: number, pulse: Input): Bit {
    const { builder } = this;
    const waiting = builder.add(
      { kind: 'ring', contents: Array<number>(count).fill(1), once: true },
      { enable: pulse },
    );
    return bitOf(inverted(builder.flag(waiting, 'q0')));
  }

  private afterFirst(): Bit {
    const { unit, q } = this.builder.delay('flag', 1);
    unit.pinned = true;
    unit.inputs.data = TRUE;
    return bitOf(q);
  }

  /** For steps that no ring can count: a flag that starts in cycle 0 and goes round a loop of registers. */
  private token(): Wire {
    const { builder } = this;
    const [bit] = builder.once('token', () => {
      const { unit, q } = builder.delay('flag', this.interval);
      const token = or(builder, bitOf(inverted(flagOf(builder, this.since(1)))), bitOf(q));
      // The gate's own output is the token's opposite, and delays must start without one.
      const upright = builder.repeated(flagOf(builder, token));
      unit.inputs.data = upright;
      return bitsOf(upright);
    });
    return flagOf(builder, bit) as Wire;
  }
}
