/** The sources, a row a line, with comments, keywords and numbers coloured. */
import { RESERVED_WORDS } from '../../frontend/c/syntax/words.js';
import { KEYWORDS } from '../../frontend/syntax/tokens.js';
import { element, type Content, type Markup } from '../markup.js';
import { sourceLine } from '../text.js';

const TOKEN = /(\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$))|("[^"\n]*"|\b\d\w*)|\w+|[\s\S]/g;
const ARA_KEYWORDS = new Set<string>(KEYWORDS);

function colouredLines(text: string, keywords: ReadonlySet<string>): Content[][] {
  const lines: Content[][] = [[]];
  for (const [token, comment, literal] of text.replace(/\r\n?/g, '\n').trimEnd().matchAll(TOKEN)) {
    const kind = comment ? 'comment' : literal ? 'literal' : keywords.has(token) && 'keyword';
    token.split('\n').forEach((part, index) => {
      if (index > 0) lines.push([]);
      lines.at(-1)!.push(kind ? element('span', { class: kind }, part) : part);
    });
  }
  return lines;
}

function listing(file: string, text: string): Markup {
  const rows = colouredLines(text, /\.[ch]$/.test(file) ? RESERVED_WORDS : ARA_KEYWORDS).map((code, index) =>
    element('div', { 'data-source': sourceLine({ file, line: index + 1 }) }, code),
  );
  return element('div', { class: 'listing', 'data-file': file, hidden: true }, rows);
}

export function sourcePane(sources: Readonly<Record<string, string>>): Markup {
  const options = Object.keys(sources).map((file) => element('option', { value: file }, file));
  return element(
    'aside',
    {},
    element(
      'div',
      { class: 'toolbar' },
      element('select', { id: 'file', 'aria-label': 'Source file' }, options),
      element('span', { class: 'hint' }, 'The margin counts each line’s cells.'),
    ),
    element(
      'div',
      { id: 'listings' },
      Object.entries(sources).map(([file, text]) => listing(file, text)),
    ),
    element('pre', { id: 'details', 'data-hint': 'Choose a line, a cell or a net to see the others.' }),
  );
}
