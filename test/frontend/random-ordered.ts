/**
 * Random kernels that run in order, each with a model of its own on BigInts: loops in sequence and inside one another,
 * empty ones, `while`, jumps, returns, arrays, a buffer, states, streams, division and delays of run-time length.
 */
import { openMachine, type EngineName } from '../../contexts/index.js';
import { floorDivide, nameOf, Random, wrap, type IntegerType } from '../support/random-source.js';

/** What a model works on. `waiting` is what lands when the step ends. */
interface World {
  readonly values: Map<string, bigint>;
  readonly lists: Record<string, bigint[]>;
  readonly waiting: (() => void)[];
  readonly emitted: bigint[];
  taken: number;
}

type Jump = 'break' | 'continue' | void;

interface Code<Result> {
  readonly text: string;
  run(world: World): Result;
}

type Formula = Code<bigint>;
type Statement = Code<Jump>;

/** What a piece of code can see. */
interface Names {
  readonly readable: readonly string[];
  readonly variables: readonly { name: string; type: IntegerType }[];
  readonly depth: number;
  readonly canJump: boolean;
  /** Each copy of a `for`'s body would have a delay of its own. */
  readonly isUnrolled?: boolean;
}

const LENGTH = 8;
const U8 = { bits: 8, signed: false };
const LISTS: Record<string, IntegerType> = { host: { bits: 16, signed: true }, local: U8, shared: U8 };

const FIND = `fn find(list, value) {
  loop i in 0..len(list) { if list[i] >= value { return i } }
  return ${LENGTH}
}`;

function endStep(world: World): void {
  for (const land of world.waiting.splice(0)) land();
}

function sequence(statements: readonly Statement[]): Statement {
  return {
    text: statements.map(({ text }) => text).join('\n'),
    run(world) {
      for (const statement of statements) {
        const jump = statement.run(world);
        if (jump) return jump;
      }
      return undefined;
    },
  };
}

const braced = ({ text }: Statement): string => `{\n  ${text.replaceAll('\n', '\n  ')}\n}`;

class Maker {
  private count = 0;

  constructor(
    private readonly random: Random,
    private budget: number,
  ) {}

  formula(names: Names, depth = 2): Formula {
    const { random } = this;
    if (depth === 0) {
      const [name, constant] = [random.pick(names.readable), BigInt(random.below(20))];
      if (random.oneIn(6)) return { text: `${constant}`, run: () => constant };
      if (random.oneIn(8)) return { text: 'x', run: ({ lists, taken }) => lists.x[taken] ?? 0n };
      return { text: name, run: ({ values }) => values.get(name)! };
    }
    const [a, b] = [this.formula(names, random.below(depth)), this.formula(names, random.below(depth))];
    const infix = (operator: string, compute: (a: bigint, b: bigint) => bigint): Formula => ({
      text: `(${a.text} ${operator} ${b.text})`,
      run: (world) => compute(a.run(world), b.run(world)),
    });
    const list = random.pick(Object.keys(LISTS));
    const entry = (): Formula => ({
      text: `${list}[${a.text} & 7]`,
      run: (world) => world.lists[list][Number(a.run(world) & 7n)],
    });
    const division = (): Formula => {
      const [top, divisor] = [
        this.wrapped(a, { bits: 5, signed: true }),
        this.wrapped(b, { bits: 3, signed: random.oneIn(2) }),
      ];
      const isQuotient = random.oneIn(2);
      return {
        text: `(${divisor.text} != 0 ? ${top.text} ${isQuotient ? '/' : '%'} ${divisor.text} : 1)`,
        run(world) {
          const [n, d] = [top.run(world), divisor.run(world)];
          return d === 0n ? 1n : isQuotient ? floorDivide(n, d) : n - d * floorDivide(n, d);
        },
      };
    };
    return random.pick<() => Formula>([
      () => infix('+', (p, q) => p + q),
      () => infix('-', (p, q) => p - q),
      () => infix('&', (p, q) => p & q),
      () => infix('<', (p, q) => BigInt(p < q)),
      entry,
      entry,
      random.oneIn(2) ? division : entry,
    ])();
  }

  condition(names: Names): Formula {
    const [a, b] = [this.formula(names, 1), this.formula(names, 0)];
    return { text: `${a.text} < ${b.text}`, run: (world) => BigInt(a.run(world) < b.run(world)) };
  }

  wrapped(value: Formula, type: IntegerType): Formula {
    return { text: `wrap<${nameOf(type)}>(${value.text})`, run: (world) => wrap(value.run(world), type) };
  }

