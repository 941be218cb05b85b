/** Between the compiler's spans, which count from 1, and the protocol's positions, which count from 0. */
import type { Position, Range } from 'vscode-languageserver';
import type { Span } from '../frontend/index.js';

/** A span that runs over several lines is cut at the end of its first by the editor. */
export function rangeOf({ line, column, length }: Span): Range {
  const start = { line: Math.max(0, line - 1), character: Math.max(0, column - 1) };
  return { start, end: { ...start, character: start.character + length } };
}

/** A cursor at either end of a name is on it. */
export function covers({ line, column, length }: Span, position: Position): boolean {
  return line - 1 === position.line && column - 1 <= position.character && position.character <= column - 1 + length;
}

export function isBefore({ line, column }: Span, position: Position): boolean {
  return line - 1 < position.line || (line - 1 === position.line && column - 1 < position.character);
}

/** Where a span ends in its file's text. */
export function endOf(span: Span, lines: readonly string[]): Position {
  let { line, character } = rangeOf(span).end;
  for (; line < lines.length - 1 && character > lines[line].length; line++) character -= lines[line].length + 1;
  return { line, character };
}
