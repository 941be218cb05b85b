/** The manual's pages and their code blocks. CONTRIBUTING.md says what each kind of block means. */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Block {
  /** The page and line, for messages. */
  readonly place: string;
  readonly language: string;
  readonly text: string;
  /** The comment above it, such as `fails`. */
  readonly marker?: string;
  /** The file that the page tells its reader to save it as. */
  readonly saveAs?: string;
}

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(`${ROOT}docs`, { recursive: true, encoding: 'utf8' }).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

export function textOf(page: string): string {
  return readFileSync(ROOT + page, 'utf8');
}

export function proseOf(page: string): string {
  return textOf(page).replace(FENCED, '');
}

export function blocksOf(page: string): Block[] {
  const whole = textOf(page);
  return [...whole.matchAll(FENCED)].map(({ 1: language, 2: text, index }) => {
    const above = whole.slice(0, index).split('\n');
    const lead = above.findLast((line) => line !== '') ?? '';
    const [marker, saveAs] = [/^<!-- (.*) -->$/, /\bas `([\w/-]+\.\w+)`:$/].map((form) => form.exec(lead)?.[1]);
    return { place: `${page}:${above.length}`, language, text, marker, saveAs };
  });
}
