/** A placed and routed context, drawn on its array. */
import { areaOf, countCells } from '../../fabric/cell-counts.js';
import type { DebugContext } from '../../contexts/index.js';
import { range, type CellKind, type Device } from '../../fabric/index.js';
import { formatCount } from '../../frontend/diagnostics.js';
import { centreOf, grow, type Drawing } from '../drawing.js';
import { element, type Content } from '../markup.js';
import { percent } from '../text.js';
import { drawCells, drawIdleCells, drawLinks, drawMacrocellNames, drawMacrocells, rounded } from './cells.js';
import { arrayBox, cellBox, GAP, lineShape, SITE, siteBox } from './geometry.js';
import { arrayLegend } from './legend.js';
import { portMargins, Wire } from './wires.js';

function captionsOf({ netlist, layout }: DebugContext, device: Device): string[] {
  const cells = countCells(netlist.cells);
  const area = areaOf(cells);
  const kinds = Object.entries(cells).map(([kind, count]) => {
    return `${count} of ${device.cellsOfKind[kind as CellKind].length} ${kind}`;
  });
  const timing =
    layout.conflicts.length > 0
      ? `does not route: signals compete for ${formatCount(layout.conflicts.length, 'line')}`
      : `${layout.fmaxMHz.toFixed(1)} MHz`;
  const rate = netlist.interval === 1 ? 'one step a cycle' : `one step in ${netlist.interval} cycles`;
  return [
    [
      `area ${area} of ${device.siteCount} (${percent(area / device.siteCount)})`,
      timing,
      rate,
      `latency ${netlist.latency}`,
    ],
    [...kinds, `${layout.wiringOnly.length} wiring only`],
  ].map((figures) => figures.join(' · '));
}

/** Column and row numbers, as messages give them. They stand at a site's corner, where no wire leaves the array. */
function drawFrame(device: Device): Content {
  const label = (x: number, y: number, value: number): Content => element('text', { class: 'ruler', x, y }, value);
  return [
    element('rect', { ...grow(arrayBox(device), GAP / 2), rx: 10, class: 'frame' }),
    range(device.width).map((x) => label(siteBox(device, x).x, -GAP / 2 - 4, x)),
    range(device.height).map((y) => label(-GAP + 3, siteBox(device, device.site(0, y)).y, y)),
  ];
}

/** A glow beneath the path's cells, and beneath the branch of each net that leads to the next. */
function drawCriticalPath({ layout }: DebugContext, device: Device, wires: readonly Wire[]): Content {
  const steps = layout.criticalPath.map(({ kind, cell, net }, index) => {
    if (kind !== 'net') return cell !== undefined && rounded(cellBox(device, layout.placement[cell]));
    const next = layout.criticalPath[index + 1]?.cell;
    return element('path', { d: wires[net!].outline((pin) => ('cell' in pin ? pin.cell : undefined) === next) });
  });
  return element('g', { class: 'critical' }, steps);
}

function drawConflicts({ netlist, layout }: DebugContext, device: Device): Content {
  return layout.conflicts.map(({ kind, line, nets }) => {
    const [from, to] = lineShape(device, kind, line).ends;
    const { x, y } = centreOf({ ...from, width: to.x - from.x, height: to.y - from.y });
    const place = kind === 'word' ? device.wordLineName(line) : device.flagLineName(line);
    const title = `${nets.map((net) => netlist.nets[net].name).join(' and ')} compete for the ${place}`;
    return element('circle', { class: 'conflict', cx: x, cy: y, r: SITE.height / 3 }, element('title', {}, title));
  });
}

export function drawArray(context: DebugContext, device: Device): Drawing {
  const { netlist, layout } = context;
  const wires = layout.routes.map((_, net) => new Wire(context, device, net));
  const [top, right, bottom, left] = portMargins(context, device);
  const { width, height } = arrayBox(device);
  return {
    title: `${netlist.name} on ${device.architecture.name}`,
    captions: captionsOf(context, device),
    bounds: { x: -left, y: -top, width: left + width + right, height: top + height + bottom },
    content: [
      drawFrame(device),
      drawIdleCells(context, device),
      drawMacrocells(context, device),
      drawLinks(context, device),
      layout.conflicts.length === 0 && drawCriticalPath(context, device, wires),
      wires.map((wire) => wire.drawLines()),
      drawCells(context, device),
      wires.map((wire) => wire.drawEnds()),
      drawMacrocellNames(context, device),
      drawConflicts(context, device),
    ],
    legend: arrayLegend(context),
  };
}
