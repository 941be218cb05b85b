import { readFileSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CORE = ['frontend', 'fabric', 'macrocells', 'mapper', 'contexts'];

/** The folders that each folder may import. */
const LAYERS = {
  frontend: [],
  fabric: [],
  macrocells: ['frontend', 'fabric'],
  mapper: ['frontend', 'fabric', 'macrocells'],
  contexts: CORE,
  media: ['contexts'],
  view: [...CORE, 'media'],
  data: [...CORE, 'media'],
  explore: [...CORE, 'media', 'view', 'data'],
  lsp: CORE,
  cli: [...CORE, 'media', 'view', 'data', 'explore', 'lsp'],
};

/** Likewise within contexts/. Its loose files join the folders, and `node/` serves `platform/`. */
const CONTEXTS = {
  platform: [],
  sources: ['platform'],
  image: ['platform', 'sources'],
  bindings: ['image'],
  compiler: ['platform', 'sources', 'image'],
  runtime: ['platform', 'image'],
};

/** The parts of the core that may use Node: those that a bundler replaces, and those that compiling never reaches. */
const { browser } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const EDGE = [
  ...Object.keys(browser).map((path) => path.replace(/^\.\/dist\/(.*)js$/, '$1ts')),
  'contexts/node/**',
  'fabric/verilog/**',
];

const PORTABLE = 'Compiling and running work on text and bytes alone: ask contexts/platform/.';
const NODE_IMPORTS = [{ regex: '^node:|^piscina$|^\\.{1,2}/(.*/)?(node|verilog)/', message: PORTABLE }];

function directions(layers, folder) {
  const forbidden = Object.keys(layers).filter((other) => other !== folder && !layers[folder].includes(other));
  return forbidden.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${folder}/ may not import ${other}/.` }));
}

function importRule(folder, patterns, ignores = []) {
  return { files: [`${folder}/**/*.ts`], ignores, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const MEDIA_IMPORTS = { regex: '^(\\.\\./)+contexts/(?!index\\.js$)', message: 'media/ uses contexts/index.js alone.' };

export default tseslint.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  // For a file that several of these cover, the last one holds.
  Object.keys(LAYERS).map((folder) => importRule(folder, directions(LAYERS, folder))),
  importRule('media', [...directions(LAYERS, 'media'), MEDIA_IMPORTS]),
  CORE.map((folder) => importRule(folder, [...directions(LAYERS, folder), ...NODE_IMPORTS], EDGE)),
  Object.keys(CONTEXTS).map((folder) => {
    const patterns = [...directions(LAYERS, 'contexts'), ...directions(CONTEXTS, folder), ...NODE_IMPORTS];
    return importRule(`contexts/${folder}`, patterns, EDGE);
  }),
  {
    files: CORE.map((folder) => `${folder}/**/*.ts`),
    ignores: EDGE,
    rules: {
      'no-restricted-globals': ['error', ...['Buffer', 'process'].map((name) => ({ name, message: PORTABLE }))],
    },
  },
);
