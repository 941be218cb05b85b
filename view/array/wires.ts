/** The routes of a placed context: lines, the turns between them, pins and ports. */
import type { DebugContext } from '../../contexts/index.js';
import { EAST, NONE, NORTH, type Device, type Side } from '../../fabric/device.js';
import { formatCount } from '../../frontend/diagnostics.js';
import type { BoundPort, Route, Terminal } from '../../mapper/layout/index.js';
import type { NetId } from '../../mapper/netlist.js';
import { arrowhead, path, towards, type Point } from '../drawing.js';
import { classes, element, type Content, type Markup } from '../markup.js';
import { shorten, sourceLine } from '../text.js';
import { GAP, isUpright, lineShape, type LineEnd } from './geometry.js';

/** Colours only tell neighbouring words apart. */
export const HUES = 5;
const TURN_RADIUS = 12;
const PIN_SIZES = { word: { arrow: 7.5, dot: 3 }, flag: { arrow: 5.5, dot: 2 } };
const PORT_NAME_LENGTH = 16;
const PORT_CHARACTER = 5.6;

/** A line of a route, in the direction of its signal. */
interface Leg {
  readonly side: Side;
  readonly near: LineEnd;
  readonly far: LineEnd;
}

/** One net's route, on the page. */
export class Wire {
  private readonly route: Route;
  private readonly legs: readonly Leg[];

  constructor(
    private readonly context: DebugContext,
    private readonly device: Device,
    private readonly net: NetId,
  ) {
    this.route = context.layout.routes[net];
    this.legs = this.route.steps.map(({ line, through }) => {
      const { side, ends } = lineShape(device, context.netlist.nets[net].kind, line);
      const isNear = ({ site }: LineEnd): boolean =>
        through === undefined ? this.isAt(this.route.driver, site) : site === through;
      const [near, far] = isNear(ends[0]) ? ends : ends.toReversed();
      return { side, near, far };
    });
  }

  /** Path data for the whole tree, or only for its branches to the terminals that `wanted` accepts. */
  outline(wanted: (terminal: Terminal) => boolean = () => true): string {
    const { steps, sinks } = this.route;
    const reach = new Map<number, boolean>();
    for (const { terminal, line } of sinks.filter(({ terminal }) => wanted(terminal))) {
      let step = steps.findIndex((candidate) => candidate.line === line);
      reach.set(step, reach.get(step) || this.isAt(terminal, this.legs[step].far.site));
      for (let from = steps[step].from; from !== undefined; step = from, from = steps[step].from) {
        reach.set(from, reach.get(from) || this.legs[from].far.site === steps[step].through);
      }
    }
    return [...reach].map(([step, whole]) => this.turnInto(step) + this.legOutline(step, whole)).join('');
  }

  /** To lie beneath the cells. */
  drawLines(): Content {
    return this.group(element('path', { class: 'wire', d: this.outline() }));
  }

  /** To lie above the cells. */
  drawEnds(): Content {
    return this.group(this.drawPins(PIN_SIZES[this.context.netlist.nets[this.net].kind]), this.drawPortNames());
  }

  private group(...content: Content[]): Content {
    const { netlist, layout } = this.context;
    const { name, kind, span } = netlist.nets[this.net];
    const { driver, steps, sinks } = this.route;
    if (steps.length === 0) return undefined;
    const cells = [driver, ...sinks.map(({ terminal }) => terminal)].flatMap((pin) => ('cell' in pin ? pin.cell : []));
    const competing = layout.conflicts.some(({ nets }) => nets.includes(this.net));
    const summary = `${formatCount(steps.length, `${kind} line`)} to ${formatCount(sinks.length, 'reader')}`;
    const attributes = {
      class: classes('net', kind === 'flag' ? kind : `hue-${this.net % HUES}`, competing && 'competing'),
      'data-net': this.net,
      'data-line': sourceLine(span),
      'data-cells': [...new Set(cells)].join(' '),
    };
    return element(
      'g',
      attributes,
      element('title', {}, `${name}\n${summary}\nfrom ${sourceLine(span)}`),
      content,
      '\n',
    );
  }

  private isAt(terminal: Terminal, site: number): boolean {
    if (!('cell' in terminal)) return site === NONE;
    return this.device.siteCell[site] === this.context.layout.placement[terminal.cell];
  }

