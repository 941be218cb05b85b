/** The tabs about a run: where its cycles went, and its decoded frames. The script paints their canvases. */
import type { RunReport } from '../../contexts/index.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import type { FrameRecorder } from '../frame-recorder.js';
import { element, type Content, type Markup } from '../markup.js';
import type { RunRecorder } from '../run-recorder.js';
import { percent } from '../text.js';
import { ticksTo } from './client/ticks.js';

const PARTS = ['active', 'stall', 'overhead'] as const;
const HEADINGS = ['context', 'launches', 'switches', ...PARTS.map((part) => `${part} cycles`), 'share', 'cycles'];
const TICKS = 5;

function row(tag: 'th' | 'td', cells: readonly Content[]): Markup {
  return element(
    'tr',
    {},
    cells.map((cell) => element(tag, {}, cell)),
  );
}

/** Round numbers up to `largest`, each placed by its distance from the edge `from`. */
function axis(largest: number, from: 'left' | 'bottom', place = (tick: number) => tick / largest): Markup {
  const ticks = ticksTo(largest, TICKS).map((tick) =>
    element('span', { style: `${from}:${(100 * place(tick)).toFixed(2)}%` }, formatInteger(tick)),
  );
  return element('div', { class: `axis from-${from}` }, ticks);
}

function cycleTable({ contexts, cycles, hostTransferCycles, hostWorkCycles }: RunReport): Markup {
  const accounts = contexts.map(({ name, launches, switches, activeCycles, stallCycles, overheadCycles }) => {
    return { name, counts: [launches, switches], parts: [activeCycles, stallCycles, overheadCycles] };
  });
  if (hostWorkCycles > 0) accounts.push({ name: 'host work', counts: [0, 0], parts: [0, 0, hostWorkCycles] });
  if (hostTransferCycles > 0) {
    accounts.push({ name: 'host transfers', counts: [0, 0], parts: [0, 0, hostTransferCycles] });
  }
  const total = (parts: number[]): number => parts[0] + parts[1] + parts[2];
  const largest = Math.max(1, ...accounts.map(({ parts }) => total(parts)));
  const rows = accounts.map(({ name, counts, parts }) => {
    const bars = parts.map((part, i) =>
      element('i', { class: PARTS[i], style: `width:${((100 * part) / largest).toFixed(2)}%` }),
    );
    const share = percent(total(parts) / (cycles || 1));
    return row('td', [
      name,
      ...[...counts, ...parts].map(formatInteger),
      share,
      element('div', { class: 'bar' }, bars),
    ]);
  });
  const foot = row('td', [...HEADINGS.slice(1).map(() => ''), axis(largest, 'left')]);
  return element('table', { class: 'cycles' }, row('th', HEADINGS), rows, foot);
}

function partsLegend(): Markup {
  return element(
    'div',
    { class: 'legend' },
    PARTS.map((part) => element('span', {}, element('i', { class: part }), part)),
  );
}

export function runPanel(report: RunReport, { launches }: RunRecorder): Markup {
  const all = report.contexts.reduce((sum, context) => sum + context.launches, 0);
  const shown = launches.length < all ? `The first ${formatInteger(launches.length)} of ` : '';
  const milliseconds = (report.cycles / report.clockMHz / 1000).toPrecision(3);
  const host =
    report.system === 'ideal'
      ? "The host's software is not timed."
      : `In the system ${report.system}, the array also waits ${formatCount(report.hostCycles, 'cycle')} for the host.`;
  return element(
    'div',
    { class: 'sheet' },
    element(
      'h2',
      {},
      `${formatCount(report.cycles, 'cycle')}: ${milliseconds} ms at ${report.clockMHz.toFixed(1)} MHz`,
    ),
    element('p', { class: 'hint' }, `Overhead is switches, launches and parameters. ${host}`),
    cycleTable(report),
    partsLegend(),
    element('h2', {}, 'Timeline'),
    element(
      'p',
      { class: 'hint' },
      `${shown}${formatCount(all, 'launch', 'launches')}. Scroll to zoom, drag to pan, double-click to see all. `,
      'In a lane, the height of a colour is its share of the time, from 0 to 100%.',
    ),
    element('canvas', { id: 'timeline' }),
    element('p', { id: 'launch', class: 'readout' }),
  );
}

/** One frame beside the map of its cycles, with a slider over the `pictures` that are kept. */
function frameViewer(pictures: number): Markup {
  const slider = { id: 'frame-number', type: 'range', min: 0, max: pictures - 1, value: 0, 'aria-label': 'Frame' };
  return element(
    'div',
    { class: 'pair' },
    element('img', { id: 'frame', alt: 'The decoded frame' }),
    element('canvas', { id: 'macroblocks', 'aria-label': 'Cycles by macroblock' }),
    element('input', slider),
    element('div', { class: 'scale' }, '0', element('i', { id: 'ramp' }), element('span', { id: 'ramp-top' })),
  );
}

export function framesPanel({ frames, count }: FrameRecorder): Markup {
  const pictures = frames.filter(({ picture }) => picture).length;
  const kept = `Of ${formatInteger(count)} frames, the first ${pictures} are kept with their pictures.`;
  const largest = Math.max(1, ...frames.map(({ cycles }) => cycles));
  const bars = frames.map(({ type, cycles, picture }, index) =>
    element('button', {
      class: `type-${type}`,
      style: `height:${((100 * cycles) / largest).toFixed(1)}%`,
      title: `frame ${index}, ${type}: ${formatCount(cycles, 'cycle')}`,
      disabled: !picture,
    }),
  );
  const types = ['I', 'P', 'B']
    .filter((type) => frames.some((frame) => frame.type === type))
    .map((type) => element('span', {}, element('i', { class: `type-${type}` }), `${type} pictures`));
  return element(
    'div',
    { class: 'sheet' },
    element('h2', { id: 'frame-title' }),
    frameViewer(pictures),
    element('p', { id: 'macroblock', class: 'readout' }),
    element('h2', {}, 'Cycles by frame, in display order'),
    pictures < count && element('p', { class: 'hint' }, kept),
    element(
      'div',
      { class: 'chart', style: `--bars:${frames.length}` },
      element('span', { class: 'unit' }, 'cycles'),
      element('span'),
      axis(largest, 'bottom'),
      element('div', { id: 'frame-bars' }, bars),
      element('span', { class: 'unit' }, 'frame'),
      axis(frames.length - 1, 'left', (frame) => (frame + 0.5) / frames.length),
    ),
    element('div', { class: 'legend' }, types),
  );
}