  /** Statements, and then perhaps a `tail` that sees their names. */
  block(outer: Names, length: number, tail?: (names: Names) => Statement): Statement {
    const statements: Statement[] = [];
    let names = outer;
    for (let left = length; left > 0 && this.budget-- > 0; left--) {
      if (!this.random.oneIn(4)) statements.push(this.statement(names));
      else {
        const [name, type] = [`v${this.count++}`, { bits: this.random.pick([4, 8, 9]), signed: this.random.oneIn(2) }];
        const value = this.random.oneIn(6) ? this.search(names, type) : this.wrapped(this.formula(names), type);
        const declared = this.random.oneIn(2) ? `: ${nameOf(type)}` : '';
        statements.push(this.setting(`var ${name}${declared}`, name, value));
        names = { ...names, readable: [...names.readable, name], variables: [...names.variables, { name, type }] };
      }
    }
    return sequence(tail ? [...statements, tail(names)] : statements);
  }

  private setting(left: string, name: string, value: Formula): Statement {
    return { text: `${left} = ${value.text}`, run: (world) => void world.values.set(name, value.run(world)) };
  }

  private search(names: Names, type: IntegerType): Formula {
    const wanted = this.formula(names, 0);
    const run = (world: World): bigint =>
      BigInt([...world.lists.host, 1n << 99n].findIndex((entry) => entry >= wanted.run(world)));
    return this.wrapped({ text: `find(host, ${wanted.text} + 0)`, run }, type);
  }

  private statement(names: Names): Statement {
    const { random } = this;
    const assign = (): Statement => {
      const { name, type } = random.pick(names.variables);
      return this.setting(name, name, this.wrapped(this.formula(names), type));
    };
    const makers = [
      assign,
      assign,
      () => this.write(names, random.pick(['host', 'local'])),
      () => this.emit(names),
      () => this.choice(names),
    ];
    if (names.depth < 3) makers.push(...[0, 1, 2].map(() => () => this.loop(names)));
    if (names.canJump) makers.push(() => this.jump(names));
    return random.pick(makers)();
  }

  private write(names: Names, list: string): Statement {
    const [index, value] = [this.formula(names, 1), this.wrapped(this.formula(names), LISTS[list])];
    return {
      text: `${list}[${index.text} & 7] = ${value.text}`,
      run(world) {
        const [at, entry] = [Number(index.run(world) & 7n), value.run(world)];
        if (list === 'shared') world.waiting.push(() => (world.lists.shared[at] = entry));
        else world.lists[list][at] = entry;
      },
    };
  }

  private emit(names: Names): Statement {
    const value = this.wrapped(this.formula(names), LISTS.host);
    return { text: `emit y = ${value.text}`, run: (world) => void world.emitted.push(value.run(world)) };
  }

  private choice(names: Names): Statement {
    const [test, yes, no] = [this.condition(names), this.block(names, 2), this.block(names, this.random.below(2))];
    return {
      text: `if ${test.text} ${braced(yes)} else ${braced(no)}`,
      run: (world) => (test.run(world) ? yes : no).run(world),
    };
  }

  private jump(names: Names): Statement {
    const [word, test] = [this.random.pick(['break', 'continue'] as const), this.condition(names)];
    // A condition that may be constant would leave what follows unreachable.
    const text = this.random.oneIn(2) ? `${word} when ${test.text} && n > 0` : `if ${test.text} && n > 0 { ${word} }`;
    return { text, run: (world) => (test.run(world) && world.values.get('n') ? word : undefined) };
  }

  /** What waits for the end of a step stands last in a loop's body, where no further loop can end the step early. */
  private tail(names: Names, state: string): Statement {
    const [when, value] = [this.condition(names), this.wrapped(this.formula(names), U8)];
    const later = (text: string, land: (world: World, value: bigint) => void): Statement => ({
      text: `${text} when ${when.text}`,
      run(world) {
        const known = value.run(world);
        if (when.run(world)) world.waiting.push(() => land(world, known));
      },
    });
    const all = [
      later(`next ${state} = ${value.text}`, ({ values }, known) => values.set(state, known)),
      later('take x', (world) => world.taken++),
      this.write(names, 'shared'),
      this.emit(names),
    ];
    return sequence(all.filter(() => this.random.oneIn(2)));
  }

  /** Moves in every iteration, so it stands first. */
  private delay(names: Names, name: string): Statement {
    const value = this.wrapped(this.formula(names, 0), U8);
    const steps = this.random.pick(['1', '2', 'n', 'n + 1', `${this.random.pick(names.readable)} & 3`]);
    const past: bigint[] = [];
    return this.setting(`let ${name}`, name, {
      text: `delay(${value.text}, ${steps})`,
      run(world) {
        const [term, operator, operand] = steps.split(' ');
        const first = world.values.get(term) ?? BigInt(term);
        past.unshift(value.run(world));
        return past[Number(operator === '&' ? first & 3n : first + BigInt(operand ?? 0))] ?? 0n;
      },
    });
  }

