import type { Diagnostic, Note, Span } from './graph.js';

export type { Diagnostic, Note };

/** The text of each file, by the name that spans use. */
export type Sources = Readonly<Record<string, string>>;

/** Faults in the user's source. The message shows each with its line, where `sources` holds that file. */
export class CompileError extends Error {
  readonly userFacing = true;
  override readonly name = 'CompileError';

  constructor(
    readonly diagnostics: readonly Diagnostic[],
    readonly sources: Sources = {},
  ) {
    super(diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, sources)).join('\n\n'));
  }

  /** The same faults, shown with their lines from these files too. */
  withSources(sources: Sources): CompileError {
    return new CompileError(this.diagnostics, { ...sources, ...this.sources });
  }
}

/** Throws one diagnostic. Whoever holds the sources adds them with `withSources`. */
export function fail(span: Span, message: string, help?: string, notes?: readonly Note[]): never {
  throw new CompileError([{ span, message, ...(help && { help }), ...(notes && { notes }) }]);
}

/** The span of a fault that has no line: it is shown as the file's name alone. */
export function wholeFile(file: string): Span {
  return { file, line: 0, column: 0, length: 0 };
}

/** `file:line:column` */
export function formatSpan({ file, line, column }: Span): string {
  return line === 0 ? file : `${file}:${line}:${column}`;
}

/** An integer with thousands separators. */
export function formatInteger(value: bigint | number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 frame", "1,200 frames". */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatInteger(count)} ${count === 1 ? singular : plural}`;
}

export function renderDiagnostic(
  { span, message, help, notes = [] }: Diagnostic,
  sources: Sources,
  severity: 'error' | 'warning' = 'error',
): string {
  return [
    `${formatSpan(span)}: ${severity}: ${message}`,
    ...excerpt(span, sources),
    ...notes.map((note) => `  note: ${note.span ? `${formatSpan(note.span)}: ` : ''}${note.message}`),
    ...(help ? [`  help: ${help}`] : []),
  ].join('\n');
}

const EXCERPT_WIDTH = 140;

function excerpt(span: Span, sources: Sources): string[] {
  const text = Object.hasOwn(sources, span.file) ? sources[span.file].split('\n')[span.line - 1] : undefined;
  if (text === undefined) return [];
  const start = span.column > EXCERPT_WIDTH - 20 ? span.column - EXCERPT_WIDTH / 2 : 0;
  const shown = text.slice(start, start + EXCERPT_WIDTH).replace(/\p{Cc}/gu, ' ');
  const indent = span.column - 1 - start;
  const carets = '^'.repeat(Math.max(1, Math.min(span.length, shown.length - indent)));
  const number = String(span.line);
  return [`  ${number} | ${shown.trimEnd()}`, `  ${' '.repeat(number.length)} | ${' '.repeat(indent)}${carets}`];
}

/** "did you mean `x`?", if one of the candidates is a likely spelling of `name`. */
export function suggest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.floor(name.length / 3) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? undefined : `did you mean \`${best}\`?`;
}

/** Insertions, deletions, substitutions and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
