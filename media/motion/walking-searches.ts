/** The searches that choose each point by what they have found so far. The array does the choosing. */
import type { Machine } from '../../contexts/index.js';
import { checkPatternTable, type PatternRow, type PatternTable, TABLE_ROWS } from './pattern-table.js';
import { type Block, clamp, type Vector, ZERO } from './picture.js';
import { blockSad, pointOf, probeDefines, walk } from './probe.js';
import type { FramePair, Search } from './search.js';

/** An offset that reaches the window's edge from anywhere, as any longer one would. */
const LONGEST_OFFSET = 127;
const EMPTY_ROW = { dx: 0, dy: 0, jump: 0, mask: 0 };

/**
 * HEVC's two predictors, for blocks of one size in raster order: the block to the left; the first there is of those
 * above right and above; the same block in `previous`; and zero. Repeats are dropped.
 */
function predictorsOf({ x, y }: Block, size: number, frames: FramePair, previous = frames.previous): Vector[] {
  const { current, found } = frames;
  const [index, columns] = [found.length, Math.ceil(current.width / size)];
  const left = x > 0 ? [found[index - 1]] : [];
  const above = y > 0 ? [found[index - columns + (x + size < current.width ? 1 : 0)]] : [];
  const [first = ZERO, ...others] = [...left, ...above, ...previous.slice(index, index + 1)];
  return [first, others.find(({ dx, dy }) => dx !== first.dx || dy !== first.dy) ?? ZERO];
}

function loadTable(machine: Machine, table: PatternTable): void {
  const defined = checkPatternTable(table);
  const rows: Omit<PatternRow, 'row'>[] = Array.from({ length: TABLE_ROWS }, (_, row) => defined.get(row) ?? EMPTY_ROW);
  const { row: start } = table[0];
  rows.push({ ...EMPTY_ROW, jump: start, mask: rows[start].mask });
  for (const name of ['dx', 'dy'] as const) {
    machine.buffer(name).write(rows.map((row) => clamp(row[name], -LONGEST_OFFSET, LONGEST_OFFSET)));
  }
  for (const name of ['jump', 'mask'] as const) machine.buffer(name).write(rows.map((row) => row[name]));
}

/** The points of both predictors and of one, three or five rings, as Chang chose for each size of block. */
function epzsTurns(block: number): number {
  const rings = block > 16 || block <= 4 ? 1 : block > 8 ? 5 : 3;
  return 2 + 8 + 3 * (rings - 1);
}

const pattern: Search = {
  program: 'builtin:pattern-search',
  settings: ['range', 'skipRows', 'pattern', 'threshold'],
  defines: probeDefines,
  start(machine, settings) {
    const { range, threshold } = settings;
    loadTable(machine, settings.pattern);
    const params = { start: pointOf(ZERO, range), limit: 2 * range - 1, threshold };
    return (block, frames) => walk(machine, block, frames, settings, params);
  },
};

const diamond: Search = {
  program: 'builtin:diamond-search',
  settings: ['range', 'skipRows', 'lambda'],
  defaultRange: 32,
  defines: probeDefines,
  start: (machine, settings) => (block, frames) => {
    const { range, lambda } = settings;
    const predictors = predictorsOf(block, settings.block, frames, []).map((vector) => pointOf(vector, range));
    return walk(machine, block, frames, settings, { predictors, limit: 2 * range, lambda });
  },
};

const epzs: Search = {
  program: 'builtin:epzs',
  settings: ['range', 'skipRows'],
  defaultRange: 64,
  defines: probeDefines,
  start: (machine, settings) => (block, frames) => {
    const { range } = settings;
    const predictors = predictorsOf(block, settings.block, frames).map((vector) => pointOf(vector, range));
    return walk(machine, block, frames, settings, { predictors, limit: 2 * range, turns: epzsTurns(settings.block) });
  },
};

/** No search at all: the baseline that the others are to beat. */
const zero: Search = {
  program: 'builtin:block-sad',
  settings: ['skipRows'],
  start:
    (machine, { skipRows }) =>
    (block, frames) => ({ ...ZERO, sad: blockSad(machine, block, frames, ZERO, { range: 0, skipRows }), points: 1 }),
};

export const WALKING_SEARCHES = { pattern, diamond, epzs, zero };
