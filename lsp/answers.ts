/** What the compiler and the workspace know, in the protocol's terms. */
import { CompletionItemKind, DiagnosticSeverity, SymbolKind } from 'vscode-languageserver';
import type * as protocol from 'vscode-languageserver';
import { typeOfRange } from '../frontend/dataflow/ranges.js';
import { createPrelude } from '../frontend/elaborate/prelude.js';
import { is } from '../frontend/elaborate/values.js';
import { formatCount } from '../frontend/diagnostics.js';
import { formatInteger, formatSpan, wholeFile, type Diagnostic, type Fact, type Span } from '../frontend/index.js';
import { KEYWORDS } from '../frontend/syntax/tokens.js';
import type { Findings, LineCost } from './jobs.js';
import type { Definition } from './names.js';
import { endOf, rangeOf } from './positions.js';
import { uriOf } from './sources.js';

export function locationOf(span: Span): protocol.Location[] {
  const uri = uriOf(span.file);
  return uri === undefined ? [] : [{ uri, range: rangeOf(span) }];
}

/** A fault in another file stands at the call that led there, or else at the top. */
export function diagnosticsOf({ errors, warnings = [] }: Findings, name: string): protocol.Diagnostic[] {
  const convert = (
    { span, message, help, notes = [] }: Diagnostic,
    severity: DiagnosticSeverity,
  ): protocol.Diagnostic => {
    const isHere = span.file === name;
    const related = [...(isHere ? [] : [{ span, message }]), ...notes];
    const facts = notes.filter((note) => !note.span).map((note) => note.message);
    return {
      range: rangeOf(isHere ? span : (notes.find((note) => note.span?.file === name)?.span ?? wholeFile(name))),
      message: [
        isHere ? message : `${formatSpan(span)}: ${message}`,
        ...facts,
        ...(help ? [`help: ${help}`] : []),
      ].join('\n'),
      relatedInformation: related.flatMap((note) =>
        note.span ? locationOf(note.span).map((location) => ({ location, message: note.message })) : [],
      ),
      severity,
      source: 'arac',
    };
  };
  return [
    ...errors.map((each) => convert(each, DiagnosticSeverity.Error)),
    ...warnings.map((each) => convert(each, DiagnosticSeverity.Warning)),
  ];
}

/** "0 to 255, which fits u8" */
export function describeFact({ type, range, fraction = 0 }: Fact): string {
  if (!range) return type ?? '';
  const [lo, hi] = [range.lo, range.hi].map((end) =>
    fraction > 0 ? `${Number(end) / 2 ** fraction}` : formatInteger(end),
  );
  const { bits, signed } = typeOfRange(range);
  const storage = `${signed ? 's' : 'u'}${bits}`;
  const values =
    lo === hi ? lo : `${lo} to ${hi}, which fits ${fraction > 0 ? `fixed<${storage}, ${fraction}>` : storage}`;
  return type ? `${type}: ${values}` : values;
}

/** The line that declares something, and the `///` comment above it. */
export function describeDefinition({ span }: Definition, lines: readonly string[]): { code: string; doc: string } {
  const doc: string[] = [];
  for (let line = span.line - 2; lines[line]?.trim().startsWith('///'); line--)
    doc.unshift(lines[line].trim().slice(3).trim());
  return { code: (lines[span.line - 1] ?? '').trim().replace(/\s*\{$/, ''), doc: doc.join('\n') };
}

const KINDS: readonly [words: string[], SymbolKind, CompletionItemKind][] = [
  [['kernel', 'program'], SymbolKind.Module, CompletionItemKind.Module],
  [['fn', 'macrocell', 'code'], SymbolKind.Function, CompletionItemKind.Function],
  [['const', 'table'], SymbolKind.Constant, CompletionItemKind.Constant],
  [['type'], SymbolKind.Struct, CompletionItemKind.Struct],
  [['enum'], SymbolKind.Enum, CompletionItemKind.Enum],
  [['member'], SymbolKind.EnumMember, CompletionItemKind.EnumMember],
  [['in', 'out', 'param', 'result'], SymbolKind.Field, CompletionItemKind.Field],
  [['buffer', 'array'], SymbolKind.Array, CompletionItemKind.Variable],
];

function kindsOf({ kind }: Definition): [SymbolKind, CompletionItemKind] {
  const [, symbol = SymbolKind.Variable, completion = CompletionItemKind.Variable] =
    KINDS.find(([words]) => words.includes(kind)) ?? [];
  return [symbol, completion];
}

/** The outline leaves out what lasts for less than a step. */
export function symbolOf(definition: Definition, lines: readonly string[]): protocol.DocumentSymbol {
  const { name, kind, span, children } = definition;
  const ends = [span, ...children.map((child) => child.last ?? child.span)].map((each) => endOf(each, lines));
  const end = ends.reduce((a, b) => (b.line > a.line || (b.line === a.line && b.character > a.character) ? b : a));
  return {
    name,
    detail: kind,
    kind: kindsOf(definition)[0],
    range: { start: rangeOf(span).start, end },
    selectionRange: rangeOf(span),
    children: children
      .filter((child) => !['let', 'var', 'index', 'argument'].includes(child.kind))
      .map((child) => symbolOf(child, lines)),
  };
}

export function completionOf(definition: Definition): protocol.CompletionItem {
  return { label: definition.name, kind: kindsOf(definition)[1], detail: definition.kind };
}

const prelude = createPrelude([]);

/** How a built-in is called, such as `wrap<T>(x)`. */
export function signatureOf(name: string): string | undefined {
  const value = prelude.find(name, wholeFile(''));
  if (!is(value, 'builtin')) return undefined;
  const { generics, parameters } = value.builtin;
  const list = parameters === 'any' ? '…' : parameters?.join(', ');
  return name + (generics ? `<${generics.join(', ')}>` : '') + (list ? `(${list})` : '');
}

/** Keywords, built-ins, and the types of whole bytes. */
export const STANDARD_COMPLETIONS: readonly protocol.CompletionItem[] = [
  ...[...KEYWORDS, 'break', 'continue'].map((label) => ({ label, kind: CompletionItemKind.Keyword })),
  ...prelude
    .visibleNames()
    .filter((name) => !/^[us]\d+$/.test(name) || Number(name.slice(1)) % 8 === 0)
    .map((label) => ({
      label,
      detail: signatureOf(label),
      kind: signatureOf(label) ? CompletionItemKind.Function : CompletionItemKind.Constant,
    })),
];

export function hintOf({ line, cells, contexts }: LineCost, lines: readonly string[]): protocol.InlayHint {
  const rates = contexts.map(
    ({ interval, area, fmaxMHz }) =>
      `${formatCount(interval, 'cycle')} a step, area ${area}, ${fmaxMHz.toFixed(1)} MHz`,
  );
  const counts = Object.entries(cells ?? {}).flatMap(([kind, count]) => (count > 0 ? `${count} ${kind}` : []));
  const limits = contexts.flatMap(({ limitedBy }) => (limitedBy ? `The rate is limited by ${limitedBy}.` : []));
  return {
    position: { line: line - 1, character: lines[line - 1]?.length ?? 0 },
    label: [...rates, ...(counts.length > 0 ? [counts.join(', ')] : [])].join('; '),
    paddingLeft: true,
    ...(limits.length > 0 && { tooltip: limits.join('\n') }),
  };
}
