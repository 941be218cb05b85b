/** The searches that choose each point by what they have found so far. The array does the choosing. */
import type { Item, Machine } from '../../contexts/index.js';
import { clamp } from '../arithmetic.js';
import { describe } from './frame-store.js';
import { checkPatternTable, type PatternRow, type PatternTable, TABLE_ROWS } from './pattern-table.js';
import { type Block, type Vector, ZERO } from './picture.js';
import { blockSad, pointOf, probeDefines, probeNeeds, startWalk } from './probe.js';
import type { History, PartSearch, Search, SearchSettings } from './search.js';

/** An offset that reaches the window's edge from anywhere, as any longer one would. */
const LONGEST_OFFSET = 127;
const EMPTY_ROW = { dx: 0, dy: 0, jump: 0, mask: 0 };

/**
 * HEVC's two predictors, for blocks of one size in raster order: the block to the left; the first there is of those
 * above right and above; the same block in `previous`; and zero. Repeats are dropped.
 */
function predictorsOf({ x, y }: Block, size: number, { width, found, previous }: History): Vector[] {
  const [index, columns] = [found.length, Math.ceil(width / size)];
  const left = x > 0 ? [found[index - 1]] : [];
  const above = y > 0 ? [found[index - columns + (x + size < width ? 1 : 0)]] : [];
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

function walker(
  machine: Machine,
  settings: SearchSettings,
  paramsOf: (block: Block, history: History) => Record<string, Item>,
): PartSearch {
  return function* (part, history) {
    const walk = startWalk(machine, part, settings);
    for (const block of part.blocks) yield walk(block, paramsOf(block, history));
  };
}

const pattern: Search = {
  program: 'builtin:resident-pattern',
  settings: ['range', 'skipRows', 'pattern', 'threshold'],
  defines: probeDefines,
  needs: probeNeeds,
  start(machine, settings) {
    const { range, threshold } = settings;
    loadTable(machine, settings.pattern);
    const params = { start: pointOf(ZERO, range), limit: 2 * range - 1, threshold };
    return walker(machine, settings, () => params);
  },
};

const diamond: Search = {
  program: 'builtin:resident-diamond',
  settings: ['range', 'skipRows', 'lambda'],
  defaultRange: 32,
  defines: probeDefines,
  needs: probeNeeds,
  start: (machine, settings) =>
    walker(machine, settings, (block, history) => {
      const { range, lambda } = settings;
      const vectors = predictorsOf(block, settings.block, { ...history, previous: [] });
      return { predictors: vectors.map((vector) => pointOf(vector, range)), limit: 2 * range, lambda };
    }),
};

const epzs: Search = {
  program: 'builtin:resident-epzs',
  settings: ['range', 'skipRows'],
  defaultRange: 64,
  defines: probeDefines,
  needs: probeNeeds,
  start: (machine, settings) =>
    walker(machine, settings, (block, history) => {
      const { range } = settings;
      const predictors = predictorsOf(block, settings.block, history).map((vector) => pointOf(vector, range));
      return { predictors, limit: 2 * range, turns: epzsTurns(settings.block) };
    }),
};

/** No search at all: the baseline that the others are to beat. */
const zero: Search = {
  program: 'builtin:resident-sad',
  settings: ['skipRows'],
  needs: () => ({ margin: 0, bytesPerPixel: 1 }),
  start:
    (machine, { skipRows }) =>
    (part) => {
      describe(machine, [part.current, part.reference]);
      return part.blocks.map((block) => ({ ...ZERO, sad: blockSad(machine, part, block, ZERO, skipRows), points: 1 }));
    },
};

export const WALKING_SEARCHES = { pattern, diamond, epzs, zero };
