/** The tabs that hold a drawing: a context on its array, or a kernel's graph. */
import type { DebugContext } from '../../contexts/index.js';
import type { Device } from '../../fabric/device.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import type { Span } from '../../frontend/graph.js';
import { drawArray } from '../array/draw-array.js';
import { cellBox, GAP, siteBox } from '../array/geometry.js';
import { drawWireValues } from '../array/wire-values.js';
import { grow, viewBox, type Box, type Drawing } from '../drawing.js';
import { element, type Content, type Markup } from '../markup.js';
import type { Activity, RunRecorder } from '../run-recorder.js';
import { percent, sourceLine } from '../text.js';
import { HEAT_RAMP, heatColour } from './client/heat.js';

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

/** It takes the legend's place while the overlay is shown. */
function overlayScale({ name, meaning }: Overlay): Markup {
  const ramp = element('i', { style: `background:${HEAT_RAMP}` });
  return element(
    'div',
    { class: 'scale', 'data-overlay': name },
    `${meaning}:`,
    element('b', {}, '0%'),
    ramp,
    element('b', {}, '100%'),
  );
}

function stepperBar(context: string, cycles: number): Markup {
  const slider = {
    type: 'range',
    min: 0,
    max: cycles - 1,
    value: 0,
    'aria-label': 'Cycle',
    title: `${formatCount(cycles, 'cycle')} kept`,
  };
  return element(
    'div',
    { class: 'toolbar stepper', 'data-context': context },
    element('button', { 'aria-pressed': 'false', title: 'Show values on the wires and beside the source' }, 'values'),
    element('button', { 'data-step': -1, 'aria-label': 'Previous cycle', title: 'Previous cycle (←)' }, '◂'),
    element('button', { 'data-step': 1, 'aria-label': 'Next cycle', title: 'Next cycle (→)' }, '▸'),
    element('input', slider),
    element('output', { class: 'hint' }),
  );
}

const VALUES_KEY = 'Each wire shows its byte, dark if it has just changed. A flag is solid at 1 and dotted at 0.';

/** What a context's panel has beyond a graph's. */
interface Extras {
  readonly buttons?: Content;
  readonly stepper?: Content;
  readonly floating?: Content;
  readonly keys?: Content;
}

/** `start` is the line that the source pane shows first. */
export function drawingPanel(drawing: Drawing, start: Span, { buttons, stepper, floating, keys }: Extras = {}): Markup {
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
    element('div', { class: 'toolbar' }, zoom, buttons),
    stepper,
    element(
      'div',
      { class: 'stage' },
      element('svg', { class: 'drawing', viewBox: viewBox(bounds) }, content),
      floating,
    ),
    element('footer', {}, element('div', { class: 'legend' }, entries), keys),
  );
}

export function contextPanel(context: DebugContext, device: Device, recorder?: RunRecorder): Markup {
  const { name, span } = context.kernel;
  const activity = recorder?.activity.get(name);
  const cycles = recorder?.traces.get(name)?.data.cycles.length ?? 0;
  const overlays = [congestionOverlay(context, device)];
  if (activity && activity.tracedCycles > 0) overlays.push(activityOverlay(context, device, activity));
  const array = drawArray(context, device);
  const content = [array.content, overlays.map(drawOverlay), cycles > 0 && drawWireValues(context, device)];
  return drawingPanel({ ...array, content }, span, {
    buttons: overlays.map(({ name }) => element('button', { 'data-overlay': name, 'aria-pressed': 'false' }, name)),
    stepper: cycles > 0 && stepperBar(name, cycles),
    floating: context.layout.conflicts.length === 0 && criticalPathTable(context),
    keys: [overlays.map(overlayScale), cycles > 0 && element('p', { class: 'hint values' }, VALUES_KEY)],
  });
}
