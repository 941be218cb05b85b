/** Finds where a text file's data begin, and which of the lines above them names their columns. */
import { isNumber, isNumberLike, splitCells, type Row, type Rows } from './rows.js';

export interface Header extends Row {
  /** It is a comment between whose words there is only white space, so it may be mere prose. */
  readonly isDoubtful?: boolean;
}

export interface Parts {
  readonly header?: Header;
  /** The skipped lines that could be a damaged row of data. */
  readonly suspects: readonly Row[];
  readonly data: readonly Row[];
}

/** Whether a header names the columns that are wanted, and if so which they are. */
export type Match = (names: readonly string[]) => readonly number[] | undefined;

/** A file whose data begin further down than this has none. */
const MAX_HEADING_ROWS = 1000;
const MAX_HEADERS_TRIED = 4;
const PROSE = /^(of|the|for|to|and|from|with|is|are|per|by)$|:$/i;
const RULE = /^[-=:+_ ]{2,}$/;
const HEXADECIMAL = /^[\da-f]{2,16}$/i;

export function splitHeading(file: Rows, match: Match): Parts {
  const { rows } = file;
  const top = rows.slice(0, MAX_HEADING_ROWS);
  const firstNumbers = top.findIndex(({ cells }) => cells.every(isNumber));
  const end = top[firstNumbers]?.line ?? Infinity;
  const candidates = [...top.filter(({ line }) => line < end), ...commentHeaders(file, end)];
  candidates.sort((a, b) => b.line - a.line);
  for (const candidate of candidates.filter(({ cells }) => match(cells)).slice(0, MAX_HEADERS_TRIED)) {
    const found = dataUnder(candidate, file);
    if (found) return found;
  }

  const start = startOfData(top);
  const [above, data] = [rows.slice(0, start), rows.slice(start)];
  if (data.length === 0) return { header: above.at(-1), suspects: [], data };
  const fitting = candidates.filter(({ line }) => line < data[0].line).flatMap((row) => aligned(row, data) ?? []);
  const header = fitting.find(isHeader);
  const isSuspect = (row: Row): boolean =>
    row.cells.length === data[0].cells.length &&
    row.cells.every((cell) => isNumberLike(cell) || HEXADECIMAL.test(cell));
  const isMixed = (row: Row): boolean => row.cells.length === data[0].cells.length && row.cells.some(isNumber);
  const suspects = above.filter((row) => isSuspect(row) || (row.line > (header?.line ?? 0) && isMixed(row)));
  return { header, suspects, data };
}

/** NumPy, MATLAB and gnuplot write a table's header as a comment. */
function commentHeaders({ comments, delimiter }: Rows, end: number): Header[] {
  return comments
    .filter(({ line }) => line < end)
    .slice(-MAX_HEADING_ROWS)
    .flatMap(({ line, text }) => {
      const names = text.replace(/^\s*(columns|fields)\s*:/i, '');
      const mark = [delimiter, ',', ';', '\t'].find((mark) => mark !== undefined && names.trim().includes(mark));
      const cells = splitCells(names, mark);
      const isProse = cells.some((cell) => isNumberLike(cell) || (mark === undefined && PROSE.test(cell)));
      return isProse || cells.length < 2 ? [] : { line, cells, isDoubtful: mark === undefined || mark !== delimiter };
    });
}

/** The rows below a header that names what is wanted, but for rows of units and rules. */
function dataUnder(candidate: Header, { rows, delimiter }: Rows): Parts | undefined {
  const below = rows.filter(({ line }) => line > candidate.line);
  const first = below.findIndex(({ cells }) => cells.some(isNumberLike));
  if (first < 0) return undefined;
  const isRagged = delimiter !== undefined && candidate.cells.length > 1;
  const header = aligned(candidate, below.slice(first)) ?? (isRagged && !candidate.isDoubtful ? candidate : undefined);
  if (!header) return undefined;
  const isRule = ({ cells }: Row): boolean => RULE.test(cells.join(''));
  const mayBeUnits = ({ cells }: Row): boolean =>
    cells.length === header.cells.length && !cells.some((cell) => isNumberLike(cell) || /\d\d|\s\d/.test(cell));
  const start = below.findIndex((row) => !isRule(row) && !mayBeUnits(row));
  const data = below.slice(start);
  if (header.isDoubtful && data.some(({ cells }) => cells.length !== header.cells.length)) return undefined;
  // Where the data have a column of words, so might a row whose number is spoilt.
  const hasLabels = below[first].cells.some((cell) => /^\p{L}/u.test(cell));
  const isSuspect = (row: Row): boolean =>
    !isRule(row) && (hasLabels || row.cells.every((cell) => HEXADECIMAL.test(cell)));
  return { header, suspects: below.slice(0, start).filter(isSuspect), data };
}

/** The header, if it has a name for each column. R and pandas give the column of row numbers none. */
function aligned(header: Header, data: readonly Row[]): Header | undefined {
  const missing = data[0].cells.length - header.cells.length;
  if (missing === 0) return header;
  return missing === 1 && countsRows(data) && !('isDoubtful' in header)
    ? { ...header, cells: ['', ...header.cells] }
    : undefined;
}

/** Whether the first column counts up from 0 or 1. */
export function countsRows(data: readonly Row[]): boolean {
  const first = Number(data[0].cells[0]);
  return (
    data.length > 1 && (first === 0 || first === 1) && data.every(({ cells }, at) => Number(cells[0]) === first + at)
  );
}

/** Titles may hold numbers, but are mostly words. A row that is mostly numbers is data, unless a header follows it. */
function startOfData(rows: readonly Row[]): number {
  const firstOfNumbers = rows.findIndex(({ cells }) => cells.every(isNumberLike));
  const below = rows.slice(0, firstOfNumbers < 0 ? undefined : firstOfNumbers).findLastIndex(isHeader) + 1;
  const isData = ({ cells }: Row): boolean => 2 * cells.filter(isNumberLike).length > cells.length;
  // Without a row of numbers, mixed rows are data with columns of labels.
  return firstOfNumbers < 0 ? below : below + rows.slice(below).findIndex(isData);
}

/** Words alone, or the column numbers that pandas writes after an empty corner. */
function isHeader({ cells }: Row): boolean {
  const isNumbered = cells.length > 1 && cells.every((cell, at) => cell === (at === 0 ? '' : String(at - 1)));
  return isNumbered || !cells.some(isNumberLike);
}
