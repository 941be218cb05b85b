/**
 * Macrocells name the cells of the presets, whose tables have 16 entries. This finds what does the same at another depth.
 *
 *     16 entries, on page 3   →   32 entries, the upper half those, on page 1
 */
import { range, REGISTER_CELL_BYTES, type Depths } from '../../fabric/index.js';
import type { CellSettings } from '../../macrocells/cell-settings.js';

type Table = Extract<CellSettings, { kind: 'table' }>;

const ADDRESSES = 256;

/** Undefined if no cell of these depths can. */
export function atDepths(settings: CellSettings, depths: Depths): CellSettings | undefined {
  if (settings.kind === 'table') return tableAt(settings, depths.register);
  const depth = settings.kind === 'memory' ? depths.memory : depths.register;
  return 'contents' in settings && settings.contents.length > depth ? undefined : settings;
}

function tableAt(table: Table, depth: number): Table | undefined {
  if (depth === REGISTER_CELL_BYTES) return table;
  const reads = range(ADDRESSES).map((address) => readTable(table, address));
  const first = reads.findIndex((byte) => byte !== 0);
  const page = Math.floor(Math.max(0, first) / depth);
  const choices: Table[] = [{ kind: 'table', contents: reads.slice(0, depth) }];
  // A page leaves no room for an enable, so only a table that has one may keep it.
  if (table.page !== undefined)
    choices.push({ kind: 'table', contents: reads.slice(page * depth, (page + 1) * depth), page });
  return choices.find((choice) => reads.every((byte, address) => byte === readTable(choice, address)));
}

/** What an enabled table shows at an address. It has as many entries as its cell. */
export function readTable({ contents, page }: { contents: readonly number[]; page?: number }, address: number): number {
  const isOnPage = page === undefined || page === Math.floor(address / contents.length);
  return isOnPage ? contents[address % contents.length] : 0;
}
