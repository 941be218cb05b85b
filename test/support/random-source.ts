/** Random expressions of the language, each with its value worked out on plain BigInts. */

/** A seeded generator (mulberry32). */
export class Random {
  constructor(private state: number) {}

  /** From 0 to `count - 1`. */
  below(count: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * count);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A value of the type, often at or near an end of it. */
  value(type: IntegerType): bigint {
    const { lo, hi } = boundsOf(type);
    const words = [0, 1].map(() => BigInt(this.below(2 ** 32)));
    const uniform = (words[0] << 32n) | words[1];
    return wrap(this.oneIn(3) ? this.pick([lo, lo + 1n, hi, hi - 1n, -1n, 0n, 1n]) : uniform, type);
  }
}

export interface IntegerType {
  readonly bits: number;
  readonly signed: boolean;
}

export const WIDTHS = [1, 7, 8, 9, 16, 17, 32, 64];

export function nameOf({ bits, signed }: IntegerType): string {
  return `${signed ? 's' : 'u'}${bits}`;
}

export function boundsOf({ bits, signed }: IntegerType): { lo: bigint; hi: bigint } {
  const size = 1n << BigInt(bits);
  return signed ? { lo: -size / 2n, hi: size / 2n - 1n } : { lo: 0n, hi: size - 1n };
}

export function wrap(value: bigint, { bits, signed }: IntegerType): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export function saturate(value: bigint, type: IntegerType): bigint {
  const { lo, hi } = boundsOf(type);
  return value < lo ? lo : value > hi ? hi : value;
}

export function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - BigInt(a % b !== 0n && a < 0n !== b < 0n);
}

/** The value of each name in one step. */
export type Values = Map<string, bigint>;

export interface Formula {
  readonly text: string;
  /** About how many bits its values need. */
  readonly bits: number;
  evaluate(values: Values): bigint;
}

export function named(name: string, bits: number): Formula {
  return { text: name, bits, evaluate: (values) => values.get(name)! };
}

export function literal(value: bigint): Formula {
  return { text: value < 0n ? `(${value})` : `${value}`, bits: value.toString(2).length, evaluate: () => value };
}

type Binary = (a: bigint, b: bigint) => bigint;

const COMPARISONS: Record<string, (a: bigint, b: bigint) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

/** Makes formulas over `operands`, and keeps a rough count of the cells that they take. */
export class FormulaMaker {
  readonly operands: Formula[] = [];
  cells = 0;

  constructor(private readonly random: Random) {}

  type(): IntegerType {
    const bits = this.random.pick(this.random.oneIn(5) ? WIDTHS : WIDTHS.slice(0, 6));
    return { bits, signed: this.random.oneIn(2) };
  }

  /** A formula of several others. `weight` is its cost in cells for each byte. */
  combine(
    text: string,
    bits: number,
    args: readonly Formula[],
    compute: (...args: bigint[]) => bigint,
    weight = 1,
  ): Formula {
    this.cells += weight * Math.ceil(bits / 8);
    return { text, bits, evaluate: (values) => compute(...args.map((arg) => arg.evaluate(values))) };
  }

  /** Recent names are likelier, so that formulas build on each other. */
  operand(): Formula {
    return this.random.pick(this.random.oneIn(2) ? this.operands.slice(-3) : this.operands);
  }

  wrapped(x: Formula, type: IntegerType): Formula {
    return this.combine(`wrap<${nameOf(type)}>(${x.text})`, type.bits, [x], (a) => wrap(a, type), 0.3);
  }

  narrowed(x: Formula, type: IntegerType): Formula {
    if (!this.random.oneIn(3)) return this.wrapped(x, type);
    return this.combine(
      `sat<${nameOf(type)}>(${x.text})`,
      type.bits,
      [x],
      (a) => saturate(a, type),
      x.bits / type.bits + 2,
    );
  }

