/** Watches a machine, for the page's timeline, activity and stepper. Its memory does not grow with the run. */
import type { CycleView, DebugContext, Image, LaunchEvent, MachineOptions } from '../contexts/index.js';
import { CycleTrace, netValues } from './cycle-trace.js';

const MAX_LOGGED_LAUNCHES = 50_000;
/** A launch is traced while its context's traced cycles are below this times the root of all its cycles. */
const TRACE_FACTOR = 10;

/** How often each net of one context changes. */
export class Activity {
  tracedCycles = 0;
  activeCycles = 0;
  private comparisons = 0;
  private readonly changes: Float64Array;
  private values: Uint8Array = new Uint8Array();

  constructor(private readonly context: DebugContext) {
    this.changes = new Float64Array(context.netlist.nets.length);
  }

  /** The share of traced cycles in which a net differed from the cycle before, within a launch. */
  rate(net: number): number {
    return this.changes[net] / (this.comparisons || 1);
  }

  record(view: CycleView): void {
    const values = netValues(this.context, view);
    this.tracedCycles++;
    if (view.cycle > 0) {
      this.comparisons++;
      values.forEach((value, net) => (this.changes[net] += Number(value !== this.values[net])));
    }
    this.values = values;
  }
}

/** Pass `hooks` to `openMachine` or `decodeVideo`, and afterwards the recorder to `renderPage`. */
export class RunRecorder {
  /** The program, once a machine has it. */
  image?: Image;
  /** The run's first launches. */
  readonly launches: LaunchEvent[] = [];
  readonly activity = new Map<string, Activity>();
  readonly traces = new Map<string, CycleTrace>();

  /** The page steps through each context's first cycles from the machine's cycle `fromCycle` on. */
  constructor(private readonly options: { readonly fromCycle?: number } = {}) {}

  /** Tracing is slow, so it takes a sample of launches that thins out as the run goes on. */
  readonly hooks = {
    onImage: (image) => {
      this.image = image;
      for (const context of image.debug.contexts) {
        this.activity.set(context.kernel.name, new Activity(context));
        this.traces.set(context.kernel.name, new CycleTrace(context, this.options.fromCycle ?? 0));
      }
    },
    onLaunch: (launch) => {
      if (this.launches.length < MAX_LOGGED_LAUNCHES) this.launches.push(launch);
      this.activityOf(launch.context).activeCycles += launch.activeCycles;
      this.traces.get(launch.context)!.endLaunch(launch.activeCycles);
    },
    traceLaunch: (context) => {
      const { tracedCycles, activeCycles } = this.activityOf(context);
      return !this.traces.get(context)!.isFull || tracedCycles <= TRACE_FACTOR * Math.sqrt(activeCycles);
    },
    onCycle: (context, time, view) => {
      this.activityOf(context).record(view);
      this.traces.get(context)!.record(time, view);
    },
  } satisfies MachineOptions;

  private activityOf(context: string): Activity {
    return this.activity.get(context)!;
  }
}
