// Seeded kernels in the shapes that the rewrites look for, and a check of every rewrite that they propose.
import { deepStrictEqual, ok } from 'node:assert';
import { openLibrary } from '../../contexts/compiler/library.js';
import { createBufferStorage, elaborateProgram, interpretKernel, packItems } from '../../frontend/index.js';
import type { Kernel } from '../../frontend/index.js';
import { mapKernel } from '../../mapper/index.js';
import type { Pass } from '../../mapper/rewrite/judge.js';
import { rebuild } from '../../mapper/rewrite/rebuild.js';
import { REWRITES } from '../../mapper/rewrite/rewrite.js';
import { unrolled } from '../../mapper/rewrite/unroll.js';
import { Random } from '../support/random-source.js';
import { ARAM, type Data } from './helpers.js';
import { runNetlist } from './netlist-runner.js';

const INPUTS = { a: 'u8', b: 's8', c: 'u16', d: 's16', e: 'u4' };
const NAMES = Object.keys(INPUTS);

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function condition(r: Random) {
  return r.pick([
    `bit(${r.pick(NAMES)}, ${r.below(4)})`,
    `${r.pick(NAMES)} < ${r.pick(NAMES)}`,
    'i % 4 == 1',
    'a > 99',
  ]);
}

/** Each gives the statements of a loop's body, which end by naming `v`. */
export const FAMILIES: Record<string, (r: Random) => string> = {
  unroll(r) {
    const step = r.pick([
      's >> 1 ^ (bit(s, 0) ? 0xa001 : 0)',
      's + bit(a, j & 7) + t',
      's@1 + j',
      'j == 1 ? b : s - t',
    ]);
    return `state s: u16 = ${r.pick(['c', '77'])} state t: u8 = 1 next s = wrap<u16>(${step})
      next t = wrap<u8>(t + s) when ${r.pick(['j == 0', 'bit(s, 2)', 'true'])} let v = next s + t`;
  },
  preload(r) {
    const stride = r.pick([1, 1, 2, -1]);
    const access = r.pick([
      (offset: string) => `load<${Math.abs(stride)}>(p + 40 * i + ${offset})`,
      (offset: string) => `held[wrap<u6>(i + ${offset})]`,
    ]);
    const sliding = times(1 + r.below(4), () => access(`${stride} * j + ${r.below(5)}`));
    const fixed = times(r.below(3), () =>
      r.pick([access('n'), access('7'), '(j == 0 ? load<3>(c & 255, when: j == 0) : 0)']),
    );
    return `state z: u8 = 3 let v = z + a@2 + ${[...sliding, ...fixed].map((each, at) => `${at + 1} * ${each}`).join(' + ')}
      next z = wrap<u8>(v) when bit(a, 0) store<1>(4000 + j, z) ${r.pick(['', '', 'until z > 240'])}`;
  },
  neighbours(r) {
    const loads = times(2 + r.below(3), (at) => `${at + 1} * load<${1 + r.below(2)}>(a + ${r.below(5)})`);
    const store = () =>
      `store<${1 + r.below(2)}>(4000 + ${r.pick(['4 * j', '4 * j', 'e'])} + ${r.below(4)}, ${r.pick(['a', 'b'])})`;
    return `${times(2 + r.below(3), store).join(' ')} let v = ${loads.join(' + ')}`;
  },
  idioms(r) {
    const [x, lo, hi] = [r.pick(['d', 'b + d', 'c - a']), -r.below(200), r.below(300)];
    const [near, far, divisor] = [lo + r.below(3) - 1, hi + r.below(3) - 1, 100 + r.below(200)];
    return `let x = ${x} let v = ${r.pick([
      `x < ${near} ? ${lo} : x > ${far} ? ${hi} : x`,
      `x >= ${far} ? ${hi} : x <= ${near} ? ${lo} : x`,
      `max(x < ${far} ? x : ${hi}, ${lo})`,
      `min(a, b) + (b < a) + max(b, a)`,
      `(a + e) % ${divisor} + (a + 300) / ${divisor}`,
      `round<${1 + r.below(8)}>(x) ${r.pick(['+', '-'])} ${hi}`,
      `(i == 0 ? a : b) + (i > 0) + (j == 0)`,
    ])}`;
  },
  linearBits(r) {
    const [bits, taps] = [r.pick([8, 12, 16, 32]), r.below(250) + 1];
    const step = r.pick([
      `s >> 1 ^ (bit(s, 0) ? ${taps * 2 ** (bits - 8)} : 0)`,
      `bit(s, ${bits - 1}) ? s << 1 ^ ${taps} : s << 1`,
      `s << 1 | bit(s, 2) ^ bit(s, ${bits - 1}) ^ 1`,
    ]);
    const moved = times(8, (at) => `(bit(${r.pick(['b', 'd', 'd'])}, ${r.below(12)}) << ${at})`).join(' + ');
    return r.pick([
      `state z: u${bits} = ${taps} var s = wrap<u${bits}>(z ^ ${r.pick(NAMES)})
       for k in 0..${4 + r.below(5)} { s = wrap<u${bits}>(${step}) } next z = s let v = s`,
      `let v = wrap<${r.pick(['u8', 's8'])}>(${moved})`,
      `var v = 0 for k in 0..16 { v = v ^ bit(d, k) ^ bit(a, k) }`,
    ]);
  },
  bitwise(r) {
    const words = times(3, () => r.pick(NAMES));
    const tree = (depth: number): string =>
      depth === 0
        ? r.pick(['', '', '~']) + r.pick(words)
        : `(${tree(depth - 1)} ${r.pick(['&', '|', '^'])} ${tree(r.below(depth))})`;
    return `let v = ${tree(3)}`;
  },
  flagFunctions(r) {
    const steps = ['v + 300', 'v - (v >> 1)', 'v * 3', '77 - v', 'v << (v & 1)'];
    const stage = () => `v = ${condition(r)} ? ${r.pick(steps)} : ${r.pick(steps)}`;
    return `var v = ${r.below(999)} ${times(3 + r.below(3), stage).join(' ')}`;
  },
  bitWalks(r) {
    const bit = `bit(${r.pick(['a', 'b', 'c', 'd'])}, ${r.pick(['k', '15 - k', '9 - k', 'k + 5'])})`;
    const stage = r.pick([`let t = 2 * v + ${bit} v = wrap<u8>(t >= a ? t - a : t)`, `v = ${bit} ? v + b : v >> 1`]);
    return `var v = e for k in 0..10 { ${stage} }`;
  },
  selections(r) {
    const [x, y, z] = times(3, () => r.pick(NAMES));
    const arms = r.pick([
      [x, `${x} + ${y}`, `${x} - ${y}`, `${y} - ${x}`, `${z} + ${x}`, `${x} - 7`, `-${y}`, '5', `${x} + ${y} + ${z}`],
      [`${x} * ${y}`, `${x} * ${z}`, `${y} * 93`],
      [`${x} << 1`, `${x} << 3`, `${y} << 2`],
      ['held[e]', 'held[a & 31]', 'held[j & 7]'],
      ['load<2>(a)', 'load<2>(a + e)', 'load<2>(j)'],
      [`sat<s8>(${x} + ${y})`, `sat<s8>(${x} - ${y})`, `sat<u4>(${z} * 3)`],
    ]);
    const tree = (depth: number): string =>
      depth === 0 ? r.pick(arms) : `(${condition(r)} ? ${tree(depth - 1)} : ${tree(r.below(depth))})`;
    return r.oneIn(6) ? `var v = a for k in 2..12 { if bit(d, k) { v = k } }` : `let v = ${tree(1 + r.below(3))}`;
  },
  addresses(r) {
    const address = (base: string) =>
      [
        base,
        ...['i', 'j', 'n'].filter(() => !r.oneIn(3)).map((index) => `${r.pick([1, 2, 4, 20, -1, -3])} * ${index}`),
      ].join(' + ');
    const from = address(r.pick(['p', 'p', '300', '(p & ~63)', 'p + a']));
    return `store<2>(${address('p + 3000')}, c) let v = load<1>(${from}) + load<2>(${from} + ${r.below(9)}) + j * p`;
  },
  sums(r) {
    const factors = times(3, () => r.pick([1, 1, 2, 3, 4, 7, 10, 93, 256, 1014]));
    const names = times(2, () => r.pick([...NAMES, 'z', '(a - 16)']));
    const addend = () =>
      r.pick([`${r.pick(names)}@${r.below(4)}`, r.pick(names), r.pick(names), `bit(d, ${r.below(16)})`, 'p', '5']);
    const sum = () =>
      times(3 + r.below(6), () => `${r.pick(['+', '+', '-'])} ${r.pick(factors)} * ${addend()}`).join(' ');
    const type = r.pick(['u8', 's12', 's32']);
    return `state z: ${type} = 0 next z = wrap<${type}>(wrap<s16>(0 ${sum()}) + a) let v = 0 ${sum()}`;
  },
  smallFunctions(r) {
    const x = r.pick(['a', 'b', '(b >> 4)', 'bits(d, 5, 6)', '(d >> 9)', '(c & 0xf0)']);
    const steps = [
      'v * x',
      'v > 50 ? v - x : v ^ 77',
      'v / 3 + x',
      'v << (x & 3)',
      'min(v, x * 2) + [5, 9, 2][abs(x) % 3]',
    ];
    return `let x = ${x} var v = x ${times(5, () => `v = wrap<s8>(${r.pick(steps)})`).join(' ')}`;
  },
};

