/** The four cells as a macrocell's implementation writes them, with their settings checked. */
import { MEMORY_CELL_BYTES, REGISTER_CELL_BYTES, type BasicFunction } from '../fabric/index.js';
import { fail, suggest } from '../frontend/diagnostics.js';
import type { GraphNode } from '../frontend/graph.js';

export type CellNode = Extract<GraphNode, { op: 'cell' }>;

export interface Signs {
  readonly signedA: boolean;
  readonly signedB: boolean;
}

export type BasicSettings = Pick<BasicFunction, 'kind' | 'op' | 'clearA' | 'shift' | 'fill'> &
  Signs & {
    /** Where an add or subtract takes its carry from. */
    readonly carryIn: 'flag' | 'link';
    readonly shiftOutBit?: number;
  };

/** A register cell is a table if it has an address, a delay line if it has data, and otherwise a ring. */
export type CellSettings =
  | BasicSettings
  | ({ readonly kind: 'multiplier' } & Signs)
  | { readonly kind: 'table'; readonly contents: number[]; readonly page?: number }
  | { readonly kind: 'line' | 'ring' | 'memory'; readonly contents: number[] };

/** How far one cell can shift, in bits. */
export const MAX_LEFT = 3;
export const MAX_RIGHT = 4;

const NAMES = {
  basic: ['op', 'clear_a', 'signed_a', 'signed_b', 'shift', 'fill', 'shift_out'],
  multiplier: ['signed_a', 'signed_b'],
  register: ['contents', 'page'],
  memory: ['contents'],
};

export function settingsOf(cell: CellNode): CellSettings {
  const stray = Object.keys(cell.settings).find((name) => !NAMES[cell.kind].includes(name));
  if (stray) fail(cell.span, `a ${cell.kind} cell has no setting \`${stray}\``, suggest(stray, NAMES[cell.kind]));
  switch (cell.kind) {
    case 'basic':
      return basicSettings(cell);
    case 'multiplier':
      return { kind: 'multiplier', ...signsOf(cell) };
    case 'register':
      return registerSettings(cell);
    case 'memory':
      if (cell.pins.some((pin) => pin !== 'address')) {
        fail(cell.span, 'a memory cell is a table, and takes only `address`');
      }
      return { kind: 'memory', contents: contentsOf(cell, MEMORY_CELL_BYTES) };
  }
}

function basicSettings(cell: CellNode): BasicSettings {
  const op = choice(cell, 'op', ['or', 'and', 'add', 'sub', 'addsub', 'mux'] as const);
  const clearA = integer(cell, 'clear_a', 0, 1) === 1;
  if (clearA && (op === 'addsub' || op === 'mux')) {
    fail(cell.span, `"${op}" uses \`select\` itself, so it cannot also clear A`);
  }
  return {
    kind: 'basic',
    op,
    clearA,
    carryIn: cell.pins.includes('lower') && !cell.pins.includes('carry_in') ? 'link' : 'flag',
    shift: cell.settings.shift === 'b' ? 'b' : (integer(cell, 'shift', -MAX_RIGHT, MAX_LEFT) ?? 0),
    fill: choice(cell, 'fill', ['zero', 'sign', 'select', 'link'] as const),
    shiftOutBit: integer(cell, 'shift_out', 0, 7),
    ...signsOf(cell),
  };
}

function registerSettings(cell: CellNode): CellSettings {
  const has = (pin: string): boolean => cell.pins.includes(pin);
  const contents = contentsOf(cell, REGISTER_CELL_BYTES);
  const page = integer(cell, 'page', 0, 15);
  if (has('address') && has('data')) fail(cell.span, 'a register cell takes `address` or `data`, not both');
  if (page !== undefined && (has('enable') || !has('address'))) {
    fail(cell.span, '`page` goes with `address`, and without `enable`');
  }
  if (!has('address')) return { kind: has('data') ? 'line' : 'ring', contents };
  return { kind: 'table', contents: Array.from({ length: REGISTER_CELL_BYTES }, (_, at) => contents[at] ?? 0), page };
}

function signsOf(cell: CellNode): Signs {
  return { signedA: integer(cell, 'signed_a', 0, 1) === 1, signedB: integer(cell, 'signed_b', 0, 1) === 1 };
}

/** The first option is the default. */
function choice<T extends string>({ settings, span }: CellNode, name: string, options: readonly T[]): T {
  const found = options.find((option) => option === (settings[name] ?? options[0]));
  return found ?? fail(span, `\`${name}\` must be one of "${options.join('", "')}"`);
}

function integer({ settings, span }: CellNode, name: string, lowest: number, highest: number): number | undefined {
  const setting = settings[name];
  if (setting === undefined) return undefined;
  if (typeof setting === 'bigint' && setting >= lowest && setting <= highest) return Number(setting);
  return fail(span, `\`${name}\` must be an integer from ${lowest} to ${highest}`);
}

function contentsOf({ settings: { contents }, span }: CellNode, most: number): number[] {
  const fits = typeof contents === 'object' && contents.length >= 1 && contents.length <= most;
  if (fits && contents.every((entry) => entry >= 0n && entry <= 255n)) return contents.map(Number);
  return fail(span, `\`contents\` must be a list of 1 to ${most} integers from 0 to 255`);
}
