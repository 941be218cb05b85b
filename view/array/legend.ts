/** The key to an array's drawing. */
import { CELL_KINDS } from '../../fabric/cell-counts.js';
import type { DebugContext } from '../../contexts/index.js';
import { range } from '../../fabric/device.js';
import { arrowhead, SWATCH, type LegendEntry } from '../drawing.js';
import { element, type Markup } from '../markup.js';
import { latchMark, rounded } from './cells.js';
import { HUES } from './wires.js';

const ACROSS = 'M2 9H24';

export function wireSwatch(className: string): Markup {
  const head = element('path', { class: 'pins', d: arrowhead({ x: 2, y: 9 }, { x: 28, y: 9 }, 7) });
  return element('g', { class: `net ${className}` }, element('path', { class: 'wire', d: ACROSS }), head);
}

function hueSwatch(): Markup {
  const lines = range(HUES).map((hue) =>
    element('g', { class: `net hue-${hue}` }, element('path', { class: 'wire', d: `M2 ${2 + 3.5 * hue}H27` })),
  );
  return element('g', {}, lines);
}

export function arrayLegend({ layout }: DebugContext): LegendEntry[] {
  return [
    ...CELL_KINDS.map((kind) => ({ label: kind, swatch: rounded(SWATCH, kind) })),
    { label: 'wiring only', swatch: rounded(SWATCH, 'wiring-only') },
    { label: 'registered', swatch: element('g', { class: 'cell basic' }, rounded(SWATCH), latchMark(SWATCH)) },
    { label: 'link', swatch: element('rect', { ...SWATCH, class: 'link' }) },
    { label: 'macrocell', swatch: element('g', { class: 'macrocell' }, rounded(SWATCH)) },
    { label: 'byte (hues only tell wires apart)', swatch: hueSwatch() },
    { label: 'flag', swatch: wireSwatch('flag') },
    layout.conflicts.length > 0
      ? { label: 'conflict', swatch: element('circle', { class: 'conflict', cx: 14, cy: 9, r: 8 }) }
      : { label: 'critical path', swatch: element('path', { class: 'critical', d: ACROSS }) },
  ];
}
