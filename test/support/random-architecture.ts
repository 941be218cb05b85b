/** Seeded architectures with added operations and other depths, and kernels that give them work. */
import { loadArchitecture, type Architecture } from '../../contexts/index.js';
import { PRESETS, range } from '../../fabric/index.js';
import { Random } from './random-source.js';

/** Each is also an expression of the language. */
export const BEHAVIOURS = {
  xor: 'a ^ b',
  xnor: '~(a ^ b)',
  and_not: 'a & ~b',
  nand: '~(a & b)',
  min: 'min(a, b)',
  max: 'max(a, b)',
  distance: 'abs(a - b)',
  add_sat: 'sat<u8>(a + b)',
  sub_sat: 'clamp(a - b, -128, 127)',
  average: 'round<1>(a + b)',
  popcount: 'sum([for n in 0..8: bit(a, n)])',
  reverse: 'sum([for n in 0..=7: bit(b, n) << 7 - n])',
  xtime: 'wrap<u8>(a << 1) ^ (bit(a, 7) ? 0x1b : 0)',
  rotate: 'bits(a, 0, 8) << (b & 7) | bits(a, 0, 8) >> 8 - (b & 7)',
  same: 'a == b',
  scale: 'a * b / 256',
};

/** An expression on `a` and `b` that may hold any operator, and stays within a behaviour's limits. */
export function randomBehaviour(random: Random, depth = 3): string {
  const leaf = () => random.pick(['a', 'b', 'a', 'b', `${random.below(300)}`]);
  const value = (left: number): string => {
    if (left === 0) return leaf();
    const [x, y] = [value(left - 1), value(random.below(left))];
    const test = `${x} ${random.pick(['<', '<=', '>', '>=', '==', '!='])} ${y}`;
    return random.pick([
      `(${x} ${random.pick(['+', '-', '&', '|', '^'])} ${y})`,
      `(${x} ${random.pick(['+', '-', '&', '|', '^'])} ${y})`,
      `${random.pick(['min', 'max'])}(${x}, ${y})`,
      `${random.pick(['-', '~', 'abs', 'wrap<s5>', 'sat<s7>', 'round<2>'])}(${x})`,
      `(wrap<s7>(${x}) * wrap<u6>(${y}))`,
      `(wrap<s9>(${x}) << (${y} & 3))`,
      `(${x} >> (${y} & 15))`,
      `(${x} ${random.pick(['/', '%'])} 8)`,
      `(${test} ${random.pick(['&&', '||'])} !bit(a, 2) ? ${y} : ${leaf()})`,
      `(${test})`,
    ]);
  };
  return `${value(depth)} ${random.pick(['+ a', '^ b', '- b'])}`;
}

export function randomArchitecture(seed: number, base: Architecture = PRESETS.aram): Architecture {
  const random = new Random(seed);
  const known = range(random.below(7)).map(() => random.pick(Object.entries(BEHAVIOURS)));
  const operations = [...known, ['odd', randomBehaviour(random)]].map(([name, behaviour]) => [
    name,
    { behaviour, delay: random.pick([0.9, 1.2, 1.2, 2, 4]) },
  ]);
  const depths = { register: 2 ** (2 + (seed % 7)), memory: 2 ** (4 + random.below(9)) };
  return loadArchitecture({ ...base, name: `random-${seed}`, operations: Object.fromEntries(operations), depths });
}

/** A kernel that holds the architecture's behaviours, and tables, delays and arrays about as long as its cells. */
export function kernelFor({ operations = {}, depths }: Architecture, seed: number) {
  const random = new Random(seed);
  const { register = 16, memory = 256 } = depths ?? {};
  const near = (depth: number) =>
    Math.max(2, Math.floor((depth * random.pick([2, 3, 4, 4, 5, 8])) / 4) - random.below(2));
  const bytes = ['x', 'y', 'byte(w, 1)', 'k', 'x@1'];
  const uses = Object.keys(operations);
  const [declarations, body, outputs]: string[][] = [[], [], []];
  const use = (name: string) => {
    const isWide = /^(xn?or|and_not|nand)$/.test(name) && random.oneIn(2);
    const args = isWide
      ? ['w', random.pick(['w@1', 'y', 'w >> 3'])]
      : [random.pick(bytes), random.pick([...bytes, '77'])];
    return `${name}_of(${random.oneIn(2) ? args : args.reverse()})`;
  };
  for (const name of uses) declarations.push(`fn ${name}_of(a, b) { return ${operations[name].behaviour} }`);
  const table = (length: number) => `[for e in 0..${length}: e * e * ${1 + random.below(99)} % 251][${index(length)}]`;
  const index = (length: number) =>
    `min(bits(w, ${random.pick([0, 0, 3])}, ${Math.ceil(Math.log2(length))}), ${length - 1})`;
  const makers = [
    () => use(random.pick(uses)),
    () => use(random.pick(uses)),
    () => use(random.pick(uses)),
    () => table(near(random.pick([register, memory]))),
    () => `delay(${random.pick(bytes)}, ${near(register)}${random.pick(['', ', when: x > 40', ', initial: 5'])})`,
    () => `(x == ${random.pick([0, 7, 100, 254])} || i % ${random.pick([3, 8, 16])} == 1 ? y : 3)`,
    () => {
      const [name, isShared] = [`store${body.length}`, random.oneIn(2)];
      const length = near(isShared ? memory : register);
      if (isShared) declarations.push(`buffer ${name}: u8[${length}] = [for e in 0..${length}: e * 7 % 255]`);
      else body.push(`state ${name}: u8[${length}] = [for e in 0..${length}: e * 5 % 255]`);
      body.push(`${isShared ? '' : 'next '}${name}[${index(length)}] = x`);
      return `${name}[${index(length)}]`;
    },
  ];
  for (const at of range(4)) {
    const [value, type] = [random.pick(makers)(), random.pick(['u8', 'u8', 's8', 's9', 'u16', 's20'])];
    body.push(`let v${at} = wrap<${type}>(${value})`, `emit z${at} = v${at}`);
    outputs.push(`out z${at}: ${type}`);
    if (type.endsWith('8')) bytes.push(`v${at}`);
  }
  const steps = 2 * register + 40;
  const ports = ['in x: u8', 'in y: s8', 'in w: u16', 'param k: u8', ...outputs];
  const items = (bits: number, signed: boolean) => range(steps).map(() => random.value({ bits, signed }));
  return {
    source: `${declarations.join('\n')}\nkernel random(${ports}) { loop i in 0..${steps} {\n${body.join('\n')}\n} }`,
    params: { k: random.value({ bits: 8, signed: false }) },
    inputs: { x: items(8, false), y: items(8, true), w: items(16, false) },
  };
}
