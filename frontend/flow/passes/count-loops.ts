/**
 * Gives each loop a counter from 0, finds how far that can get, and states the loop's test and its other steadily
 * moving values in terms of it. Counters are cheap on the array, and show how accesses move.
 *
 *     i = phi(2, i + 2); … while i + 2 < 10   →   c = counter; i = 2c + 2; … while !(c == 3)
 */
import { bitLength, intersect, isPowerOfTwo, maximum, minimum } from '../../dataflow/ranges.js';
import { combined, distanceBetween, linearOf, rangeOfLinear, without, writeLinear, ZERO } from '../analyses/linear.js';
import type { Linear } from '../analyses/linear.js';
import { longest } from '../operations.js';
import {
  blocksOf,
  conditionFor,
  dominates,
  exitsOf,
  is,
  isAccess,
  isCounter,
  isInside,
  isInvariant,
  isPure,
  isValue,
} from '../ssa/graph.js';
import { RAW, rangeOfOperand, type Block, type FlowGraph, type Loop, type Operand, type Value } from '../ssa/graph.js';
import { Writer } from '../ssa/writer.js';
import type { Replacements } from './simplify.js';

const size = (number: bigint): bigint => (number < 0n ? -number : number);

export function countLoops(graph: FlowGraph): Replacements {
  const replaced: Replacements = new Map();
  for (const loop of graph.loops) new Counting(graph, loop, replaced).run();
  return replaced;
}

class Counting {
  /** What each phi that moves steadily gains in an iteration. */
  private readonly steps = new Map<Value, bigint>();
  /** The same in the low 32 bits, for those too that may wrap. */
  private readonly lowSteps = new Map<Value, bigint>();

  constructor(
    private readonly graph: FlowGraph,
    private readonly loop: Loop,
    private readonly replaced: Replacements,
  ) {
    for (const phi of loop.header.phis) {
      const step = distanceBetween(linearOf(phi.args[1]), linearOf(phi));
      const lowStep = distanceBetween(linearOf(phi.args[1], true), linearOf(phi));
      if (step) this.steps.set(phi, step);
      if (lowStep) this.lowSteps.set(phi, lowStep);
    }
  }

  run(): void {
    const { graph, loop, steps } = this;
    const { header, latch } = loop;
    const limits = [...this.boundsFromRanges(), ...this.boundsFromAccesses()];
    if (limits.length === 0) return;
    const exits = exitsOf(graph, loop);
    const test = latch.preds.length === 1 && latch.preds[0].succs.length === 2 ? latch.preds[0] : undefined;
    const last =
      test && exits.some(({ from }) => from === test)
        ? (this.lastIteration(test) ?? (exits.length === 1 ? this.meeting(test, limits.reduce(minimum)) : undefined))
        : undefined;
    const bounds = [...limits, ...(last ? [last.most] : [])];
    const most = maximum(0n, bounds.reduce(minimum, header.trips ? header.trips.most - 1n : bounds[0]));
    const isConstant = last !== undefined && !isValue(last.count);
    header.trips = {
      most: most + 1n,
      isExact: isConstant && exits.length === 1 && most === last.most,
      isCounted: last !== undefined,
    };

    const counter = header.phis.find(isCounter) ?? this.newCounter();
    counter.range = { lo: 0n, hi: most };
    for (const [phi, step] of steps) {
      if (phi !== counter && (isSteady(phi.args[0]) || (isConstant && !isCarriedOn(phi))))
        this.restate(phi, step, counter);
    }
    if (!last || !test) return;
    const before = new Writer(graph, header.preds[0]);
    if (exits.length === 1) before.assume(last.count, { lo: rangeOfOperand(last.count).lo, hi: most });
    const writer = new Writer(graph, test, isValue(test.condition) ? test.condition.span : test.span);
    const goesOn = isConstant
      ? writer.not(writer.binary('eq', counter, last.most))
      : writer.binary('lt', counter, last.count);
    test.condition = test.succs[0] === latch ? goesOn : writer.not(goesOn);
  }

  private newCounter(): Value {
    const { graph, loop, steps, lowSteps } = this;
    const [{ name, span }] = [...steps.keys(), ...lowSteps.keys()];
    const counter = graph.value(
      loop.header,
      { op: 'phi', role: 'counter' },
      [0n],
      { lo: 0n, hi: loop.header.trips!.most - 1n },
      span,
    );
    const next = graph.value(loop.latch, { op: 'add' }, [counter, 1n], { lo: 1n, hi: counter.range.hi + 1n }, span);
    loop.latch.code.push(next);
    counter.args.push(next);
    loop.header.phis.unshift(Object.assign(counter, { name }));
    return counter;
  }

  private restate(phi: Value, step: bigint, counter: Value): void {
    const { header } = this.loop;
    const writer = new Writer(this.graph, header, phi.span, []);
    const value = writeLinear(writer, combined(linearOf(phi.args[0]), linearOf(counter), step));
    if (isValue(value) && value.block === header) value.range = intersect(value.range, phi.range) ?? value.range;
    if (isValue(value)) value.name ??= phi.name;
    header.code.unshift(...writer.code!);
    this.replaced.set(phi, value);
  }