export interface FamilyKernel extends Required<Data> {
  readonly source: string;
}

export function familyKernel(family: string, seed: number): FamilyKernel {
  const r = new Random(seed);
  const ports = Object.entries(INPUTS).map(([name, type]) => `in ${name}: ${type}`);
  const [inner, middle] = [r.pick([3, 17, 20, 'm']), r.pick([1, 2, 3, 'm / 8'])];
  // Only a short loop that acts in its last iteration can be unrolled.
  const [count, last] = family === 'unroll' ? [2 + (seed % 7), ` when j == ${1 + (seed % 7)}`] : [inner, ''];
  const takes =
    last &&
    NAMES.slice(0, 4)
      .map((name) => `take ${name}${last}`)
      .join(' ');
  const source = `buffer held: s16[64] = [for k in 0..64: k * 997 % 30000 - 9000]
    kernel k(${ports.slice(0, 4)}, out y: s32, param p: u24, param m: 16..24) {
      loop n in 0..${middle === 1 ? 1 : 2} { loop i in 0..${middle} { loop j in 0..${count} {
        let e = bits(c, 3, 4)
        ${FAMILIES[family](r)}
        emit y = wrap<s32>(v)${last} ${takes}
      } } }
    }`;
  const values = (type: string) => times(130, () => r.value({ bits: Number(type.slice(1)), signed: type[0] === 's' }));
  return {
    source,
    params: { p: BigInt(200 + r.below(100)), m: BigInt(16 + r.below(8)) },
    inputs: Object.fromEntries(
      Object.entries(INPUTS)
        .slice(0, 4)
        .map(([name, type]) => [name, values(type)]),
    ),
    memory: Uint8Array.from(times(8192, () => r.below(256))),
  };
}

