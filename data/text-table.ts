/**
 * Integers from text and CSV files. Cells are separated by commas, semicolons or white space. Blank lines and
 * comments (`#`, `//`) are skipped, as are a title and a header above the data; a header chooses columns by name.
 */
import { InputError } from '../contexts/errors.js';
import type { Value } from '../contexts/image/integers.js';
import type { Stream } from '../frontend/graph.js';
import { parseInteger } from './integer-text.js';

export interface TextValues {
  /** Field by field, item by item. */
  readonly values: Value[];
  /** The line of each value. */
  readonly lines: number[];
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const NUMBER_LIKE = /^([-+−–(]?\.?\p{Nd}|(true|false|[-+]?nan|[-+]?inf(inity)?|#?n\/?a|null|none)$|#[a-z/\d]+[!?]$)/iu;
const COMMENT = /(^|\s)(#(?!N\/A|[A-Z/\d]+[!?])|\/\/).*/;

export function parseTextValues(text: string, file: string, stream: Stream): TextValues {
  const fault = (row: Row, message: string): InputError => new InputError(`${file}:${row.line}: ${message}`);
  const { rows, delimited } = splitRows(text);
  const firstData = rows.findIndex(({ cells }) => cells.some((cell) => NUMBER_LIKE.test(cell)));
  const data = firstData < 0 ? [] : rows.slice(firstData);
  const header = rows[(firstData < 0 ? rows.length : firstData) - 1] as Row | undefined;
  if (header && data.length === 0) throw fault(header, 'the file holds no integers');
  const columns = header && chooseColumns(header, data[0], stream, fault);

  const isRectangular = delimited || /\.csv$/i.test(file);
  const result: TextValues = { values: [], lines: [] };
  const width = columns ? Math.max(header.cells.length, data[0].cells.length) : data[0]?.cells.length;
  for (const row of data) {
    if (columns ? row.cells.length > width : isRectangular && row.cells.length !== width) {
      const advice = 'write integers without separators between their digits';
      throw fault(row, `this row has ${row.cells.length} values, and the first has ${width}; ${advice}`);
    }
    for (const cell of columns?.map((column) => row.cells[column] ?? '') ?? row.cells) {
      const value = parseInteger(cell);
      if (value === undefined) throw fault(row, describeBadCell(cell));
      result.values.push(value);
      result.lines.push(row.line);
    }
  }
  return result;
}

function splitRows(text: string): { rows: Row[]; delimited: boolean } {
  const lines = text.split(/\r\n?|\n/).map((line) => line.replace(COMMENT, '').replace(/^sep=.$|\p{Cf}|\cZ/giu, ''));
  const delimiter = chooseDelimiter(lines);
  const rows = lines.map((line, index) => ({ line: index + 1, cells: splitCells(line, delimiter) }));
  return { rows: rows.filter(({ cells }) => cells.length > 0), delimited: delimiter !== undefined };
}

/** Without one, any white space separates cells. Titles hold punctuation too, so only lines of data count. */
function chooseDelimiter(lines: readonly string[]): string | undefined {
  const withDigits = lines.filter((line) => /\d/.test(line)).map((line) => line.replace(/"[^"]*"/g, '0').trim());
  const data = withDigits.filter((line, index) => NUMBER_LIKE.test(line) || index === withDigits.length - 1);
  const marks = data.some((line) => /\d +-?\d/.test(line)) ? [';', ',', '|'] : [';', '\t', ',', '|'];
  return marks.find((mark) => data.some((line) => line.includes(mark)));
}

function splitCells(line: string, delimiter: string | undefined): string[] {
  const pattern = delimiter
    ? new RegExp(`(?<=^|[${delimiter}])( *"[^"]*" *|[^${delimiter}]*)`, 'g')
    : /"[^"]*"|[^ \t]+/g;
  const cells = (line.match(pattern) ?? []).map((cell) => cell.replace(/^\s*["']|["']\s*$/g, '').trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** The column of each field, if the header names them all. A stream of plain integers also answers to its own name. */
function namedColumns({ cells }: Row, { name, fields }: Stream): number[] | undefined {
  const find = (wanted: string): number =>
    cells.includes(wanted) ? cells.indexOf(wanted) : cells.findIndex((c) => c.toLowerCase() === wanted.toLowerCase());
  const columns = fields.map((field) => (fields.length === 1 && find(name) >= 0 ? find(name) : find(field.name)));
  return columns.includes(-1) ? undefined : columns;
}

/** Without an answer, every cell is taken in order. */
function chooseColumns(
  header: Row,
  first: Row,
  stream: Stream,
  fault: (row: Row, message: string) => InputError,
): number[] | undefined {
  const named = namedColumns(header, stream);
  if (named) return named;
  const isTitle = header.cells.length !== first.cells.length;
  const anyNamed = stream.fields.some(({ name }) => header.cells.includes(name));
  if (!anyNamed && (isTitle || first.cells.length === stream.fields.length)) return undefined;
  const wanted = stream.fields.length === 1 ? [stream.name] : stream.fields.map(({ name }) => name);
  throw fault(header, `\`${stream.name}\` needs columns named ${wanted.join(', ')}, not ${header.cells.join(', ')}`);
}

function describeBadCell(cell: string): string {
  if (cell === '') return 'a value is missing';
  const shown = JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell);
  if (/^[\dA-F]{2,16}$/i.test(cell)) return `${shown} is not an integer; write a hexadecimal number as 0x${cell}`;
  const hasSeparator = /^[-+]?\d+([.,'’\s]\d+)+$/.test(cell);
  return `${shown} is not an integer${hasSeparator ? '; write whole numbers, without separators' : ''}`;
}
