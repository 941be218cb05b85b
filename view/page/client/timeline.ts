/** A lane for each context. Each column of pixels shows how the cycles that it covers were spent. */
import type { LaunchData, PageData } from './data.js';
import { figure, find, listenForGestures } from './dom.js';
import { roundStep } from './ticks.js';

const LANE_HEIGHT = 40;
const LANE_GAP = 8;
const LABEL_WIDTH = 130;
const AXIS_HEIGHT = 24;
const TICK_SPACING = 130;
const MIN_SPAN = 20;
/** From the bottom of a lane up. The style sheet has a colour of each name. */
const LANE_PARTS = ['active', 'stall', 'overhead'];

function endOf([, start, overhead, active, stall]: LaunchData): number {
  return start + overhead + active + stall;
}

export class Timeline {
  private readonly total: number;
  private from = 0;
  private span: number;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly data: PageData,
  ) {
    this.span = this.total = data.launches.reduce((end, launch) => Math.max(end, endOf(launch)), MIN_SPAN);
    canvas.style.height = `${data.contexts.length * LANE_HEIGHT + AXIS_HEIGHT}px`;
    listenForGestures(canvas, {
      drag: (dx) => this.show(this.from - (dx * this.span) / this.columns, this.span),
      zoom: (factor, { offsetX }) => {
        const span = Math.min(Math.max(this.span / factor, MIN_SPAN), this.total);
        const about = this.cycleAt(offsetX);
        this.show(about - ((about - this.from) * span) / this.span, span);
      },
    });
    canvas.ondblclick = () => this.show(0, this.total);
    canvas.onmousemove = ({ offsetX }) => this.describe(this.cycleAt(offsetX));
    new ResizeObserver(() => this.paint()).observe(canvas);
  }

  private get columns(): number {
    return Math.max(1, this.canvas.clientWidth - LABEL_WIDTH);
  }

  private cycleAt(x: number): number {
    return this.from + (Math.max(0, x - LABEL_WIDTH) * this.span) / this.columns;
  }

  private show(from: number, span: number): void {
    this.span = span;
    this.from = Math.min(Math.max(from, 0), this.total - span);
    this.paint();
  }

  private describe(cycle: number): void {
    const launch = this.data.launches.find((candidate) => candidate[1] <= cycle && cycle < endOf(candidate));
    const [start, overhead, active, stall] = launch?.slice(1).map(figure) ?? [];
    const spent = `${overhead} overhead, ${active} active, ${stall} stalled`;
    find('#launch').textContent = launch
      ? `${this.data.contexts[launch[0]]}, launched at cycle ${start}: ${spent}`
      : '';
  }

  /** By context, part and column: the share of the column that the part fills. */
  private shares(): Float32Array[][] {
    const { columns, from, span } = this;
    const shares = this.data.contexts.map(() => LANE_PARTS.map(() => new Float32Array(columns)));
    const spread = (over: Float32Array, first: number, last: number, weight: number): void => {
      const [left, right] = [first, last].map((cycle) =>
        Math.min(Math.max(((cycle - from) * columns) / span, 0), columns),
      );
      for (let x = Math.floor(left); x < right; x++) over[x] += weight * (Math.min(x + 1, right) - Math.max(x, left));
    };
    for (const launch of this.data.launches) {
      const [context, start, overhead, active, stall] = launch;
      const [actives, stalls, overheads] = shares[context];
      spread(overheads, start, start + overhead, 1);
      spread(actives, start + overhead, endOf(launch), active / (active + stall));
      spread(stalls, start + overhead, endOf(launch), stall / (active + stall));
    }
    return shares;
  }

  private paint(): void {
    const { canvas } = this;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext('2d')!;
    const style = getComputedStyle(canvas);
    const colour = (name: string): string => style.getPropertyValue(`--${name}`);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `13px ${style.fontFamily}`;
    this.paintAxis(pen, colour);
    this.shares().forEach((parts, lane) => {
      const foot = (lane + 1) * LANE_HEIGHT;
      pen.fillStyle = colour('ink');
      pen.fillText(this.data.contexts[lane], 0, foot - LANE_HEIGHT / 3, LABEL_WIDTH - 10);
      pen.fillStyle = colour('rule');
      pen.fillRect(LABEL_WIDTH, foot, this.columns, 1);
      const tops = new Float32Array(this.columns).fill(foot);
      parts.forEach((shares, part) => {
        pen.fillStyle = colour(LANE_PARTS[part]);
        shares.forEach((share, x) => {
          const height = share * (LANE_HEIGHT - LANE_GAP);
          pen.fillRect(LABEL_WIDTH + x, (tops[x] -= height), 1, height);
        });
      });
    });
  }

  private paintAxis(pen: CanvasRenderingContext2D, colour: (name: string) => string): void {
    const step = roundStep((this.span * TICK_SPACING) / this.columns);
    const foot = this.canvas.clientHeight;
    pen.fillStyle = colour('muted');
    pen.fillText('Time, in cycles', 0, foot - 5);
    for (let cycle = Math.max(0, Math.ceil(this.from / step) * step); cycle < this.from + this.span; cycle += step) {
      const x = Math.round(LABEL_WIDTH + ((cycle - this.from) * this.columns) / this.span);
      pen.fillStyle = colour('rule');
      pen.fillRect(x, 0, 1, foot);
      pen.fillStyle = colour('muted');
      pen.fillText(figure(cycle), x + 5, foot - 5);
    }
  }
}
