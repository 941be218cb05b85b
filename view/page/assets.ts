/** The page's style and script, read from the files beside this one. */
import { existsSync, readFileSync } from 'node:fs';
import { Markup } from '../markup.js';

const STYLE_SHEETS = ['page.css', 'stepper.css', 'run-panels.css'];

/** Each follows those that it imports. They are joined into one module, so their top-level names must differ. */
const CLIENT_MODULES = [
  'dom',
  'heat',
  'ticks',
  'pan-zoom',
  'selection',
  'stepper',
  'drawing-panel',
  'timeline',
  'frames',
  'main',
];

const beside = (name: string): URL => new URL(name, import.meta.url);

export function pageStyle(): Markup {
  return new Markup(STYLE_SHEETS.map((name) => readFileSync(beside(name), 'utf8')).join('\n'));
}

/** The build has compiled the module, except in a checkout that runs from its sources. */
async function clientModule(name: string): Promise<string> {
  if (existsSync(beside(`client/${name}.js`))) return readFileSync(beside(`client/${name}.js`), 'utf8');
  const { default: ts } = await import('typescript');
  const source = readFileSync(beside(`client/${name}.ts`), 'utf8');
  return ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 });
}

export async function pageScript(): Promise<Markup> {
  const modules = await Promise.all(CLIENT_MODULES.map(clientModule));
  return new Markup(modules.join('\n').replace(/^import [^;]*;\n/gm, ''));
}
