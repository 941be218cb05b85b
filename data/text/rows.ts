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
const QUOTED_CELL = /(?<=^|[,;\t])"[^"]{0,4096}(""[^"]{0,4096}){0,64}"(?=[,;\t]|$)/gm;
/** Most lines are such, and need none of the slower patterns. */
const PLAIN_LINE = /^[-+.,;\d\teE ]*$/;
const SAMPLED_LINES = 2000;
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
  const comments: Rows['comments'][number][] = [];
  const lines = linesOf(text).map((written, index) => {
    if (PLAIN_LINE.test(written)) return written;
    const whole = written.replace(/^sep=.$|^```.*|\p{Cf}|\cZ/giu, '');
    const line = withoutBrackets(withoutComment(whole));
    const comment = line.trim() === '' ? COMMENT_LINE.exec(whole)?.[1] : undefined;
    if (comment?.trim()) comments.push({ line: index + 1, text: comment });
    return line;
  });
  const delimiter = chooseDelimiter(lines);
  const rows = lines.map((line, index) => ({ line: index + 1, cells: splitCells(line, delimiter) }));
  return { rows: rows.filter(({ cells }) => cells.length > 0), comments, delimiter };
}

/** A quoted cell may run over lines. Its row is then the first of them, and the others are left empty. */
function linesOf(text: string): string[] {
  const joined = text.replace(/\r\n?/g, '\n').replace(QUOTED_CELL, (cell) => cell.replaceAll('\n', '\0'));
  if (!joined.includes('\0')) return joined.split('\n');
  return joined.split('\n').flatMap((line) => {
    const parts = line.split('\0');
    return parts.length === 1 ? line : [parts.join(' '), ...parts.slice(1).fill('')];
  });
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
  const withDigits = lines
    .filter((line) => /\d/.test(line))
    .slice(0, SAMPLED_LINES)
    .map((line) => line.replace(/"[^"]*"/g, '0').trim());
  const isData = (line: string): boolean => NUMBER_LIKE.test(line) && !/\p{L}{3}|\d:\d/u.test(line);
  const data = withDigits.filter((line, index) => isData(line) || index === withDigits.length - 1);
  const marks = data.some((line) => !line.includes(':') && /\d +-?\d/.test(line))
    ? [';', ',', '|']
    : [';', '\t', ',', '|'];
  return marks.find((mark) => data.some((line) => line.includes(mark)));
}

/** Where white space separates them, a unit in brackets stays with the name before it. */
export function splitCells(line: string, delimiter: string | undefined): string[] {
  if (PLAIN_LINE.test(line))
    return withoutEmptyEnd(delimiter ? line.split(delimiter).map((cell) => cell.trim()) : line.trim().split(/\s+/));
  const pattern = delimiter
    ? new RegExp(`(?<=^|[${delimiter}])( *"[^"]*(?:""[^"]*)*" *|[^${delimiter}]*)`, 'g')
    : /"[^"]*"|[^ \t]+(?: [([]\D[^ \t]*)?/g;
  return withoutEmptyEnd(
    (line.match(pattern) ?? []).map((cell) =>
      cell
        .trim()
        .replace(/^["']|["']$/g, '')
        .trim(),
    ),
  );
}

function withoutEmptyEnd(cells: string[]): string[] {
  while (cells.at(-1) === '') cells.pop();
  return cells;
}
