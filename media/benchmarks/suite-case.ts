/** A run of a textbook kernel, with what a plain model of the algorithm says that it must give. */
import type { Integer, Item, Machine } from '../../contexts/index.js';

type Lists = Readonly<Record<string, readonly Item[]>>;
/** Bytes of external memory, by address. */
type Regions = readonly (readonly [address: number, bytes: Uint8Array])[];

export interface Trial {
  /** Streams and buffers. */
  readonly inputs?: Lists;
  readonly params?: Readonly<Record<string, Item>>;
  readonly memory?: Regions;
  /** Streams and buffers, then results and memory, as the run must leave them. */
  readonly outputs?: Lists;
  readonly results?: Readonly<Record<string, number>>;
  readonly stored?: Regions;
}

export interface SuiteCase {
  /** The source is examples/suite/NAME.ara. */
  readonly name: string;
  /** What the run's cycles are spread over, and how many of those it has. */
  readonly unit: string;
  readonly items: number;
  trial(): Trial;
}

/** Launches each kernel once, and throws unless all comes out as expected. */
export function runTrial(machine: Machine, name: string, trial: Trial): void {
  const { inputs = {}, params = {}, memory = [], outputs = {}, results = {}, stored = [] } = trial;
  const isBuffer = (list: string): boolean => machine.buffers.some(({ declaration }) => declaration.name === list);
  for (const [address, bytes] of memory) machine.memory.set(bytes, address);
  for (const [list, values] of Object.entries(inputs)) {
    if (isBuffer(list)) machine.buffer(list).write(values as Integer[]);
  }
  const found: Record<string, unknown> = {};
  for (const kernel of machine.kernels) {
    const streams = kernel.inputs.map(({ layout }) => layout.name);
    const own = kernel.params.map(({ declaration }) => declaration.name.replace(/[[.].*/, ''));
    const launch = kernel.launch({ inputs: picked(inputs, streams), params: picked(params, own) });
    Object.assign(found, launch.outputs, launch.results);
  }
  const check = (what: string, actual: unknown, expected: unknown): void => {
    if (String(actual) !== String(expected)) throw new Error(`${name} gave a wrong ${what}`);
  };
  for (const [list, values] of Object.entries(outputs)) {
    check(`\`${list}\``, isBuffer(list) ? machine.buffer(list).read() : found[list], values);
  }
  for (const [result, value] of Object.entries(results)) check(`\`${result}\``, found[result], value);
  for (const [address, bytes] of stored) {
    check(`memory at ${address}`, machine.memory.subarray(address, address + bytes.length), bytes);
  }
}

function picked<T>(all: Readonly<Record<string, T>>, names: readonly string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(all).filter(([name]) => names.includes(name)));
}

export function listOf<T>(length: number, entry: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => entry(index));
}

/** Scattered integers from `lo` to `hi`, with both ends among them. The same seed gives the same list. */
export function scattered(length: number, lo: number, hi: number, seed = 1): number[] {
  let state = seed;
  const values = listOf(length, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return lo + Math.floor((state / 2 ** 32) * (hi - lo + 1));
  });
  return values.with((3 * seed) % length, lo).with((5 * seed + 2) % length, hi);
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
