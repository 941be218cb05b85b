/** What the mapper knows of the operations that an architecture adds. All of it comes from their results. */
import { range, type AddedOperation, type Architecture } from '../../fabric/index.js';
import { addedOperations, behaviourOf } from '../../fabric/operations/added.js';
import { LEAST_OPERAND, OPERAND_VALUES, pairIndex } from '../../fabric/operations/behaviour.js';

/** A function of two bits. Its value for `a` and `b` is bit `2 * a + b`. */
export type Truth = number;

export const XOR: Truth = 0b0110;
export const XNOR: Truth = 0b1001;

interface Traits {
  /** Set if each bit of its result, on unsigned bytes, is this function of the operands' bits there. */
  readonly truth?: Truth;
  readonly isCommutative: boolean;
}

/** The shortest wire that a cell between two registers must allow for. */
const WIRE_NS = 0.3;
const traits = new WeakMap<Uint16Array, Traits>();

/** Those that do not by themselves miss the clock, the quickest first. */
export function usableOperations(architecture: Architecture, clockMHz: number): AddedOperation[] {
  const { register, basic } = architecture.delays;
  const longest = Math.max(basic, 1000 / clockMHz - register - WIRE_NS);
  return addedOperations(architecture)
    .filter(({ delay }) => delay <= longest)
    .sort((a, b) => a.delay - b.delay);
}

export function traitsOf(operation: AddedOperation): Traits {
  const { results } = behaviourOf(operation);
  if (!traits.has(results)) traits.set(results, { truth: truthOf(results), isCommutative: isCommutative(results) });
  return traits.get(results)!;
}

/** In two's complement. */
export function applyTruth(truth: Truth, a: bigint, b: bigint): bigint {
  const cases = [~a & ~b, ~a & b, a & ~b, a & b];
  return cases.reduce((all, bits, at) => ((truth >> at) & 1 ? all | bits : all), 0n);
}

function truthOf(results: Uint16Array): Truth | undefined {
  const truth = results[pairIndex(0b1100, 0b1010)] & 0b1111;
  const [none, second, first, both] = range(4).map((at) => -((truth >> at) & 1));
  const expected = (a: number, b: number): number =>
    (~a & ~b & none) | (~a & b & second) | (a & ~b & first) | (a & b & both);
  const bytes = range(256);
  const holds = bytes.every((a) => bytes.every((b) => ((results[pairIndex(a, b)] ^ expected(a, b)) & 0xff) === 0));
  return holds ? truth : undefined;
}

function isCommutative(results: Uint16Array): boolean {
  const operands = range(OPERAND_VALUES, LEAST_OPERAND);
  return operands.every((a) => operands.every((b) => results[pairIndex(a, b)] === results[pairIndex(b, a)]));
}
