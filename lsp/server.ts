/** The language server: what each request of the protocol is answered with. docs/use/editors.md describes it. */
import { createConnection, TextDocumentSyncKind } from 'vscode-languageserver/node.js';
import type * as protocol from 'vscode-languageserver';
import { wholeFile } from '../frontend/index.js';
import * as answers from './answers.js';
import { Documents } from './documents.js';
import type { Settings } from './jobs.js';
import { covers, rangeOf } from './positions.js';
import { nameOf } from './sources.js';
import { Workspace, type KnownFile } from './workspace.js';

const CAPABILITIES: protocol.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  completionProvider: { triggerCharacters: ['.'] },
  documentSymbolProvider: true,
  inlayHintProvider: true,
};

/** Serves one editor, and ends the process when that leaves. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, settings: Settings): void {
  const connection = createConnection(input, output);
  const documents = new Documents(connection, settings);
  const workspace = new Workspace(() => documents.open);

  /** A request about a document that cannot be read has no answer. */
  const about =
    <Params extends { textDocument: { uri: string } }, Answer>(answer: (file: KnownFile, params: Params) => Answer) =>
    (params: Params): Answer | null => {
      const file = workspace.file(nameOf(params.textDocument.uri));
      return file ? answer(file, params) : null;
    };

  connection.onInitialize(({ capabilities }) => {
    if (capabilities.workspace?.inlayHint?.refreshSupport) {
      documents.onCompiled = () => void connection.languages.inlayHint.refresh().catch(() => {});
    }
    return { capabilities: CAPABILITIES, serverInfo: { name: 'arac' } };
  });
  // Names are kept from the last text that parsed, so each text must be seen.
  documents.onChanged = (uri) => void workspace.file(nameOf(uri));
  connection.onHover(about((file, params) => hover(workspace, documents, file, params)));
  connection.onDefinition(about((file, { position }) => definition(workspace, file, position)));
  connection.onReferences(about((file, params) => references(workspace, file, params)));
  connection.onCompletion(about((file, { position }) => completions(workspace, file, position)));
  connection.onDocumentSymbol(about((file) => file.definitions.map((each) => answers.symbolOf(each, file.lines))));
  connection.languages.inlayHint.on(
    about((file, { textDocument, range }) => {
      const { costs = [] } = documents.compiled(textDocument.uri) ?? {};
      const shown = costs.filter(({ line }) => range.start.line < line && line <= range.end.line + 1);
      return shown.map((cost) => answers.hintOf(cost, file.lines));
    }),
  );
  process.on('exit', () => documents.close());
  connection.listen();
}

async function hover(
  workspace: Workspace,
  documents: Documents,
  file: KnownFile,
  { textDocument, position }: protocol.HoverParams,
): Promise<protocol.Hover | null> {
  const declared = workspace.definitionAt(file, position);
  const use = file.uses.find(({ span }) => covers(span, position));
  const source = declared && workspace.known(declared.span.file);
  const { code, doc } = source
    ? answers.describeDefinition(declared, source.lines)
    : { code: use && !use.owner ? answers.signatureOf(use.name) : undefined, doc: '' };
  const fact = (await documents.checked(textDocument.uri))?.facts?.find(({ span }) => covers(span, position));
  const parts = [code && fenced(code, 'ara'), fact && fenced(answers.describeFact(fact), 'text'), doc].filter(Boolean);
  const span = use?.span ?? declared?.span;
  return parts.length > 0 && span
    ? { contents: { kind: 'markdown', value: parts.join('\n\n') }, range: rangeOf(span) }
    : null;
}

/** The fence is longer than any in the text, so that the text stays text. */
function fenced(text: string, language: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return text && `${fence}${language}\n${text}\n${fence}`;
}

function definition(workspace: Workspace, file: KnownFile, position: protocol.Position): protocol.Location[] {
  const path = file.imports.find(({ span }) => covers(span, position))?.path;
  const imported = path === undefined ? undefined : workspace.file(path, file.name);
  const span = imported ? wholeFile(imported.name) : workspace.definitionAt(file, position)?.span;
  return span ? answers.locationOf(span) : [];
}

function references(
  workspace: Workspace,
  file: KnownFile,
  { position, context }: protocol.ReferenceParams,
): protocol.Location[] {
  const declared = workspace.definitionAt(file, position);
  if (!declared) return [];
  return [...(context.includeDeclaration ? [declared.span] : []), ...workspace.usesOf(declared, file)].flatMap(
    answers.locationOf,
  );
}

function completions(workspace: Workspace, file: KnownFile, position: protocol.Position): protocol.CompletionItem[] {
  const visible = workspace.visibleAt(file, position);
  const [, owner] = /(\w+|[\])])\.\w*$/.exec((file.lines[position.line] ?? '').slice(0, position.character)) ?? [];
  if (owner)
    return (
      visible.find(({ name, kind }) => name === owner && kind === 'enum')?.children.map(answers.completionOf) ?? []
    );
  const all = [...visible.map(answers.completionOf), ...answers.STANDARD_COMPLETIONS];
  return [...new Map(all.toReversed().map((item) => [item.label, item])).values()].reverse();
}