function inputsOf(kernel: Kernel, data: FamilyKernel) {
  const itemsOf = (name: string) => data.inputs[name].map((item) => [item]);
  return Object.fromEntries(kernel.inputs.map((stream) => [stream.name, packItems(stream, itemsOf(stream.name))]));
}

/** All that a launch leaves. It throws if a node leaves its range. */
function outcomeOf(given: Kernel, data: FamilyKernel) {
  // The interpreter starts no delay at a parameter plus a constant, so the parameters become constants.
  const fixed = given.nodes.flatMap((node, id) =>
    node.op === 'param' ? [[id, () => data.params[given.params[node.index].name]] as const] : [],
  );
  const kernel = rebuild(given, new Map(fixed));
  const memory = data.memory.slice();
  const buffers = Object.fromEntries(kernel.buffers.map((buffer) => [buffer.name, createBufferStorage(buffer)]));
  const inputs = inputsOf(kernel, data);
  const trace = (_step: number, _named: unknown, values: readonly bigint[]) =>
    kernel.nodes.forEach(({ range, op }, id) =>
      ok(range.lo <= values[id] && values[id] <= range.hi, `${op} ${id} left its range`),
    );
  const { outputs, results, taken } = interpretKernel(kernel).launch({
    params: data.params,
    inputs,
    buffers,
    memory,
    trace,
  });
  return { outputs, results, taken, buffers, memory };
}

const unroll: Pass = (kernel, judge) => judge.better(kernel, () => unrolled(kernel) ?? kernel);

/** Takes every rewrite, cheaper or not. Gives the last kernel, and the passes that proposed anything. */
export function checkRewrites(data: FamilyKernel) {
  const readSource = (name: string) => ({ name, text: data.source });
  const [source] = elaborateProgram('test.ara', { library: openLibrary().macrocells, readSource }).kernels;
  const expected = outcomeOf(source, data);
  const active = new Set<string>();
  let kernel = source;
  for (const [name, pass] of Object.entries({ unroll, ...REWRITES })) {
    kernel = pass(kernel, {
      better(current, candidate) {
        const other = candidate();
        if (other === current) return current;
        deepStrictEqual(outcomeOf(other, data), expected, `${name} changed the meaning of\n${data.source}`);
        active.add(name);
        return other;
      },
    });
  }
  return { kernel, expected, active };
}

/** The same, and the cells of the last kernel must do what the source does too. */
export function checkRewrittenCells(data: FamilyKernel) {
  const { kernel, expected } = checkRewrites(data);
  const architecture = { ...ARAM, repeats: { ...ARAM.repeats, x: 12, y: 12 } };
  const netlist = mapKernel(kernel, { architecture, clockMHz: 80, macrocells: openLibrary().macrocells });
  const memory = data.memory.slice();
  const { outputs } = runNetlist(kernel, netlist, { params: data.params, inputs: inputsOf(kernel, data), memory });
  deepStrictEqual({ outputs, memory }, { outputs: expected.outputs, memory: expected.memory }, data.source);
}
