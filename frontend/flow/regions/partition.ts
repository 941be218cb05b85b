/**
 * Divides a procedure into contexts. Each loop that fits is a piece, and so is the code between loops; neighbours then
 * join while that lowers area times cycles. The host steps through a loop that is too large.
 */
import { fail } from '../../diagnostics.js';
import { frequencyOf } from '../analyses/frequency.js';
import { is, valuesIn, type Loop } from '../ssa/graph.js';
import { isAct } from '../steps/region.js';
import { priceOf, totalOf, type Piece, type Pieces } from './pieces.js';

/**
 * Straight code is first tried in stretches of this weight, as a share of the basic cells, and then in shorter ones.
 */
const STRETCH = 0.9;
const SHRINK = 0.7;

export function partition(pieces: Pieces): Piece[] {
  const whole = pieces.of(0, pieces.graph.blocks.length);
  if (whole && (whole.interval === 1 || isOneNest(whole))) return [whole];
  const joined = join(pieces, smallest(pieces, 0, pieces.graph.blocks.length));
  return whole && priceOf([whole]) <= priceOf(joined) ? [whole] : joined;
}

/** Nothing that could slow a loop down would be gained by giving it a context of its own. */
function isOneNest({ region: { loops, blocks } }: Piece): boolean {
  const nests = loops.filter(({ parent }) => !parent).length;
  return (
    nests === 0 ||
    (nests === 1 && blocks.filter(({ loop }) => !loop).flatMap(({ code }) => code.filter(isAct)).length <= 1)
  );
}

/** With `isOpened`, the blocks are a loop that the host steps through. */
function smallest(pieces: Pieces, start: number, end: number, isOpened = false): Piece[] {
  const { blocks } = pieces.graph;
  const found: Piece[] = [];
  for (let at = start; at < end; at = found.at(-1)!.region.end) {
    const { loop } = blocks[at];
    found.push(
      ...(loop?.header === blocks[at] && !(isOpened && at === start)
        ? loopPieces(pieces, loop)
        : [stretch(pieces, at)]),
    );
  }
  return found;
}

/** One slow part sets the pace of a whole context, so a nest that fits may still do better in several. */
function loopPieces(pieces: Pieces, { header, latch, isInnermost }: Loop): Piece[] {
  const whole = pieces.of(header.index, latch.index + 1);
  const mustStay = whole && valuesIn(whole.region.blocks).some((value) => is(value, 'delay'));
  const switching = whole && pieces.target.launchCycles * frequencyOf(header) > whole.cycles / 2;
  if (whole && (isInnermost || whole.interval === 1 || mustStay || switching)) return [whole];
  const parts = smallest(pieces, header.index, latch.index + 1, true);
  return whole && priceOf([whole]) <= priceOf(parts) ? [whole] : parts;
}

/** As much as fits of the code that leads up to the next loop, or to the end of this one. */
function stretch(pieces: Pieces, start: number): Piece {
  const { blocks, procedure } = pieces.graph;
  const { loop, code, span } = blocks[start];
  let limit = start + 1;
  while (limit < blocks.length && blocks[limit].loop === loop) limit++;
  let end = pieces.reach(start, limit);
  for (let most = STRETCH * pieces.target.basicCells; ; most = SHRINK * pieces.weight(start, end--)) {
    const furthest = end;
    while (end > start + 1 && pieces.weight(start, end) > most) end--;
    if (end < furthest) end = tidiestEnd(pieces, start, end);
    const piece = pieces.of(start, end);
    if (piece) return piece;
    if (end > start + 1) continue;
    fail(
      code.at(0)?.span ?? span,
      `this part of \`${procedure.name}\` does not fit the array, even alone in a context`,
      'use narrower types, or a larger array',
    );
  }
}

/** An end in the later half with the fewest ways out, as each that lies within an `if` needs further contexts. */
function tidiestEnd({ graph: { blocks } }: Pieces, start: number, end: number): number {
  const waysOut = (at: number): number =>
    new Set(blocks.slice(start, at).flatMap(({ succs }) => succs.filter(({ index }) => index >= at))).size;
  let best = end;
  for (let at = end - 1; at > (start + end) / 2; at--) if (waysOut(at) < waysOut(best)) best = at;
  return best;
}

function join(pieces: Pieces, apart: readonly Piece[]): Piece[] {
  const done: Piece[] = [];
  let rest = apart.slice(1);
  let [current] = apart;
  while (rest.length > 0) {
    const nextLoop = rest.findIndex(({ region }, at) => at > 0 && region.loops.length > 0);
    const reach = pieces.reach(current.region.start, rest.at(nextLoop > 0 ? nextLoop - 1 : -1)!.region.end);
    const most = rest.findLastIndex(({ region }) => region.end <= reach) + 1;
    const count = [...new Set([most, 1])].find((taken) => {
      const larger = taken > 0 ? worthTrying(pieces, current, rest[taken - 1]) : undefined;
      const others = totalOf([...done, ...rest.slice(taken)]);
      return larger && priceOf([others, larger]) <= priceOf([others, current, ...rest.slice(0, taken)]);
    });
    if (count === undefined) done.push(current);
    current = count === undefined ? rest[0] : pieces.of(current.region.start, rest[count - 1].region.end)!;
    rest = rest.slice(count ?? 1);
  }
  return [...done, current];
}

function worthTrying(pieces: Pieces, first: Piece, last: Piece): Piece | undefined {
  const isFull = first.area + last.area > 1.5 * pieces.target.basicCells;
  return isFull ? undefined : pieces.of(first.region.start, last.region.end);
}
