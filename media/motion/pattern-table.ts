/** The tables that the `pattern` search walks, after Braly's MEACC2. */
import { InputError } from '../../contexts/index.js';
import type { Vector } from './picture.js';

/** A point of a pattern, or the header before those. It says how the search goes on after a pass that it has won. */
export interface PatternRow extends Vector {
  readonly row: number;
  /** The header of the next pass. */
  readonly jump: number;
  /** Bit `j - 1` enables the row `j` after that header. A mask of 0 ends the search. */
  readonly mask: number;
  /** Where the row was written, for messages. */
  readonly place?: string;
}

/** The search starts with the first row as its header. Rows that the table lacks are those of `PATTERNS.diamond`. */
export type PatternTable = readonly PatternRow[];

export const TABLE_ROWS = 64;
const MASK_BITS = 16;

const FIELD_LIMITS = {
  row: [0, TABLE_ROWS - 1],
  dx: [-256, 255],
  dy: [-256, 255],
  jump: [0, TABLE_ROWS - 1],
  mask: [0, 2 ** MASK_BITS - 1],
} as const;

export const PATTERN_FIELDS = Object.keys(FIELD_LIMITS) as (keyof typeof FIELD_LIMITS)[];

/** A quarter of a shape that starts straight up, and the same turned anticlockwise three times. */
function fourfold(...quarter: (readonly [number, number])[]): Vector[] {
  const points = quarter.map(([dx, dy]) => ({ dx, dy }));
  for (let index = 0; index < 3 * quarter.length; index++) {
    points.push({ dx: points[index].dy, dy: 0 - points[index].dx });
  }
  return points;
}

/** A header and its points. A point that wins repeats the shape, less what the pass before has tried. */
function stage(header: number, points: readonly Vector[], jump: number, mask: number): PatternRow[] {
  const wasTried = (dx: number, dy: number): boolean =>
    (dx === 0 && dy === 0) || points.some((point) => point.dx === dx && point.dy === dy);
  const maskAfter = (move: Vector): number =>
    points.reduce((bits, { dx, dy }, bit) => (wasTried(move.dx + dx, move.dy + dy) ? bits : bits | (1 << bit)), 0);
  return [
    { row: header, dx: 0, dy: 0, jump, mask },
    ...points.map((point, index) => ({ row: header + 1 + index, ...point, jump: header, mask: maskAfter(point) })),
  ];
}

const diamondOf = (radius: number): Vector[] => fourfold([0, -radius], [-radius / 2, -radius / 2]);
const circleOf = (radius: number, near: number, far: number): Vector[] =>
  fourfold([0, -radius], [-near, -far], [-far, -near]);

const ROM = [
  ...stage(32, diamondOf(8), 41, 0xff),
  ...stage(41, diamondOf(4), 59, 0x0f),
  ...stage(50, diamondOf(2), 59, 0x0f),
  ...stage(59, fourfold([0, -1]), 59, 0),
];

export const PATTERNS = {
  diamond: ROM,
  /** The thesis prints the mask of each diamond's last point inverted. */
  'diamond-printed': ROM.map((row) => (row.mask === 0xc1 ? { ...row, mask: 0x3e } : row)),
  circle: [...stage(0, circleOf(8, 4, 7), 13, 0xfff), ...stage(13, circleOf(4, 2, 3), 59, 0x0f)],
} satisfies Record<string, PatternTable>;

function fault({ row, place }: PatternRow, message: string): InputError {
  return new InputError(`${place ?? `pattern row ${row}`}: ${message}`);
}

function checkFields(row: PatternRow): void {
  for (const field of PATTERN_FIELDS) {
    const [value, [lowest, highest]] = [row[field], FIELD_LIMITS[field]];
    if (Number.isInteger(value) && value >= lowest && value <= highest) continue;
    throw fault(row, `${field} is ${value}, but must be a whole number from ${lowest} to ${highest}`);
  }
}

/** Follows every way from the start, so that the array neither reads a row that is missing nor runs for ever. */
function checkReach(start: PatternRow, rows: ReadonlyMap<number, PatternRow>): void {
  const reached = new Set<PatternRow>();
  const reachPass = (from: PatternRow, header: number): void => {
    if (from.mask === 0) return;
    if (!rows.has(header)) throw fault(from, `it jumps to row ${header}, which the table lacks`);
    reached.add(rows.get(header)!);
    for (let bit = 0; bit < MASK_BITS; bit++) {
      if (((from.mask >> bit) & 1) === 0) continue;
      const row = header + 1 + bit;
      if (!rows.has(row)) throw fault(from, `bit ${bit} of its mask enables row ${row}, which the table lacks`);
      reached.add(rows.get(row)!);
    }
  };
  reachPass(start, start.row);
  for (const row of reached) reachPass(row, row.jump);

  for (const first of reached) {
    const passed = new Set<PatternRow>();
    for (let row = first; row.mask !== 0; row = rows.get(row.jump)!) {
      if (passed.has(row)) {
        throw fault(row, 'its jumps lead back to it, so the search would never end; give the last header a mask of 0');
      }
      passed.add(row);
    }
  }
}

/** Refuses a table that the array cannot walk. Gives all the rows by number, those that it inherits too. */
export function checkPatternTable(table: PatternTable): Map<number, PatternRow> {
  if (table.length === 0) throw new InputError('the pattern table has no rows');
  const own = new Map<number, PatternRow>();
  for (const row of table) {
    checkFields(row);
    if (own.has(row.row)) throw fault(row, `row ${row.row} is given twice`);
    own.set(row.row, row);
  }
  const rows = new Map([...ROM.map((row) => [row.row, row] as const), ...own]);
  checkReach(table[0], rows);
  return rows;
}
