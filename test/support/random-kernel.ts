/** Seeded random kernels with inputs for them, and with the outputs that a plain BigInt model of the source gives. */
import {
  FormulaMaker,
  literal,
  named,
  nameOf,
  Random,
  type Formula,
  type IntegerType,
  type Values,
} from './random-source.js';

const FEATURES = ['state', 'delay', 'table', 'buffer', 'array', 'memory', 'conditions', 'loops'] as const;
export type Feature = (typeof FEATURES)[number];

export interface RandomKernelOptions {
  /** About how many basic cells to spend before the outputs. The default is 20. */
  readonly size?: number;
  /** What the kernel may use besides arithmetic in one counted loop. The default is everything. */
  readonly features?: readonly Feature[];
}

export interface RandomKernel {
  /** One kernel, named `random`, whose streams all hold plain integers. */
  readonly source: string;
  readonly params: Record<string, bigint>;
  readonly inputs: Record<string, bigint[]>;
  /** External memory from address 0. The kernel loads from the first 512 bytes and stores to the rest. */
  readonly memory: Uint8Array;
  /** After one launch, with shared buffers in their initial state. */
  readonly expected: {
    readonly outputs: Record<string, bigint[]>;
    readonly results: Record<string, bigint>;
    readonly memory: Uint8Array;
    readonly steps: number;
  };
}

export function randomKernel(seed: number, options: RandomKernelOptions = {}): RandomKernel {
  return new KernelMaker(new Random(seed), options.features ?? FEATURES).make(options.size ?? 20);
}

const MEMORY_BYTES = 1024;
const U = (bits: number): IntegerType => ({ bits, signed: false });

/** Writes the source and the model side by side. The model of a step is `computes`, and then `commits`. */
class KernelMaker {
  private readonly formulas: FormulaMaker;
  private readonly declarations: string[] = [];
  private readonly ports: string[] = [];
  private readonly prologue: string[] = [];
  private readonly body: string[] = [];
  private readonly values: Values = new Map();
  private readonly computes: (() => void)[] = [];
  /** Each reads the step's values, and gives what to change when the step ends. */
  private readonly commits: (() => (() => void) | undefined)[] = [];
  /** Statements that are written last, so that they can use any name. */
  private readonly closers: (() => void)[] = [];
  private readonly params: Record<string, bigint> = {};
  private readonly inputs: Record<string, bigint[]> = {};
  private readonly outputs: Record<string, bigint[]> = {};
  private readonly results: Record<string, bigint> = {};
  private readonly memory: Uint8Array;
  private names = 0;

  constructor(
    private readonly random: Random,
    private readonly features: readonly Feature[],
  ) {
    this.formulas = new FormulaMaker(random);
    this.memory = Uint8Array.from({ length: MEMORY_BYTES }, () => random.below(256));
  }

  make(size: number): RandomKernel {
    const { random, formulas } = this;
    const counts = this.uses('loops', 2) ? [1 + random.below(5), 1 + random.below(7)] : [8 + random.below(25)];
    const headers = counts.map((count, depth) => this.loopHeader(count, depth));
    for (let count = 1 + random.below(2); count > 0; count--) this.addInput();
    if (random.oneIn(2)) formulas.operands.push(this.addParam(formulas.type()));
    const extras = { table: this.addTable, buffer: this.addBuffer, array: this.addArray, memory: this.addMemory };
    const pending = Object.entries(extras).filter(([feature]) => this.uses(feature as Feature, 5));
    while (formulas.cells < size || pending.length > 0) {
      if (this.uses('state', 6)) this.addState(counts.length);
      else if (this.uses('delay', 6)) this.addDelay();
      else if (pending.length > 0 && random.oneIn(3)) pending.pop()![1].call(this);
      else this.define(formulas.operation());
    }
    this.addOutput(formulas.operands.at(-1)!);
    if (random.oneIn(2)) this.addOutput(formulas.operand());
    if (random.oneIn(3)) this.addResult();
    this.closers.forEach((close) => close());
    const until = this.uses('loops', 4) ? formulas.condition() : undefined;
    if (until) this.body.push(`until ${until.text}`);

    const memory = this.memory.slice();
    const steps = this.simulate(counts, until);
    const expected = { outputs: this.outputs, results: this.results, memory: this.memory, steps };
    return { source: this.source(headers), params: this.params, inputs: this.inputs, memory, expected };
  }

