/** An editor's end of the protocol, talking to `arac lsp --stdio` in another process. */
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as protocol from 'vscode-languageserver/node.js';

export async function startEditor(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'arac lsp '));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const server = spawn(process.execPath, ['--import', 'tsx', 'cli/main.ts', 'lsp', '--stdio'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = protocol.createProtocolConnection(server.stdout, server.stdin);
  const uriOf = (name: string): string => (name.includes(':') ? name : pathToFileURL(join(folder, name)).href);
  const texts = new Map<string, { text: string; version: number }>();
  const listeners = new Map<string, (diagnostics: protocol.Diagnostic[]) => void>();
  const nextDiagnostics = (name: string) =>
    new Promise<protocol.Diagnostic[]>((resolve) => listeners.set(uriOf(name), resolve));
  let refreshed = (): void => {};
  connection.onNotification(protocol.PublishDiagnosticsNotification.type, ({ uri, diagnostics }) =>
    listeners.get(uri)?.(diagnostics),
  );
  connection.onRequest(protocol.InlayHintRefreshRequest.type, () => refreshed());
  connection.listen();
  const capabilities = { workspace: { inlayHint: { refreshSupport: true } } };
  await connection.sendRequest(protocol.InitializeRequest.type, {
    processId: process.pid,
    rootUri: null,
    capabilities,
  });
  await connection.sendNotification(protocol.InitializedNotification.type, {});

  return {
    uriOf,
    nextDiagnostics,
    /** Opens or changes a document, and gives its diagnostics. */
    type(name: string, text = files[name]): Promise<protocol.Diagnostic[]> {
      const [uri, version] = [uriOf(name), (texts.get(name)?.version ?? 0) + 1];
      texts.set(name, { text, version });
      if (version === 1)
        void connection.sendNotification('textDocument/didOpen', {
          textDocument: { uri, version, text, languageId: 'ara' },
        });
      else
        void connection.sendNotification('textDocument/didChange', {
          textDocument: { uri, version },
          contentChanges: [{ text }],
        });
      return nextDiagnostics(name);
    },
    /** Resolves when the server has compiled it. */
    save(name: string): Promise<void> {
      writeFileSync(join(folder, name), texts.get(name)!.text);
      void connection.sendNotification('textDocument/didSave', { textDocument: { uri: uriOf(name) } });
      return new Promise((resolve) => (refreshed = resolve));
    },
    /** A request at the `|` of `place`, which is a piece of the document's text. */
    ask<Answer>(method: string, name: string, place = '|', more = {}): Promise<Answer> {
      const { text } = texts.get(name)!;
      const lines = text.slice(0, text.indexOf(place.replace('|', '')) + place.indexOf('|')).split('\n');
      const position = { line: lines.length - 1, character: lines.at(-1)!.length };
      return connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        position,
        ...more,
      });
    },
    /** Gives the server's exit code. */
    async stop(): Promise<number | null> {
      const exited = new Promise<number | null>((resolve) => server.on('exit', resolve));
      await connection.sendRequest(protocol.ShutdownRequest.type);
      await connection.sendNotification(protocol.ExitNotification.type);
      const code = await exited;
      connection.dispose();
      rmSync(folder, { recursive: true });
      return code;
    },
  };
}