  /** A line that is read only where it begins is drawn as a stub. */
  private legOutline(step: number, whole: boolean): string {
    const { near, far } = this.legs[step];
    return path`M${near}L${whole ? far : towards(near, far, 0.6 * GAP)}`;
  }

  private turnInto(step: number): string {
    const { from, through } = this.route.steps[step];
    if (from === undefined) return '';
    const [before, { near: end, side }] = [this.legs[from], this.legs[step]];
    const start = before.far.site === through ? before.far : before.near;
    if (isUpright(before.side) === isUpright(side)) {
      const inside = (point: Point, outside: Point): Point => towards(point, outside, -TURN_RADIUS);
      const other = start === before.far ? before.near : before.far;
      return path`M${start}C${inside(start, other)} ${inside(end, this.legs[step].far)} ${end}`;
    }
    const corner = isUpright(side) ? { x: end.x, y: start.y } : { x: start.x, y: end.y };
    const radius = Math.min(TURN_RADIUS, ...[start, end].map(({ x, y }) => Math.hypot(x - corner.x, y - corner.y)));
    return path`M${start}L${towards(corner, start, radius)}Q${corner} ${towards(corner, end, radius)}L${end}`;
  }

  /** A dot where the net is driven, and an arrow wherever it is read. */
  private drawPins({ arrow, dot }: { arrow: number; dot: number }): Markup {
    const { steps, sinks } = this.route;
    const arrows = sinks.map(({ terminal, line }) => {
      const { near, far } = this.legs[steps.findIndex((step) => step.line === line)];
      const [from, tip] = this.isAt(terminal, far.site) ? [near, far] : [far, near];
      return arrowhead(from, towards(tip, from, -1), arrow);
    });
    const dots = this.legs.map(
      ({ near }, step) => steps[step].from === undefined && element('circle', { cx: near.x, cy: near.y, r: dot }),
    );
    return element('g', { class: 'pins' }, element('path', { d: arrows.join('') }), dots);
  }

  private drawPortNames(): Content {
    const ports = this.context.layout.ports.filter(({ net }) => net === this.net);
    return portLabels(ports, this.context, this.device).map(({ text, side, x, y }) => {
      const anchor = side === EAST || side === NORTH ? 'start' : 'end';
      const turn = isUpright(side) ? ' rotate(-90)' : '';
      const transform = `translate(${path`${{ x, y }}`})${turn}`;
      return element('text', { transform, y: 3.3, 'text-anchor': anchor }, text);
    });
  }
}

interface PortLabel extends Point {
  readonly text: string;
  readonly side: Side;
}

/** A pin's own name ends in the number of its byte, as `x[1]`, which would read as an item of `x`. */
function pinLabel(pin: BoundPort, all: readonly BoundPort[]): string {
  if (pin.pin === 'flag') return shorten(pin.name, PORT_NAME_LENGTH + ' strobe'.length);
  const name = shorten(pin.name.replace(/\[\d+\]$/, ''), PORT_NAME_LENGTH);
  const isWide = all.some(
    ({ port, index, pin: role, byte }) => port === pin.port && index === pin.index && role === pin.pin && byte > 0,
  );
  return isWide ? `${name} bits ${8 * pin.byte}–${8 * pin.byte + 7}` : name;
}

/** Ports that share a line share a label. */
function portLabels(ports: readonly BoundPort[], { netlist, layout }: DebugContext, device: Device): PortLabel[] {
  const isSame = (a: BoundPort, b: BoundPort): boolean => a.net === b.net && a.line === b.line;
  return ports
    .filter((port) => port === ports.find((other) => isSame(port, other)))
    .map((port) => {
      const { side, ends } = lineShape(device, netlist.nets[port.net].kind, port.line);
      const names = ports.filter((other) => isSame(port, other)).map((other) => pinLabel(other, layout.ports));
      const text = names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(', ');
      return { ...towards(ends[1], ends[0], -6), text, side };
    });
}

/** The room that port names need beyond the array, by side. */
export function portMargins(context: DebugContext, device: Device): number[] {
  const margins = [1.5 * GAP, 1.5 * GAP, 1.5 * GAP, 1.5 * GAP];
  for (const { side, text } of portLabels(context.layout.ports, context, device)) {
    margins[side] = Math.max(margins[side], 2 * GAP + text.length * PORT_CHARACTER);
  }
  return margins;
}
