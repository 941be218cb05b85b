/** Runs of the kernels in textbook/, each with what a plain model in JavaScript says that it gives. */
import { fileURLToPath } from 'node:url';
import { openMachine, type EngineName, type Item } from '../../contexts/index.js';
import { Random } from '../support/random-source.js';

interface Case {
  /** Streams, buffers and arrays. */
  readonly given?: Record<string, readonly Item[]>;
  readonly params?: Record<string, Item>;
  /** Those, and results. `memory` is 32-bit words from address 0. */
  readonly expected: Record<string, unknown>;
}

const random = new Random(5);
const listOf = <T>(length: number, entry: (index: number) => T): T[] => Array.from({ length }, (_, i) => entry(i));
const numbers = (length: number, lo: number, hi: number): number[] =>
  listOf(length, () => lo + random.below(hi - lo + 1));
const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const sorted = (values: number[]): number[] => values.toSorted((a, b) => a - b);
const codes = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function cheapestPath(costs: number[][]): number[] {
  const moves = [
    [0, 3, 5, 9],
    [4, 0, 2, 6],
    [7, 1, 0, 3],
    [2, 8, 4, 0],
  ];
  const cheapest = <T extends { cost: number }>(all: T[]): T => all.reduce((a, b) => (b.cost < a.cost ? b : a));
  let paths = listOf(4, () => ({ cost: 0, states: [] as number[] }));
  for (const row of costs) {
    paths = row.map((cost, s) =>
      cheapest(paths.map((path, p) => ({ cost: path.cost + moves[p][s] + cost, states: [...path.states, s] }))),
    );
  }
  return cheapest(paths).states;
}

