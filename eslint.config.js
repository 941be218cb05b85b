import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders that each folder may import. */
const LAYERS = {
  frontend: [],
  fabric: [],
  macrocells: ['frontend', 'fabric'],
  mapper: ['frontend', 'fabric', 'macrocells'],
  contexts: ['frontend', 'fabric', 'macrocells', 'mapper'],
  media: ['contexts'],
  view: ['frontend', 'fabric', 'macrocells', 'mapper', 'contexts', 'media'],
  cli: ['frontend', 'fabric', 'macrocells', 'mapper', 'contexts', 'media', 'view'],
};

function layerRule([folder, allowed]) {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${folder}/ may not import ${other}/.`,
  }));
  if (folder === 'media') {
    patterns.push({ regex: '^(\\.\\./)+contexts/(?!index\\.js$)', message: 'media/ uses contexts/index.js alone.' });
  }
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
  Object.entries(LAYERS).map(layerRule),
);
