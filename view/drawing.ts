/** Drawings, and the SVG file that shows them under their headings and above a legend. */
import { readFileSync } from 'node:fs';
import { coordinate, element, Markup, type Content } from './markup.js';
import { shorten } from './text.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export interface LegendEntry {
  readonly label: string;
  /** Drawn within `SWATCH`. */
  readonly swatch: Content;
}

export interface Drawing {
  readonly title: string;
  /** Lines of figures. */
  readonly captions: readonly string[];
  readonly bounds: Box;
  readonly content: Content;
  readonly legend: readonly LegendEntry[];
}

export const SWATCH: Box = { x: 1, y: 1, width: 26, height: 16 };

const MARGIN = 28;
const TITLE_HEIGHT = 36;
const LINE_HEIGHT = 21;
const LEGEND_ROW_HEIGHT = 26;
/** Mean widths of a character, as no font is at hand to measure. */
const CAPTION_CHARACTER = 7.6;
const LEGEND_CHARACTER = 6;
const TITLE_CHARACTER = 15;
const MIN_WIDTH = 560;

export function drawingStyle(): Markup {
  return new Markup(readFileSync(new URL('./drawing.css', import.meta.url), 'utf8'));
}

export function viewBox({ x, y, width, height }: Box): string {
  return [x, y, width, height].map(coordinate).join(' ');
}

export function grow({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

/** Path data: `path\`M${from}L${to}\``. */
export function path(commands: TemplateStringsArray, ...points: Point[]): string {
  return String.raw(commands, ...points.map(({ x, y }) => `${coordinate(x)} ${coordinate(y)}`));
}

export function towards(from: Point, to: Point, distance: number): Point {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** Path data for the head of an arrow that comes from `from`. */
export function arrowhead(from: Point, tip: Point, length: number): string {
  const base = towards(tip, from, length);
  const wing = (side: number): Point => ({ x: base.x + side * (tip.y - base.y), y: base.y - side * (tip.x - base.x) });
  return path`M${tip}L${wing(0.55)}L${wing(-0.55)}Z`;
}

function placed(x: number, y: number, ...content: Content[]): Markup {
  return element('g', { transform: `translate(${coordinate(x)} ${coordinate(y)})` }, content, '\n');
}

function widthOf({ bounds, captions }: Drawing): number {
  return Math.max(MIN_WIDTH, bounds.width, ...captions.map((caption) => caption.length * CAPTION_CHARACTER));
}

function headingHeight({ captions }: Drawing): number {
  return TITLE_HEIGHT + captions.length * LINE_HEIGHT;
}

function withHeading(drawing: Drawing, width: number): Content {
  const { title, captions, bounds, content } = drawing;
  return [
    element('text', { class: 'title', y: 22 }, shorten(title, Math.floor(width / TITLE_CHARACTER))),
    captions.map((text, line) =>
      element('text', { class: 'caption', y: TITLE_HEIGHT + 10 + line * LINE_HEIGHT }, text),
    ),
    placed((width - bounds.width) / 2 - bounds.x, headingHeight(drawing) - bounds.y, content),
  ];
}

/** Entries flow in rows, with wide letters counted twice. Equal labels stand once. */
function flowLegend(entries: readonly LegendEntry[], width: number): { content: Content; height: number } {
  let [x, y] = [0, 0];
  const content = [...new Map(entries.map(({ label, swatch }) => [label, swatch]))].map(([label, swatch]) => {
    const entryWidth = SWATCH.width + 24 + label.replace(/[mw]/g, 'nn').length * LEGEND_CHARACTER;
    if (x > 0 && x + entryWidth > width) [x, y] = [0, y + LEGEND_ROW_HEIGHT];
    x += entryWidth;
    return placed(x - entryWidth, y, swatch, element('text', { class: 'caption', x: SWATCH.width + 7, y: 14 }, label));
  });
  return { content, height: y + LEGEND_ROW_HEIGHT };
}

/** One SVG file with the drawings in rows of up to three. */
export function svgSheet(drawings: readonly Drawing[]): string {
  const columns = drawings.length === 4 ? 2 : 3;
  const parts: Content[] = [];
  let [width, top] = [MIN_WIDTH, MARGIN];
  for (let first = 0; first < drawings.length; first += columns) {
    const row = drawings.slice(first, first + columns);
    let left = MARGIN;
    for (const drawing of row) {
      parts.push(placed(left, top, withHeading(drawing, widthOf(drawing))));
      left += widthOf(drawing) + MARGIN;
    }
    width = Math.max(width, Math.ceil(left));
    top += Math.max(...row.map((drawing) => headingHeight(drawing) + drawing.bounds.height)) + MARGIN / 2;
  }
  const entries = drawings.flatMap((drawing) => drawing.legend);
  const legend = flowLegend(entries, width - 2 * MARGIN);
  const page = { x: 0, y: 0, width, height: Math.ceil(top + legend.height + MARGIN / 2) };
  const svg = element(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', class: 'drawing', width, height: page.height, viewBox: viewBox(page) },
    element('style', {}, drawingStyle()),
    element('rect', { ...page, fill: '#fff' }),
    parts,
    placed(MARGIN, top, legend.content),
  );
  return `${svg.text}\n`;
}