  private source(headers: readonly string[]): string {
    const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
    const nest = headers.reduceRight((inner, header) => [`${header} {`, ...indent(inner), '}'], this.body);
    const kernel = [`kernel random(${this.ports.join(', ')}) {`, ...indent([...this.prologue, ...nest]), '}'];
    return [...this.declarations, ...kernel, ''].join('\n');
  }

  private simulate(counts: readonly number[], until?: Formula): number {
    const [outer, inner] = counts.length > 1 ? counts : [1, counts[0]];
    let steps = 0;
    for (let y = 0; y < outer; y++) {
      for (let x = 0, stop = false; x < inner && !stop; x++, steps++) {
        this.values.set('i0', BigInt(y)).set(`i${counts.length - 1}`, BigInt(x));
        this.computes.forEach((compute) => compute());
        stop = until?.evaluate(this.values) === 1n;
        this.commits.map((commit) => commit()).forEach((change) => change?.());
      }
    }
    return steps;
  }

  private uses(feature: Feature, oneIn: number): boolean {
    return this.features.includes(feature) && this.random.oneIn(oneIn);
  }

  private fresh(prefix: string): string {
    return `${prefix}${this.names++}_`;
  }

  private define(formula: Formula): void {
    const name = this.fresh('v');
    this.body.push(`let ${name} = ${formula.text}`);
    this.introduce(name, formula.bits, () => formula.evaluate(this.values));
  }

  private introduce(name: string, bits: number, compute: () => bigint): void {
    this.computes.push(() => this.values.set(name, compute()));
    this.formulas.operands.push(named(name, bits));
  }

  /** A statement with a `when` or an `if` around it, or with neither, which acts on the values of `args`. */
  private effect(text: string, args: readonly Formula[], change: (...args: bigint[]) => void): void {
    const when = this.uses('conditions', 2) ? this.formulas.condition() : undefined;
    this.body.push(!when ? text : this.random.oneIn(3) ? `if ${when.text} { ${text} }` : `${text} when ${when.text}`);
    this.onCommit(args, change, when);
  }

  private onCommit(args: readonly Formula[], change: (...args: bigint[]) => void, when: Formula = literal(1n)): void {
    this.commits.push(() => {
      const values = args.map((arg) => arg.evaluate(this.values));
      return when.evaluate(this.values) === 1n ? () => change(...values) : undefined;
    });
  }

  private loopHeader(count: number, depth: number): string {
    this.formulas.operands.push(named(`i${depth}`, 5));
    return `loop i${depth} in 0..${this.uses('loops', 3) ? this.addParam(U(6), BigInt(count)).text : count}`;
  }

  private addParam(type: IntegerType, value = this.random.value(type)): Formula {
    const name = this.fresh('p');
    this.ports.push(`param ${name}: ${nameOf(type)}`);
    this.values.set(name, (this.params[name] = value));
    return named(name, type.bits);
  }

  private addInput(): void {
    const [name, type] = [this.fresh('x'), this.formulas.type()];
    const items = (this.inputs[name] = Array.from({ length: 10 + this.random.below(30) }, () =>
      this.random.value(type),
    ));
    let position = 0;
    this.ports.push(`in ${name}: ${nameOf(type)}`);
    this.introduce(name, type.bits, () => items[position] ?? 0n);
    this.closers.push(() => this.effect(`take ${name}`, [], () => position++));
  }

  private addOutput(formula: Formula): void {
    const [name, type] = [this.fresh('y'), this.formulas.type()];
    const value = this.formulas.narrowed(formula, type);
    this.outputs[name] = [];
    this.ports.push(`out ${name}: ${nameOf(type)}`);
    this.effect(`emit ${name} = ${value.text}`, [value], (item) => this.outputs[name].push(item));
  }

  private addResult(): void {
    const [name, type] = [this.fresh('r'), this.formulas.type()];
    const value = this.formulas.narrowed(this.formulas.operand(), type);
    this.ports.push(`result ${name}: ${nameOf(type)}`);
    this.body.push(`result ${name} = ${value.text}`);
    this.onCommit([value], (last) => (this.results[name] = last));
  }

