/** Numbers from text and CSV files. A header chooses columns by name; without one, every cell is taken in order. */
import { InputError } from '../../contexts/errors.js';
import { MEGABYTE, readBytes } from '../../contexts/node/files.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { Stream } from '../../frontend/graph.js';
import { decodeText } from '../../frontend/text.js';
import type { ReadOptions } from '../options.js';
import { findColumns, type Table } from '../readers/table.js';
import { countsRows, splitHeading, type Match, type Parts } from './heading.js';
import { splitRows, type Row } from './rows.js';

export interface TextCells {
  /** Field by field, item by item. */
  readonly cells: string[];
  /** The line of each cell. */
  readonly lines: number[];
}

const MAX_TEXT_BYTES = 16 * MEGABYTE;
const UNIT = /\s*(\([^)]*\)|\[\D[^\]]*\]|\/\S+)$/;
const SUMMARY = /^((grand |sub)?totals?|sum|mean|average)\W*$/i;

export function readTextTable(path: string, stream: Stream, options: ReadOptions): Table {
  const { cells, lines } = parseTextCells(textOf(path), path, stream, options);
  return { values: cells, place: (index) => `${path}:${lines[index]}` };
}

function textOf(path: string): string {
  try {
    return decodeText(readBytes(path, MAX_TEXT_BYTES), path);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    throw new InputError(`${path} is not a text file in UTF-8 or UTF-16; if it holds packed items, name it .bin`);
  }
}

export function parseTextCells(text: string, file: string, stream: Stream, options: ReadOptions = {}): TextCells {
  if (/^%%MatrixMarket/i.test(text)) throw new InputError(`${file} is a Matrix Market file; save it as plain rows`);
  const rows = splitRows(text);
  const parts = splitHeading(rows, matcher(stream, options.columns));
  const table = new TextTable(file, parts, stream, options);
  return table.read(rows.delimiter !== undefined || /\.csv$/i.test(file), rows.delimiter);
}

/** The names that a header's cell answers to: itself, and itself without a unit. */
function aliasesOf(cell: string): string[] {
  return cell === '' ? [] : [cell, cell.replace(UNIT, '')];
}

function columnsNamed(names: readonly string[], wanted: string): number[] {
  const where = (same: (alias: string) => boolean): number[] =>
    names.flatMap((name, column) => (aliasesOf(name).some(same) ? column : []));
  const exact = where((alias) => alias === wanted);
  return exact.length > 0 ? exact : where((alias) => alias.toLowerCase() === wanted.toLowerCase());
}

/** A stream of plain integers answers to its own name too. */
function matcher({ name, fields }: Stream, picked?: readonly string[]): Match {
  const byFields = fields.map((field) => field.name);
  const choices = picked ? [picked.filter((column) => !/^\d+$/.test(column))] : [byFields];
  if (!picked)
    choices.unshift(fields.length === 1 ? [name] : byFields.map((field) => name + field.replace(/^\w/, '.$&')));
  return (names) =>
    choices
      .map((wanted) => wanted.map((column) => columnsNamed(names, column.trim())[0] ?? -1))
      .find((columns) => columns.length > 0 && !columns.includes(-1));
}

class TextTable {
  constructor(
    private readonly file: string,
    private readonly parts: Parts,
    private readonly stream: Stream,
    private readonly options: ReadOptions,
  ) {}

  read(isRectangular: boolean, delimiter?: string): TextCells {
    const { header, suspects, data } = this.parts;
    const result: TextCells = { cells: [], lines: [] };
    if (header && data.length === 0) throw this.fault(header, 'the file holds no integers');
    if (data.length === 0) return result;
    for (const row of suspects)
      this.warn(row, 'this line is skipped as a heading, though it looks like the data below');
    const columns = this.chooseColumns();
    if (!columns) this.checkUnnamedColumns(delimiter);
    const width = Math.max(columns ? (header?.cells.length ?? 0) : 0, data[0].cells.length);
    for (const row of data) {
      const { cells, line } = row;
      const mayBeShort = columns ? delimiter !== undefined : !isRectangular;
      if (cells.length > width ? columns || isRectangular : cells.length < width && !mayBeShort) {
        const advice = 'write integers without separators between their digits';
        throw this.fault(row, `this row has ${cells.length} values, and the first has ${width}; ${advice}`);
      }
      const summary = columns && row !== data[0] && cells.find((cell) => SUMMARY.test(cell));
      if (summary) throw this.fault(row, `a row marked "${summary}" would be read as data; remove it`);
      for (const cell of columns?.map((column) => cells[column] ?? '') ?? cells) {
        result.cells.push(cell);
        result.lines.push(line);
      }
    }
    return result;
  }