  condition(): Formula {
    const { random } = this;
    const x = this.operand();
    if (random.oneIn(3)) {
      const n = BigInt(random.below(x.bits));
      return this.combine(`bit(${x.text}, ${n})`, 1, [x], (a) => (a >> n) & 1n);
    }
    if (random.oneIn(4)) {
      const [a, b] = [this.condition(), this.condition()];
      const [operator, compute] = random.pick<[string, Binary]>([
        ['&&', (p, q) => p & q],
        ['||', (p, q) => p | q],
        ['&& !', (p, q) => p & (q ^ 1n)],
        ['^', (p, q) => p ^ q],
      ]);
      return this.combine(`(${a.text} ${operator} ${b.text})`, 1, [a, b], compute);
    }
    const y = random.oneIn(2)
      ? this.operand()
      : literal(random.value({ bits: Math.min(x.bits, 64), signed: random.oneIn(3) }));
    const [operator, compare] = random.pick(Object.entries(COMPARISONS));
    return this.combine(
      `(${x.text} ${operator} ${y.text})`,
      1,
      [x, y],
      (a, b) => BigInt(compare(a, b)),
      Math.max(x.bits, y.bits) / 5,
    );
  }

  /** One operation on names and constants. Operands of the costly ones are narrowed first. */
  operation(): Formula {
    const { random } = this;
    const x = this.operand();
    const y = random.oneIn(4) ? literal(random.value(this.type())) : this.operand();
    const widest = Math.max(x.bits, y.bits);
    const atMost = (bits: number, z: Formula): Formula =>
      z.bits <= bits ? z : this.wrapped(z, { bits, signed: random.oneIn(2) });
    const infix = (a: Formula, operator: string, b: Formula, bits: number, compute: Binary, weight = 1): Formula =>
      this.combine(`(${a.text} ${operator} ${b.text})`, bits, [a, b], compute, weight);
    const amount = (): Formula =>
      random.oneIn(4) ? this.wrapped(y, { bits: 2, signed: false }) : literal(BigInt(random.below(12)));
    const divisor = literal(random.pick([2n, 3n, 7n, 8n, 10n, -3n]));
    const n = BigInt(random.below(10));
    return random.pick<() => Formula>([
      () => infix(x, '+', y, widest + 1, (a, b) => a + b),
      () => infix(x, '-', y, widest + 1, (a, b) => a - b),
      () => infix(atMost(17, x), '*', atMost(9, y), Math.min(x.bits, 17) + Math.min(y.bits, 9), (a, b) => a * b, 3),
      () => infix(x, '&', y, widest, (a, b) => a & b),
      () => infix(x, '|', y, widest, (a, b) => a | b),
      () => infix(x, '^', y, widest, (a, b) => a ^ b, 3),
      () => infix(atMost(32, x), '<<', amount(), Math.min(x.bits, 32) + 8, (a, b) => a << b, 2),
      () => infix(x, '>>', amount(), x.bits, (a, b) => a >> b, 2),
      () => infix(atMost(9, x), '/', divisor, 9, floorDivide, 5),
      () => infix(atMost(9, x), '%', divisor, 5, (a, b) => a - b * floorDivide(a, b), 12),
      () => this.combine(`(-${x.text})`, x.bits + 1, [x], (a) => -a),
      () => this.combine(`(~${x.text})`, x.bits + 1, [x], (a) => ~a),
      () => this.combine(`abs(${x.text})`, x.bits, [x], (a) => (a < 0n ? -a : a)),
      () => this.combine(`min(${x.text}, ${y.text})`, widest, [x, y], (a, b) => (a < b ? a : b), 2),
      () => this.combine(`max(${x.text}, ${y.text})`, widest, [x, y], (a, b) => (a > b ? a : b), 2),
      () =>
        this.combine(`clamp(${x.text}, -5, 200)`, 9, [x], (a) => (a < -5n ? -5n : a > 200n ? 200n : a), x.bits / 8 + 2),
      () => this.combine(`round<${n}>(${x.text})`, x.bits, [x], (a) => floorDivide(2n * a + (1n << n), 2n << n), 2),
      () => this.combine(`bits(${x.text}, ${n}, 5)`, 5, [x], (a) => (a >> n) & 31n),
      () => this.narrowed(x, this.type()),
      () => this.condition(),
      () => this.selection(x, y),
      () =>
        this.selection(
          infix(x, '+', y, widest + 1, (a, b) => a + b),
          infix(x, '-', y, widest + 1, (a, b) => a - b, 0),
        ),
    ])();
  }

  selection(x: Formula, y: Formula): Formula {
    const c = this.condition();
    return this.combine(`(${c.text} ? ${x.text} : ${y.text})`, Math.max(x.bits, y.bits), [c, x, y], (s, a, b) =>
      s ? a : b,
    );
  }
}