  private loop(outer: Names): Statement {
    const { random } = this;
    const [index, ownState, delayed] = ['i', 'kept', 'd'].map((letter) => `${letter}${this.count++}`);
    const kind = random.pick(['loop', 'loop', 'loop', 'while', 'until', 'for']);
    const [from, to] =
      kind === 'loop' ? [1, 2].map((bits) => this.wrapped(this.formula(outer, 0), { bits, signed: false })) : [];
    const test = this.condition(outer);
    const head: Statement[] = [];
    let names = {
      ...outer,
      readable: [...outer.readable, index],
      depth: outer.depth + 1,
      canJump: true,
      isUnrolled: outer.isUnrolled || kind === 'for',
    };
    if (kind === 'while' || kind === 'until')
      head.push(this.setting(index, index, { text: `${index} + 1`, run: ({ values }) => values.get(index)! + 1n }));
    if (kind === 'until') head.push({ text: `until ${index} == 3`, run: () => {} });
    const hasState = kind !== 'for' && random.oneIn(4);
    if (hasState) {
      const initial = this.wrapped(this.formula(names, 0), U8);
      const start = (world: World): void =>
        void (world.values.has(ownState) || world.values.set(ownState, initial.run(world)));
      head.push({ text: `state ${ownState}: u8 = ${initial.text}`, run: start });
      names = { ...names, readable: [...names.readable, ownState] };
    }
    if (!names.isUnrolled && random.oneIn(6)) {
      head.push(this.delay(names, delayed));
      names = { ...names, readable: [...names.readable, delayed] };
    }
    const tail = kind === 'for' ? undefined : (inner: Names) => this.tail(inner, hasState ? ownState : 's');
    const body = sequence([...head, this.block(names, 1 + random.below(3), tail)]);
    const opening = {
      loop: `loop ${index} in ${from?.text}..${to?.text}`,
      while: `var ${index}: u2 = 0\nwhile ${index} < 3 && ${test.text}`,
      until: `var ${index}: u2 = 0\nloop`,
      for: `for ${index} in 0..2`,
    }[kind];
    return {
      text: `${opening} ${braced(body)}`,
      run(world) {
        const end = to?.run(world) ?? (kind === 'for' ? 2n : 3n);
        world.values.delete(ownState);
        for (let at = from?.run(world) ?? 0n; at < end && (kind !== 'while' || test.run(world)); at++) {
          world.values.set(index, at);
          const jump = body.run(world);
          endStep(world);
          if (jump === 'break') break;
        }
      },
    };
  }
}

export interface OrderedCase {
  readonly source: string;
  readonly params: { readonly n: bigint };
  readonly given: Record<'x' | 'host' | 'shared', bigint[]>;
  readonly expected: Record<'y' | 'host' | 'shared' | 'r', string>;
}

/** A kernel of about `size` statements. */
export function randomOrdered(seed: number, size: number): OrderedCase {
  const random = new Random(seed);
  const listOf = (length: number, type: IntegerType): bigint[] => Array.from({ length }, () => random.value(type));
  const names = { readable: ['n', 's', 'v'], variables: [{ name: 'v', type: U8 }], depth: 0, canJump: false };
  const body = new Maker(random, size).block(names, size);
  const given = { x: listOf(12, U8), host: listOf(LENGTH, LISTS.host), shared: listOf(LENGTH, U8) };
  const params = { n: BigInt(random.below(4)) };
  const lists = { ...structuredClone(given), local: Array<bigint>(LENGTH).fill(3n) };
  const values = new Map([
    ['n', params.n],
    ['s', 1n],
    ['v', 2n],
  ]);
  const world: World = { values, lists, waiting: [], emitted: [], taken: 0 };
  body.run(world);
  const text = `array local: u8[${LENGTH}] = 3\nstate s: u8 = 1\nvar v = 2\ntake x when false\n${body.text}\nresult r = s + v`;
  const ports = `in x: u8, out y: s16, array host: s16[${LENGTH}], param n: u2, result r: u9`;
  return {
    source: `buffer shared: u8[${LENGTH}]\n${FIND}\nkernel random(${ports}) ${braced({ ...body, text })}\n`,
    params,
    given,
    expected: {
      y: `${world.emitted}`,
      host: `${lists.host}`,
      shared: `${lists.shared}`,
      r: `${values.get('s')! + values.get('v')!}`,
    },
  };
}

/** What an engine gives for each thing that a case expects. */
export async function runOrdered(
  { source, params, given }: OrderedCase,
  engine: EngineName,
): Promise<OrderedCase['expected']> {
  const machine = await openMachine({ source }, { engine });
  const [buffer] = machine.buffers;
  machine.array('host').set(given.host);
  buffer?.write(given.shared);
  const { outputs, results } = machine.kernels[0].launch({ params, inputs: { x: given.x } });
  return {
    y: `${outputs.y}`,
    host: `${machine.array('host').read()}`,
    shared: `${buffer?.read() ?? given.shared}`,
    r: `${results.r}`,
  };
}
