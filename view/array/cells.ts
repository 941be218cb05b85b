/** The cells of a placed context, with their links and macrocell groups, and the idle cells around them. */
import { EAST, SOUTH, type Device } from '../../fabric/device.js';
import type { DebugContext } from '../../contexts/index.js';
import { centreOf, grow, path, type Box } from '../drawing.js';
import { element, type Content, type Markup } from '../markup.js';
import { shorten, sourceLine } from '../text.js';
import { cellLabel, describeCell, registeredPins } from './cell-text.js';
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

/** Each macrocell's name, and its sites in reading order. */
function instancesOf({ netlist, layout }: DebugContext, device: Device): { name: string; sites: number[] }[] {
  const instances = new Map<string, { name: string; sites: number[] }>();
  netlist.cells.forEach(({ macrocell }, id) => {
    if (!macrocell) return;
    const key = `${macrocell.name} ${macrocell.instance}`;
    const sites = [...(instances.get(key)?.sites ?? []), ...device.cells[layout.placement[id]].sites];
    instances.set(key, { name: macrocell.name, sites: sites.sort((a, b) => a - b) });
  });
  return [...instances.values()];
}

/** A patch beneath the cells of each instance, which joins those that are neighbours. */
export function drawMacrocells(context: DebugContext, device: Device): Content {
  return instancesOf(context, device).map(({ sites }) => {
    const patches = sites.flatMap((site) => {
      const [east, south] = [device.neighbour(site, EAST), device.neighbour(site, SOUTH)];
      const isSquare = [east, south, south + 1].every((other) => sites.includes(other));
      const reached = isSquare ? [south + 1] : [east, south].filter((other) => sites.includes(other));
      return (reached.length > 0 ? reached : [site]).map((other) =>
        spanning(siteBox(device, site), siteBox(device, other)),
      );
    });
    return element(
      'g',
      { class: 'macrocell' },
      patches.map((box) => element('rect', { ...grow(box, HALO), rx: 10 })),
    );
  });
}

export function drawMacrocellNames(context: DebugContext, device: Device): Content {
  const names = instancesOf(context, device).map(({ name, sites }) => {
    const { x, y } = siteBox(device, sites[0]);
    return element('text', { x: x - 2, y: y - 2.5 }, shorten(name, 20));
  });
  return element('g', { class: 'macrocell' }, names);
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
  return netlist.cells.map(({ fn, span }, id) => {
    const box = cellBox(device, layout.placement[id]);
    const { x, y } = centreOf(box);
    const [heading, note] = cellLabel(netlist, id).map((text) => shorten(text, Math.floor(box.width / NAME_CHARACTER)));
    return element(
      'g',
      { class: `cell ${fn.kind}`, 'data-cell': id, 'data-line': sourceLine(span) },
      element('title', {}, describeCell(netlist, id, device.cellName(layout.placement[id]))),
      rounded(box),
      registeredPins(fn).length > 0 && latchMark(box),
      element('text', { class: 'operation', x, y: y - 2.5 }, heading),
      element('text', { x, y: y + 10.5 }, note),
      '\n',
    );
  });
}
