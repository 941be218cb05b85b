/** A stretch of one context's cycles, kept in full for the page to step through. */
import type { CycleView, DebugContext } from '../contexts/index.js';
import type { CycleData, TraceData } from './page/client/data.js';
import { watchesOf, type Watch } from './watches.js';

const MAX_CYCLES = 500;

/** The byte or the flag on each net. */
export function netValues({ netlist, layout }: DebugContext, view: CycleView): Uint8Array {
  const values = new Uint8Array(netlist.nets.length);
  layout.routes.forEach(({ steps }, net) => {
    if (steps.length === 0) return;
    values[net] = netlist.nets[net].kind === 'word' ? view.word(steps[0].line) : view.flag(steps[0].line);
  });
  return values;
}

export class CycleTrace {
  private readonly cycles: CycleData[] = [];
  private readonly watches: readonly Watch[];
  private launches = 0;

  /** It keeps nothing from before the machine's cycle `from`. */
  constructor(
    private readonly context: DebugContext,
    private readonly from: number,
  ) {
    this.watches = watchesOf(context);
  }

  get isFull(): boolean {
    return this.cycles.length >= MAX_CYCLES;
  }

  get data(): TraceData {
    const watches = this.watches.map(({ label, line, ready }) => ({ label, line, ready }));
    return { interval: this.context.netlist.interval, watches, cycles: this.cycles };
  }

  record(time: number, view: CycleView): void {
    if (this.isFull) return;
    const values = this.watches.map((watch) => watch.read(view));
    const { cycle, stall } = view;
    if (time + stall < this.from) return;
    const nets = btoa(String.fromCharCode(...netValues(this.context, view)));
    this.cycles.push({ time: time + stall, launch: this.launches, cycle, stall, nets, values });
  }

  /** While the pipeline drains, its early stages work on steps that never happen. Their values are dropped. */
  endLaunch(activeCycles: number): void {
    const { interval, latency } = this.context.netlist;
    const lastStart = activeCycles - latency - 1;
    for (const { cycle, values } of this.ofLaunch()) {
      this.watches.forEach(({ ready }, index) => {
        if (ready !== undefined && cycle - ready >= lastStart + interval) values[index] = null;
      });
    }
    this.launches++;
  }

  private ofLaunch(): CycleData[] {
    return this.cycles.slice(this.cycles.findLastIndex(({ launch }) => launch < this.launches) + 1);
  }
}