  /** A form as `gain · counter + first`, if all else in it is invariant. */
  private inTermsOfCounter(form: Linear, steps = this.steps): { gain: bigint; first: Linear } | undefined {
    let [gain, first] = [0n, form];
    for (const [value, times] of form.terms) {
      if (isInvariant(value, this.loop)) continue;
      if (!steps.has(value)) return undefined;
      gain += times * steps.get(value)!;
      first = combined(without(first, value), linearOf(value.args[0]), times);
    }
    return { gain, first };
  }

  /** The counter's value when the test ends the loop, computed before the loop. */
  private lastIteration(test: Block): { count: Operand; most: bigint } | undefined {
    const { condition, holds } = conditionFor(test, this.loop.latch);
    const isOrder = is(condition, 'lt');
    if (!isValue(condition) || (!isOrder && (holds || !is(condition, 'eq')))) return undefined;
    const [a, b] = (holds ? condition.args : condition.args.toReversed()).map((arg) => linearOf(arg));
    const slack = { ...ZERO, constant: isOrder && !holds ? 1n : 0n };
    const moving = this.inTermsOfCounter(combined(combined(a, b, -1n), slack, -1n));
    if (!moving || moving.gain === 0n || (isOrder && moving.gain < 0n)) return undefined;
    // The loop goes on while gain · counter is less than `room`, or differs from it.
    const [gain, room] = [size(moving.gain), combined(ZERO, moving.first, moving.gain < 0n ? 1n : -1n)];
    if (room.terms.size === 0) {
      if (!isOrder && (room.constant < 0n || room.constant % gain !== 0n)) return undefined;
      const count = maximum(0n, (room.constant + gain - 1n) / gain);
      return { count, most: count };
    }
    if (!isPowerOfTwo(gain) || (!isOrder && (gain > 1n || rangeOfLinear(room).lo < 0n))) return undefined;
    const writer = new Writer(this.graph, this.loop.header.preds[0], condition.span);
    const raised = writeLinear(writer, { ...room, constant: room.constant + gain - 1n });
    const count = writer.binary('shr', raised, BigInt(bitLength(gain) - 1));
    return { count, most: maximum(0n, rangeOfOperand(count).hi) };
  }

  /** Where the loop's only way out is that two values meet, and they must do so soon, their low bits tell when. */
  private meeting(test: Block, most: bigint): { count: Operand; most: bigint } | undefined {
    const { condition, holds } = conditionFor(test, this.loop.latch);
    if (holds || !is(condition, 'eq') || most >= 1n << 32n) return undefined;
    const [a, b] = condition.args.map((arg) => linearOf(arg, true));
    const moving = this.inTermsOfCounter(combined(a, b, -1n), this.lowSteps);
    if (!moving || size(moving.gain) !== 1n || moving.first.terms.size === 0) return undefined;
    const writer = new Writer(this.graph, this.loop.header.preds[0], condition.span);
    return {
      count: writer.wrap(writeLinear(writer, combined(ZERO, moving.first, -moving.gain)), { bits: 32, signed: false }),
      most,
    };
  }

  private boundsFromRanges(): bigint[] {
    return [...this.steps].map(([{ range }, step]) => (range.hi - range.lo) / size(step));
  }

  /** An access that every whole iteration makes, and that moves steadily, would in the end leave its array. */
  private boundsFromAccesses(): bigint[] {
    const { graph, loop } = this;
    const blocks = blocksOf(graph, loop).filter((block) => block.loop === loop && dominates(block, loop.latch));
    const exits = exitsOf(graph, loop);
    return blocks.flatMap((block) =>
      block.code.filter(isAccess).flatMap(({ operation, args }) => {
        const gain = size(this.inTermsOfCounter(linearOf(args[0], true), this.lowSteps)?.gain ?? 0n);
        if (operation.array === RAW || 'speculative' in operation || gain === 0n || gain > 1n << 24n) return [];
        const mayBeSkipped = !exits.every(({ from }) => dominates(block, from));
        return [BigInt(longest(graph.procedure.arrays[operation.array]) - 1) / gain + BigInt(mayBeSkipped)];
      }),
    );
  }
}

/** Whether the array has a value at hand in every step, with no register to hold it. */
function isSteady(operand: Operand, depth = 6): boolean {
  if (!isValue(operand) || is(operand, 'given') || isCounter(operand)) return true;
  return depth > 0 && isPure(operand) && operand.args.every((arg) => isSteady(arg, depth - 1));
}

/** Whether a phi takes up a value that an outer loop carries, so that both can have one register. */
function isCarriedOn({ args: [first], block }: Value): boolean {
  return is(first, 'phi') && first.block.loop !== undefined && isInside(block, first.block.loop);
}
