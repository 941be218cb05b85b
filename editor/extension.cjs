/** The VS Code extension: starts `arac lsp`, and starts it again when its settings change. VS Code loads CommonJS. */
/* eslint-disable @typescript-eslint/no-require-imports */
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

/** @type {LanguageClient | undefined} */
let client;

async function start() {
  const settings = workspace.getConfiguration('arac');
  const [command = 'arac', ...first] = settings.get('command');
  const args = [...first, 'lsp', '--stdio', ...settings.get('flags')];
  // On Windows, npm installs commands as batch files, which only a shell starts.
  const options = { shell: process.platform === 'win32' };
  client = new LanguageClient('arac', 'Ara', { command, args, options }, { documentSelector: [{ language: 'ara' }] });
  await client.start();
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

/** @param {import('vscode').ExtensionContext} context */
exports.activate = async (context) => {
  const restart = (change) => change.affectsConfiguration('arac') && stop().then(start);
  context.subscriptions.push(workspace.onDidChangeConfiguration(restart));
  await start();
};

exports.deactivate = stop;