  /** Declared before the loops, or in the innermost, where it starts afresh. */
  private addState(depth: number): void {
    const { formulas, random } = this;
    const [name, type] = [this.fresh('s'), formulas.type()];
    const initial = random.oneIn(4) ? this.addParam(type) : literal(random.value(type));
    const restarts = random.oneIn(2);
    let held = initial.evaluate(this.values);
    (restarts ? this.body : this.prologue).push(`state ${name}: ${nameOf(type)} = ${initial.text}`);
    this.introduce(name, type.bits, () => {
      if (restarts && this.values.get(`i${depth - 1}`) === 0n) held = initial.evaluate(this.values);
      return held;
    });
    formulas.cells += type.bits / 4;
    this.closers.push(() => {
      for (let count = random.oneIn(4) ? 2 : 1; count > 0; count--) {
        const [self, x] = [named(name, type.bits), formulas.operand()];
        const sum = formulas.combine(`${name} + ${x.text}`, x.bits + 1, [self, x], (a, b) => a + b);
        const value = formulas.wrapped(random.oneIn(2) ? sum : x, type);
        this.effect(`next ${name} = ${value.text}`, [value], (next) => (held = next));
      }
    });
  }

  private addDelay(): void {
    const { formulas, random } = this;
    const [x, steps] = [formulas.operand(), random.pick([1, 1, 1, 2, 3, 5, 18])];
    const when = this.uses('conditions', 3) ? formulas.condition() : undefined;
    const initial = when ? random.value(U(7)) : 0n;
    const queue = Array<bigint>(steps).fill(initial);
    const text = when ? `delay(${x.text}, ${steps}, when: ${when.text}, initial: ${initial})` : `${x.text}@${steps}`;
    this.define(formulas.combine(text, x.bits, [], () => queue[0], 0.5));
    this.onCommit([x], (value) => queue.push(value) && queue.shift(), when);
  }

  private entries(type: IntegerType, indexBits: number): { entries: bigint[]; declared: string } {
    const entries = Array.from({ length: 2 ** indexBits }, () => this.random.value(type));
    return { entries, declared: `${nameOf(type)}[${entries.length}]` };
  }

  private read(name: string, entries: readonly bigint[], type: IntegerType, index: Formula): void {
    this.define(this.formulas.combine(`${name}[${index.text}]`, type.bits, [index], (at) => entries[Number(at)]));
  }

  private index(bits: number): Formula {
    return this.formulas.wrapped(this.formulas.operand(), U(bits));
  }

  private entryType(): IntegerType {
    return { bits: this.random.pick([1, 7, 8, 9, 16]), signed: this.random.oneIn(2) };
  }

  private addTable(): void {
    const [name, type, indexBits] = [this.fresh('t'), this.entryType(), this.random.pick([1, 2, 4, 5, 8, 9])];
    const { entries, declared } = this.entries(type, indexBits);
    this.declarations.push(`table ${name}: ${declared} = [${entries.join(', ')}]`);
    this.read(name, entries, type, this.index(indexBits));
  }

  private addBuffer(): void {
    this.addStorage(this.random.pick([3, 6]), '', (text) => this.declarations.push(`buffer ${text}`));
  }

  private addArray(): void {
    this.addStorage(this.random.pick([2, 4]), 'next ', (text) => this.prologue.push(`state ${text}`));
  }

  private addStorage(indexBits: number, keyword: string, declare: (text: string) => void): void {
    const [name, type, index] = [this.fresh('b'), this.entryType(), this.index(indexBits)];
    const { entries, declared } = this.entries(type, indexBits);
    declare(`${name}: ${declared} = [${entries.join(', ')}]`);
    this.read(name, entries, type, index);
    this.closers.push(() => {
      const at = this.random.oneIn(2) ? index : this.index(indexBits);
      const value = this.formulas.wrapped(this.formulas.operand(), type);
      this.effect(
        `${keyword}${name}[${at.text}] = ${value.text}`,
        [at, value],
        (i, entry) => (entries[Number(i)] = entry),
      );
    });
  }

  private addMemory(): void {
    const { formulas, random, memory } = this;
    const [loaded, stored] = [1 + random.below(4), 1 + random.below(4)];
    const from = this.index(8);
    const load = (address: bigint): bigint =>
      memory
        .subarray(Number(address), Number(address) + loaded)
        .reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    this.define(formulas.combine(`load<${loaded}>(${from.text})`, 8 * loaded, [from], load));
    this.closers.push(() => {
      const [to, value] = [this.index(8), formulas.wrapped(formulas.operand(), U(8 * stored))];
      this.effect(`store<${stored}>(512 + ${to.text}, ${value.text})`, [to, value], (offset, word) => {
        for (let i = 0; i < stored; i++) memory[512 + Number(offset) + i] = Number((word >> BigInt(8 * i)) & 255n);
      });
    });
  }
}
