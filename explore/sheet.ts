/** A sweep's results as CSV: writing them, and reading shards back. */
import { parse } from 'csv-parse/sync';
import { MEGABYTE, readText } from '../contexts/node/files.js';
import { InputError } from '../contexts/index.js';
import { bestOf, type CostPair } from './costs.js';
import { STATUSES, type Figures } from './figures.js';

export interface Row extends Figures {
  readonly number: number;
  readonly values: readonly string[];
}

export interface Sheet {
  /** Equal for the shards of one sweep. */
  readonly sweep: string;
  /** Of the whole sweep. */
  readonly points: number;
  readonly keys: readonly string[];
  readonly rows: readonly Row[];
  /** The two costs that decide the best points and the plot. The default is area and time. */
  readonly axes?: CostPair;
}

const FIGURES = {
  array_area: 'arrayArea',
  used_area: 'usedArea',
  contexts: 'contexts',
  fmax_mhz: 'fmaxMHz',
  cycles: 'cycles',
  microseconds: 'microseconds',
} as const;
/** A working point may lack these, and so may a whole file of an earlier release. They stand last, to move no column. */
const FURTHER_FIGURES = {
  silicon_mm2: 'siliconMm2',
  cache_mm2: 'cacheMm2',
  energy_nj: 'energyNJ',
  stall_cycles: 'stallCycles',
  memory_words: 'memoryWords',
  hits: 'hits',
  misses: 'misses',
  psnr_db: 'psnr',
} as const;
const REQUIRED = ['status', ...Object.keys(FIGURES), 'best', 'reason', 'sweep', 'points'];
const AFTER_KEYS = [...REQUIRED, ...Object.keys(FURTHER_FIGURES)];
const FORMULA = /^['=+@\t\r]|^-(?![\d.]+$)/;
const NUMBER = /^\d+(\.\d+)?(e[-+]?\d+)?$/i;
const MAX_SHEET_BYTES = 256 * MEGABYTE;

/** Text that a spreadsheet would take for a formula gets an apostrophe in front. */
function cell(value: string | number | undefined): string {
  const text = typeof value === 'string' && FORMULA.test(value) ? `'${value}` : String(value ?? '');
  return /[",;\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatSheet({ sweep, points, keys, rows, axes }: Sheet): string {
  const best = bestOf(rows, axes);
  const lines = rows.map((row) => {
    const [figures, further] = [FIGURES, FURTHER_FIGURES].map((fields) =>
      Object.values(fields).map((field) => row[field]),
    );
    const verdict = [best.has(row) ? 'yes' : '', row.reason];
    return [row.number, ...row.values, row.status, ...figures, ...verdict, sweep, points, ...further];
  });
  return [['point', ...keys, ...AFTER_KEYS], ...lines].map((line) => `${line.map(cell).join(',')}\n`).join('');
}

function notASheet(path: string, why: string): InputError {
  return new InputError(`${path} is not a file of \`arac explore\`: ${why}`);
}

/** The header says which delimiter a spreadsheet saved the file with. */
function readLines(path: string): string[][] {
  const text = readText(path, MAX_SHEET_BYTES);
  const delimiter = /^"?point"?([,;\t])/m.exec(text)?.[1];
  if (delimiter === undefined) throw notASheet(path, 'it has no header');
  try {
    const options = { delimiter, skip_empty_lines: true, skip_records_with_empty_values: true, trim: true };
    const lines: string[][] = parse(text, options);
    return lines.map((line) => line.map((text) => text.replace(/^'/, '')));
  } catch (error) {
    throw notASheet(path, (error as Error).message);
  }
}

/** A shard may hold no point, and then says nothing of its sweep. */
function readSheet(path: string): (Sheet & { readonly path: string }) | undefined {
  const [header, ...records] = readLines(path);
  const columns = header.at(-1) === REQUIRED.at(-1) ? REQUIRED : AFTER_KEYS;
  const keys = header.slice(1, -columns.length);
  if (header.join() !== ['point', ...keys, ...columns].join()) throw notASheet(path, 'its columns differ');
  const rows = records.map((record, index) => {
    const at = (column: string): string => record[1 + keys.length + AFTER_KEYS.indexOf(column)] ?? '';
    const number = (text: string): number | undefined => {
      if (text === '') return undefined;
      if (!NUMBER.test(text)) throw notASheet(path, `row ${index + 1} has \`${text}\` for a number`);
      return Number(text);
    };
    const status = STATUSES.find((known) => known === at('status'));
    if (!status) throw notASheet(path, `row ${index + 1} has \`${at('status')}\` for a status`);
    const blank = ['points', ...(status === 'ok' ? Object.keys(FIGURES) : [])].find((column) => at(column) === '');
    if (blank) throw notASheet(path, `row ${index + 1} has no \`${blank}\``);
    return {
      ...Object.fromEntries(
        Object.entries({ ...FIGURES, ...FURTHER_FIGURES }).map(([column, field]) => [field, number(at(column))]),
      ),
      sweep: at('sweep'),
      points: number(at('points'))!,
      number: number(record[0])!,
      values: record.slice(1, 1 + keys.length),
      status,
      reason: at('reason') || undefined,
    };
  });
  return rows.length > 0 ? { path, sweep: rows[0].sweep, points: rows[0].points, keys, rows } : undefined;
}

export function mergeSheets(paths: readonly string[]): Sheet {
  const sheets = paths.flatMap((path) => readSheet(path) ?? []);
  const [first] = sheets;
  if (!first) throw new InputError('the files to merge hold no point');
  const foreign = sheets.find(({ sweep }) => sweep !== first.sweep);
  if (foreign) throw new InputError(`${foreign.path} and ${first.path} come from different sweeps`);
  const rows = new Map(sheets.flatMap((sheet) => sheet.rows.map((row) => [row.number, row] as const)));
  const all = Array.from({ length: Math.min(first.points, rows.size + 1) }, (_, index) => index + 1);
  const missing = all.find((number) => !rows.has(number));
  if (missing) throw new InputError(`point ${missing} of ${first.points} is in none of the files; is a shard missing?`);
  return { ...first, rows: all.map((number) => rows.get(number)!) };
}
