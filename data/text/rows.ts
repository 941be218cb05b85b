/** The lines of a text file as rows of cells, which commas, semicolons, bars or white space separate. */
import { parseNumber } from '../number-text.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Rows {
  readonly rows: readonly Row[];
  /** The lines that hold nothing but a comment, without its mark. */
  readonly comments: readonly { readonly line: number; readonly text: string }[];
  /** Without one, any white space separates cells. */
  readonly delimiter?: string;
}

const NUMBER_LIKE = /^([-+−–(]?\.?\p{Nd}|(true|false|[-+]?nan|[-+]?inf(inity)?|#?n\/?a|null|none)$|#[a-z/\d]+[!?]$)/iu;
const DATE_OR_TIME = /^(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{1,2}:\d\d)/;
/** A spreadsheet's `#N/A` or `#DIV/0!` is no comment. */
const QUOTED_OR_COMMENT = /"[^"]*"|(?<=^|\s)(#(?!N\/A|[A-Z/\d]+[!?])|\/\/|%(?![)\]])).*/g;
const COMMENT_LINE = /^\s*(?:#+|\/\/+|%+)(.*)/;
/** A list as Python, NumPy, JSON or C prints it. */
const BRACKETED = /^(?=.*[[\]{}])[-+\d\s.,eE[\]{}]*$/;

/** Also a number that is mistyped or missing, so that it is refused and not skipped as a word. */
export function isNumberLike(cell: string): boolean {
  return NUMBER_LIKE.test(cell) && !DATE_OR_TIME.test(cell);
}

export function isNumber(cell: string): boolean {
  return parseNumber(cell) !== undefined;
}

export function splitRows(text: string): Rows {
  const whole = text.split(/\r\n?|\n/).map((line) => line.replace(/^sep=.$|\p{Cf}|\cZ/giu, ''));
  const lines = whole.map(withoutComment).map(withoutBrackets);
  const comments = whole.flatMap((line, index) => {
    const text = lines[index].trim() === '' ? COMMENT_LINE.exec(line)?.[1] : undefined;
    return text?.trim() ? { line: index + 1, text } : [];
  });
  const delimiter = chooseDelimiter(lines);
  const rows = lines.map((line, index) => ({ line: index + 1, cells: splitCells(line, delimiter) }));
  return { rows: rows.filter(({ cells }) => cells.length > 0), comments, delimiter };
}

function withoutComment(line: string): string {
  return line.replace(QUOTED_OR_COMMENT, (found) => (found.startsWith('"') ? found : ''));
}

/** A header such as `[0],[1]` names the entries of a list. */
function withoutBrackets(line: string): string {
  const isList = BRACKETED.test(line) && !/^\[0\]\S*[,\s]\[[01]\]/.test(line);
  return isList ? line.replace(/[[\]{}]/g, ' ') : line;
}

/** Titles hold punctuation too, so only lines that look most like data count. */
function chooseDelimiter(lines: readonly string[]): string | undefined {
  const withDigits = lines.filter((line) => /\d/.test(line)).map((line) => line.replace(/"[^"]*"/g, '0').trim());
  const isData = (line: string): boolean => NUMBER_LIKE.test(line) && !/\p{L}{3}|\d:\d/u.test(line);
  const data = withDigits.filter((line, index) => isData(line) || index === withDigits.length - 1);
  const marks = data.some((line) => /^[^:]*\d +-?\d[^:]*$/.test(line)) ? [';', ',', '|'] : [';', '\t', ',', '|'];
  return marks.find((mark) => data.some((line) => line.includes(mark)));
}

/** Where white space separates them, a unit in brackets stays with the name before it. */
export function splitCells(line: string, delimiter: string | undefined): string[] {
  const pattern = delimiter
    ? new RegExp(`(?<=^|[${delimiter}])( *"[^"]*" *|[^${delimiter}]*)`, 'g')
    : /"[^"]*"|[^ \t]+(?: [([]\D[^ \t]*)?/g;
  const cells = (line.match(pattern) ?? []).map((cell) => cell.replace(/^\s*["']|["']\s*$/g, '').trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}