const MAKERS: Record<string, () => Case> = {
  'byte-histogram'(x = numbers(200, 0, 15)) {
    return { given: { x }, expected: { counts: listOf(16, (v) => x.filter((each) => each === v).length) } };
  },
  'binary-search'(entries = sorted(numbers(50, -300, 300)), key = [-999, 999, ...numbers(20, -300, 300)]) {
    return {
      given: { sorted: entries, key },
      expected: { place: key.map((k) => entries.filter((v) => v < k).length) },
    };
  },
  euclid(a = [0, 9, ...numbers(20, 0, 255)], b = [7, 0, ...numbers(20, 0, 255)]) {
    return { given: { a, b }, expected: { g: a.map((each, i) => gcd(each, b[i])) } };
  },
  'bubble-sort': (a = numbers(16, -128, 127)) => ({ given: { a }, expected: { a: sorted(a) } }),
  'run-length': () => ({
    given: { x: [0, 0, 7, 7, 7, 1, 7, 7] },
    expected: {
      runs: [
        [0, 2],
        [7, 3],
        [1, 1],
        [7, 2],
      ].map(([value, count]) => ({ value, count })),
    },
  }),
  'run-length-decode': () => ({
    given: {
      runs: [
        [9, 0],
        [4, 2],
        [5, 0],
        [6, 3],
        [7, 0],
      ].map(([value, count]) => ({ value, count })),
    },
    expected: { y: [4, 4, 6, 6, 6] },
  }),
  'matrix-transpose': (a = numbers(35, -999, 999)) => ({
    given: { a, b: listOf(35, () => 0) },
    params: { rows: 5, columns: 7 },
    expected: { b: listOf(35, (i) => a[(i % 5) * 7 + Math.floor(i / 5)]) },
  }),
  'box-blur'(x = numbers(11 * 6, 0, 255)) {
    const window = (i: number): number[] =>
      listOf(9, (k) => x[(Math.floor(i / 9) + Math.floor(k / 3)) * 11 + (i % 9) + (k % 3)]);
    return { given: { x }, params: { width: 11, height: 6 }, expected: { y: listOf(36, (i) => total(window(i))) } };
  },
  convolution: (x = numbers(40, -128, 127), taps = numbers(7, -128, 127)) => ({
    given: { x, taps },
    expected: { y: listOf(34, (i) => total(taps.map((tap, k) => tap * x[i + k]))) },
  }),
  levenshtein: () => ({ given: { a: codes('intention'), b: codes('executions') }, expected: { edits: 6 } }),
  'k-means': () => ({
    given: { point: [0, 10, 21, 90, 101, 50] },
    params: { centres: [8, 100, 250] },
    expected: { moved: [20, 95, 250] },
  }),
  'moving-median': (x = numbers(40, 0, 255)) => ({
    given: { x },
    expected: { y: listOf(36, (i) => sorted(x.slice(i, i + 5))[2]) },
  }),
  'square-root': (x = [0, 1, 65535, ...numbers(12, 0, 65535)]) => ({
    given: { x },
    expected: { root: x.map((v) => Math.floor(Math.sqrt(v))) },
  }),
  'viterbi-path': (costs = listOf(12, () => numbers(4, 0, 15))) => ({
    given: { costs, path: listOf(12, () => 0) },
    expected: { path: cheapestPath(costs) },
  }),
  'prime-sieve': () => ({
    params: { below: 50 },
    expected: { primes: [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47] },
  }),
  collatz: () => ({ params: { start: 27 }, expected: { steps: 111 } }),
  substring: () => ({ given: { text: codes('abababcabc'), pattern: codes('abc') }, expected: { place: 4 } }),
  'decimal-digits': () => ({
    given: { x: [0, 65535, 907] },
    params: { base: 10 },
    expected: { digit: [0, 5, 3, 5, 5, 6, 7, 0, 9] },
  }),
  'contrast-stretch'(pixels = numbers(32, 40, 180)) {
    const [lo, hi] = [Math.min(...pixels), Math.max(...pixels)];
    return { given: { pixels }, expected: { y: pixels.map((v) => Math.floor(((v - lo) * 255) / (hi - lo))) } };
  },
  'sorting-by-insertion': (a = numbers(32, -32768, 32767)) => ({ given: { a }, expected: { a: sorted(a) } }),
  'running-sums': (memory = numbers(65, 0, 2 ** 32 - 1)) => ({
    given: { memory },
    params: { base: 4, count: 63 },
    expected: { memory: memory.map((word, i) => (i < 1 || i > 63 ? word : total(memory.slice(1, i + 1)) % 2 ** 32)) },
  }),
  'two-passes'(x = numbers(256, 0, 255), mean = total(x) >> 8) {
    return { given: { x }, expected: { mean, variance: total(x.map((v) => (v - mean) ** 2)) >> 8 } };
  },
};

export const TEXTBOOK = Object.entries(MAKERS).map(([name, make]) => ({ name, ...make() }));

/** What the kernel gives for each name that its case expects, with the machine's report. */
export async function runTextbook(
  { name, given = {}, params, expected }: (typeof TEXTBOOK)[number],
  engine: EngineName,
) {
  const machine = await openMachine(fileURLToPath(new URL(`textbook/${name}.ara`, import.meta.url)), { engine });
  const [kernel] = machine.kernels;
  const words = new Uint32Array(machine.memory.buffer, machine.memory.byteOffset, given.memory?.length ?? 0);
  const stores = new Map([...machine.buffers, ...machine.arrays].map((store) => [store.declaration.name, store]));
  words.set((given.memory ?? []) as number[]);
  for (const [list, store] of stores) {
    if ('set' in store) store.set(given[list] as number[]);
    else store.write(given[list] as number[]);
  }
  const inputs = Object.fromEntries(kernel.inputs.map(({ layout }) => [layout.name, given[layout.name]]));
  const { outputs, results } = kernel.launch({ inputs, params });
  const report = machine.report();
  const all: Record<string, unknown> = { ...outputs, ...results, memory: [...words] };
  const found = Object.keys(expected).map((key) => [key, all[key] ?? [...stores.get(key)!.read()]]);
  return { found: Object.fromEntries(found), report };
}
