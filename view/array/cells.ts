/** The cells of a placed context, with their links and macrocell groups, and the idle cells around them. */
import { EAST, NONE, SOUTH, type Device } from '../../fabric/device.js';
import type { DebugContext } from '../../contexts/index.js';
import { centreOf, grow, path, type Box } from '../drawing.js';
import { element, type Content, type Markup } from '../markup.js';
import { shorten, sourceLine } from '../text.js';
import { describeCell, operationText, registeredPins } from './cell-text.js';
import { cellBox, SITE, siteBox, spanning } from './geometry.js';

const NAME_CHARACTER = 5;
const HALO = 7;
const LINK_WIDTH = 26;

export function rounded(box: Box, className?: string): Markup {
  return element('rect', { ...box, rx: 5, class: className });
}

/** The schematic's clock wedge, on the left edge. */
export function latchMark({ x, y, height }: Box): Markup {
  const foot = y + height - 4;
  return element('path', { class: 'latch', d: path`M${{ x, y: foot - 8 }}l6 4l-6 4Z` });
}

export function drawIdleCells({ layout }: DebugContext, device: Device): Content {
  const used = new Set(layout.placement);
  return [
    device.cells.map(({ id, kind }) => !used.has(id) && rounded(cellBox(device, id), `${kind} idle`)),
    layout.wiringOnly.map((site) => rounded(siteBox(device, site), 'wiring-only')),
  ];
}

/** A patch beneath the cells of each instance, which joins those that are neighbours. */
export function drawMacrocells({ netlist, layout }: DebugContext, device: Device): Content {
  const instances = new Map<string, { name: string; cells: number[] }>();
  netlist.cells.forEach(({ macrocell }, id) => {
    if (!macrocell) return;
    const key = `${macrocell.name} ${macrocell.instance}`;
    instances.set(key, { name: macrocell.name, cells: [...(instances.get(key)?.cells ?? []), layout.placement[id]] });
  });
  return [...instances.values()].map(({ name, cells }) => {
    const sites = cells.flatMap((cell) => device.cells[cell].sites).sort((a, b) => a - b);
    const patches = sites.flatMap((site) =>
      [site, device.neighbour(site, EAST), device.neighbour(site, SOUTH)]
        .filter((other) => other !== NONE && sites.includes(other))
        .map((other) =>
          element('rect', { ...grow(spanning(siteBox(device, site), siteBox(device, other)), HALO), rx: 10 }),
        ),
    );
    const { x, y } = siteBox(device, sites[0]);
    return element('g', { class: 'macrocell' }, patches, element('text', { x: x - 2, y: y - 2 }, shorten(name, 16)));
  });
}

/** A neck between linked cells, which makes the bytes of one word look like one body. */
export function drawLinks({ netlist, layout }: DebugContext, device: Device): Content {
  return netlist.cells.map(({ upper }, id) => {
    if (upper === undefined) return undefined;
    const cells = [layout.placement[id], layout.placement[upper]].sort((a, b) => a - b);
    const [first, second] = cells.map((cell) => cellBox(device, cell));
    const middle = centreOf(spanning(first, second));
    const [width, height] =
      first.y === second.y
        ? [second.x - first.x - SITE.width, LINK_WIDTH]
        : [LINK_WIDTH * 1.5, second.y - first.y - SITE.height];
    return element('rect', { class: 'link', x: middle.x - width / 2, y: middle.y - height / 2, width, height });
  });
}

export function drawCells({ netlist, layout }: DebugContext, device: Device): Content {
  return netlist.cells.map(({ fn, name, span }, id) => {
    const box = cellBox(device, layout.placement[id]);
    const { x, y } = centreOf(box);
    return element(
      'g',
      { class: `cell ${fn.kind}`, 'data-cell': id, 'data-line': sourceLine(span) },
      element('title', {}, describeCell(netlist, id, device.cellName(layout.placement[id]))),
      rounded(box),
      registeredPins(fn).length > 0 && latchMark(box),
      element('text', { class: 'operation', x, y: y - 2.5 }, operationText(netlist, id)),
      element('text', { x, y: y + 10.5 }, shorten(name, Math.floor(box.width / NAME_CHARACTER))),
      '\n',
    );
  });
}
