/**
 * How many steps must at least pass between a write to an array and a read of the same entry.
 *
 *     loop i { loop j in 0..8 { m[8i + j] = f(m[8i + j - 8]) } }   →   8
 */
import { maximum } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { rangeOfPure } from '../operations.js';
import { indexOf } from '../passes/forward-accesses.js';
import { dominates, isCounter, isInside, loopsAround, RAW, type Access, type Block, type Loop } from '../ssa/graph.js';
import { combined, rangeOfLinear, without } from './linear.js';

/** More than any pipeline is deep. */
export const FAR = 4096;

/** A loop around both accesses. Its iterations move both by `gain`, and each takes at least `steps` steps. */
interface Level {
  readonly gain: bigint;
  readonly most: bigint;
  readonly steps: bigint;
}

const WRAPS = 1n << 31n;

/** Values from blocks that are not `isInRegion` stay the same throughout a launch. */
export function stepsBetween(write: Access, read: Access, isInRegion: (block: Block) => boolean): number {
  if (write.operation.array === RAW) return 1;
  const loops = loopsAround(write.block).filter(
    (loop) => isInside(read.block, loop) && isInRegion(loop.latch) && isInRegion(loop.header),
  );
  let [written, wanted] = [indexOf(write), indexOf(read)];
  const levels: Level[] = [];
  for (const [depth, { header }] of loops.entries()) {
    const counter = header.phis.find(isCounter);
    const gain =
      counter && written.terms.get(counter) === wanted.terms.get(counter) ? written.terms.get(counter) : undefined;
    if (gain) [written, wanted] = [without(written, counter!), without(wanted, counter!)];
    levels.push({
      gain: gain ?? 0n,
      most: (header.trips?.most ?? WRAPS) - 1n,
      steps: stepsInside(loops.slice(depth + 1)),
    });
  }
  // What varies within the launch may have had one value at the write, and another at the read.
  const varying = {
    terms: new Map([...wanted.terms].filter(([{ block }]) => block.loop && isInRegion(block))),
    constant: 0n,
  };
  const ranges = [combined(written, combined(wanted, varying, -1n), -1n), varying].map(rangeOfLinear);
  const gap = rangeOfPure({ op: 'sub' }, ranges);
  if (maximum(-gap.lo, gap.hi) + reachOf(levels) >= WRAPS) return 1;

  const comesFirst =
    write.block === read.block
      ? write.block.code.indexOf(write) < read.block.code.indexOf(read)
      : write.block.index < read.block.index;
  const candidates = levels.map((_, depth) => nearest(levels.slice(depth), gap, 1n));
  if (comesFirst && gap.lo <= 0n && gap.hi >= 0n) return 1;
  return Math.max(1, Math.min(FAR, ...candidates.map((steps) => Number(steps ?? FAR))));
}

/** 0 if a loop may be skipped or cut short. */
function stepsInside(loops: readonly Loop[]): bigint {
  const isSure = ({ header, parent }: Loop): boolean =>
    header.trips?.isExact === true && dominates(header, parent!.latch);
  return loops.reduce((steps, loop) => (isSure(loop) ? steps * loop.header.trips!.most : 0n), 1n);
}

function reachOf(levels: readonly Level[]): bigint {
  return levels.reduce((reach, { gain, most }) => reach + maximum(gain, -gain) * most, 0n);
}

function ceilingOf(a: bigint, b: bigint): bigint {
  return a / b + BigInt(a % b > 0n);
}

/** A lower bound on the steps of any move that gains something in `gap`, with at least `least` outermost iterations. */
function nearest([level, ...inner]: readonly Level[], gap: Range, least: bigint): bigint | undefined {
  const reach = reachOf(inner);
  const [gain, lo, hi] = level.gain < 0n ? [-level.gain, -gap.hi, -gap.lo] : [level.gain, gap.lo, gap.hi];
  const moves = gain === 0n ? least : maximum(least, ceilingOf(lo - reach, gain));
  if (moves > level.most || moves * gain > hi + reach || moves * gain < lo - reach) return undefined;
  if (inner.length === 0) return moves;
  if (level.steps === 0n) return 0n;
  const rest = { lo: gap.lo - moves * level.gain, hi: gap.hi - moves * level.gain };
  const within = nearest(inner, rest, -inner[0].most) ?? level.steps;
  return moves * level.steps + (within < 1n ? within : 1n);
}
