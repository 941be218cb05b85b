/** The tabs that hold a drawing: a context on its array, or a kernel's graph. */
import type { DebugContext } from '../../contexts/index.js';
import type { Device } from '../../fabric/device.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import type { Span } from '../../frontend/graph.js';
import { drawArray } from '../array/draw-array.js';
import { cellBox, GAP, siteBox } from '../array/geometry.js';
import { grow, viewBox, type Box, type Drawing } from '../drawing.js';
import { element, type Content, type Markup } from '../markup.js';
import type { Activity } from '../run-recorder.js';
import { percent, sourceLine } from '../text.js';
import { heatColour } from './client/heat.js';

/** Shares from 0 to 1, painted over the array on request. */
interface Overlay {
  readonly name: string;
  readonly meaning: string;
  readonly patches: readonly { readonly box: Box; readonly share: number }[];
}

function congestionOverlay({ layout }: DebugContext, device: Device): Overlay {
  return {
    name: 'congestion',
    meaning: "The share of each site's word lines that are taken",
    patches: layout.congestion.flatMap((share, site) => (share > 0 ? { box: siteBox(device, site), share } : [])),
  };
}

function activityOverlay({ netlist, layout }: DebugContext, device: Device, activity: Activity): Overlay {
  const sample = `${formatInteger(activity.tracedCycles)} traced cycles of ${formatInteger(activity.activeCycles)}`;
  return {
    name: 'activity',
    meaning: `How often each cell's busiest output changes, over ${sample}`,
    patches: netlist.cells.flatMap(({ outputs }, cell) => {
      const rates = Object.values(outputs).map((net) => activity.rate(net));
      return rates.length > 0 ? { box: cellBox(device, layout.placement[cell]), share: Math.max(...rates) } : [];
    }),
  };
}

function drawOverlay({ name, patches }: Overlay): Markup {
  const content = patches.map(({ box, share }) => [
    element('rect', { ...grow(box, GAP / 2 - 1), rx: 4, fill: heatColour(share) }),
    element('text', { x: box.x + box.width, y: box.y - 2 }, percent(share)),
  ]);
  return element('g', { class: 'overlay', 'data-overlay': name }, content);
}

function criticalPathTable({ layout }: DebugContext): Markup {
  const rows = layout.criticalPath.map(({ kind, name, delayNs, cell, net, span }) =>
    element(
      'tr',
      { 'data-cell': kind === 'net' ? undefined : cell, 'data-net': kind === 'net' ? net : undefined },
      [delayNs.toFixed(1), kind, name, span && sourceLine(span)].map((text) => element('td', {}, text)),
    ),
  );
  const summary = element('summary', {}, `Critical path: ${layout.periodNs.toFixed(1)} ns`);
  return element('details', { class: 'path' }, summary, element('table', {}, rows));
}

function overlayControls(overlays: readonly Overlay[]): Content {
  const buttons = overlays.map(({ name, meaning }) =>
    element('button', { 'data-overlay': name, 'data-meaning': meaning, 'aria-pressed': 'false' }, name),
  );
  return [buttons, element('span', { class: 'hint meaning' })];
}

/** `start` is the line that the source pane shows first. */
export function drawingPanel(drawing: Drawing, start: Span, controls?: Content, floating?: Content): Markup {
  const { captions, bounds, content, legend } = drawing;
  const zoom = Object.entries({ in: '+', out: '−', fit: 'fit' }).map(([action, label]) =>
    element('button', { 'data-zoom': action, 'aria-label': `Zoom ${action}` }, label),
  );
  const entries = legend.map(({ label, swatch }) =>
    element('span', {}, element('svg', { class: 'drawing', width: 29, height: 18 }, swatch), label),
  );
  return element(
    'div',
    { class: 'drawing-panel', 'data-start': sourceLine(start) },
    element('p', { class: 'figures' }, captions.join(' · ')),
    element('div', { class: 'toolbar' }, zoom, controls),
    element(
      'div',
      { class: 'stage' },
      element('svg', { class: 'drawing', viewBox: viewBox(bounds) }, content),
      floating,
    ),
    element('div', { class: 'legend' }, entries),
  );
}

export function contextPanel(context: DebugContext, device: Device, activity?: Activity): Markup {
  const overlays = [congestionOverlay(context, device)];
  if (activity && activity.tracedCycles > 0) overlays.push(activityOverlay(context, device, activity));
  const array = drawArray(context, device);
  const drawing = { ...array, content: [array.content, overlays.map(drawOverlay)] };
  const routed = context.layout.conflicts.length === 0;
  return drawingPanel(drawing, context.kernel.span, overlayControls(overlays), routed && criticalPathTable(context));
}