  private chooseColumns(): readonly number[] | undefined {
    const { header, data } = this.parts;
    const { name, fields } = this.stream;
    const width = Math.max(header?.cells.length ?? 0, data[0].cells.length);
    if (this.options.columns) {
      const names = Array.from({ length: width }, (_, column) => aliasesOf(header?.cells[column] ?? ''));
      return findColumns(this.options.columns, names, `${this.file}:${(header ?? data[0]).line}`, 'column');
    }
    if (!header) return undefined;
    const { cells } = header;
    const named = matcher(this.stream)(cells);
    const twice = named?.find((column) => cells.lastIndexOf(cells[column]) !== column);
    if (twice !== undefined) throw this.fault(header, `two columns are named ${cells[twice]}; ${this.howToPick()}`);
    if (named) return named;
    const hasRowLabels = cells[0] === '';
    const anyNamed = fields.some((field) => cells.includes(field.name));
    const isWholeItem = width - Number(hasRowLabels) === fields.length;
    const isMatrix = hasRowLabels && cells.slice(1).every((cell) => /^V?\d+$/.test(cell));
    if (!anyNamed && (isWholeItem || isMatrix)) return hasRowLabels ? [...cells.keys()].slice(1) : undefined;
    if (header.isDoubtful && !anyNamed) {
      if (data.length > 1) this.warn(header, `if this names the columns, ${this.howToPick()}; all are read in order`);
      return undefined;
    }
    const wanted = fields.length === 1 ? [name] : fields.map((field) => field.name);
    const needs = `\`${name}\` needs columns named ${wanted.join(', ')}, not ${cells.join(', ')}`;
    throw this.fault(header, `${needs}; ${this.howToPick()}`);
  }

  /** Columns that no header explains may be row numbers, or the parts of one number. */
  private checkUnnamedColumns(delimiter?: string): void {
    const { header, data } = this.parts;
    const { fields } = this.stream;
    const { length: width } = data[0].cells;
    if (header || width === fields.length) return;
    const isOneNumber = ({ cells }: Row): boolean => /^-?[1-9]\d{0,2}(,\d{3})+$/.test(cells.join());
    const grouped = delimiter === ',' && data.every(isOneNumber) && data.find(({ cells }) => /,0/.test(cells.join()));
    if (grouped) throw this.fault(grouped, `write ${grouped.cells.join()} without separators between its digits`);
    if (width !== fields.length + 1 || data.length < 2) return;
    const takesValues = this.options.real && fields[0].type.fraction;
    if (takesValues && delimiter === ',' && data.every(({ cells }) => /^-?\d+,\d+$/.test(cells.join()))) {
      const ways = `write a decimal point, or if these are two columns, ${this.howToPick()}`;
      throw this.fault(data[0], `${data[0].cells.join()} may have a decimal comma; ${ways}`);
    }
    if (countsRows(data)) this.warn(data[0], `the first column counts the rows, and is read too; ${this.howToPick()}`);
  }

  private howToPick(): string {
    const { name, fields } = this.stream;
    return `pick ${fields.length === 1 ? `one with --column ${name}=N` : `them with --column ${name}=A,B`}`;
  }

  private fault(row: Row, message: string): InputError {
    return new InputError(`${this.file}:${row.line}: ${message}`);
  }

  private warn(row: Row, message: string): void {
    this.options.onWarning?.(`${this.file}:${row.line}: ${message}`);
  }
}
