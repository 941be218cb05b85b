/**
 * Records a run as a Value Change Dump. Each context is a scope with its `ports`, the `values` that its source
 * names, and its `nets`, a byte or a flag each. A context's signals are unknown while it is not running.
 */
import type { CycleView, DebugContext, Image } from '../../contexts/index.js';
import { netProbes, portProbes, valueProbes, type Probe } from '../../view/probes.js';
import type { CycleRange } from './flags.js';

interface Variable {
  readonly code: string;
  readonly width: number;
  value?: string;
}

const FIRST_CODE = 33;
const CODES = 94;
const MAX_CHANGES = 20_000_000;

export class Waveform {
  /** The first cycle in which a context ran, recorded or not. */
  firstBusyCycle?: number;
  private truncated = false;
  private readonly lines: string[] = ['$version arac $end', '$timescale 1ps $end'];
  private readonly variables: Variable[] = [];
  private readonly probes = new Map<string, readonly (readonly [Probe, Variable])[]>();
  private readonly machine: Readonly<Record<'clock' | 'cycle' | 'active' | 'stalled', Variable>>;
  private readonly halfPeriod: number;
  private running?: string;
  /** The first cycle that is not written yet. */
  private next: number;

  constructor(
    image: Image,
    private readonly cycles: CycleRange,
  ) {
    const clockMHz = Math.min(image.architecture.clockMHz, ...image.contexts.map(({ report }) => report.fmaxMHz));
    this.halfPeriod = Math.round(5e5 / clockMHz);
    this.next = cycles.from;
    this.lines.push(`$scope module ${identifier(image.name)} $end`);
    this.machine = {
      clock: this.declare('clock', 1),
      cycle: this.declare('cycle', 32),
      active: this.declare('active', 1),
      stalled: this.declare('stalled', 1),
    };
    for (const context of image.debug.contexts) this.declareContext(context);
    this.lines.push('$upscope $end', '$enddefinitions $end');
  }

  /** For `MachineOptions.onCycle`. A stall comes before the cycle that it holds up. */
  readonly record = (context: string, time: number, view: CycleView): void => {
    this.firstBusyCycle ??= time;
    if (this.truncated) return;
    for (const [probe] of this.probes.get(context)!) probe.observe?.(view);
    this.idleUntil(time);
    for (let cycle = Math.max(time, this.next); cycle <= time + view.stall; cycle++) {
      this.writeCycle(cycle, () => {
        if (this.running !== context) this.forgetRunning();
        this.running = context;
        this.set(this.machine.active, cycle === time + view.stall ? '1' : '0');
        this.set(this.machine.stalled, cycle === time + view.stall ? '0' : '1');
        for (const [probe, variable] of this.probes.get(context)!) this.set(variable, probe.read(view));
      });
    }
  };

  finish(totalCycles: number): string {
    this.idleUntil(totalCycles);
    return `${this.lines.join('\n')}\n#${2 * this.next * this.halfPeriod}\n`;
  }

  /** Whether the run went on, unrecorded, in a cycle before this one. */
  endsBefore(cycle: number): boolean {
    return this.truncated && this.next < cycle;
  }

  private idleUntil(time: number): void {
    for (let cycle = this.next; cycle < time && !this.truncated; cycle++) {
      this.writeCycle(cycle, () => {
        this.forgetRunning();
        this.set(this.machine.active, '0');
        this.set(this.machine.stalled, '0');
      });
    }
  }

  private writeCycle(cycle: number, writeSignals: () => void): void {
    this.truncated ||= cycle >= this.cycles.to || this.lines.length > MAX_CHANGES;
    if (this.truncated) return;
    this.lines.push(`#${2 * cycle * this.halfPeriod}`);
    this.set(this.machine.clock, '1');
    this.set(this.machine.cycle, (cycle >>> 0).toString(2));
    writeSignals();
    this.lines.push(`#${(2 * cycle + 1) * this.halfPeriod}`);
    this.set(this.machine.clock, '0');
    this.next = cycle + 1;
  }

  private forgetRunning(): void {
    if (this.running !== undefined) for (const [, variable] of this.probes.get(this.running)!) this.set(variable, 'x');
    this.running = undefined;
  }

  private set(variable: Variable, value: string): void {
    if (variable.value === value) return;
    variable.value = value;
    this.lines.push(variable.width === 1 ? `${value}${variable.code}` : `b${value} ${variable.code}`);
  }

  private declareContext(context: DebugContext): void {
    this.lines.push(`$scope module ${identifier(context.kernel.name)} $end`);
    const probes = [
      ...this.declareScope('ports', portProbes(context)),
      ...this.declareScope('values', valueProbes(context)),
      ...this.declareScope('nets', netProbes(context)),
    ];
    this.probes.set(context.kernel.name, probes);
    this.lines.push('$upscope $end');
  }

  private declareScope(scope: string, probes: readonly Probe[]): (readonly [Probe, Variable])[] {
    const taken = new Set<string>();
    this.lines.push(`$scope module ${scope} $end`);
    const declared = probes.map((probe) => {
      let name = identifier(probe.name);
      for (let copy = 2; taken.has(name); copy++) name = `${identifier(probe.name)}$${copy}`;
      taken.add(name);
      return [probe, this.declare(name, probe.width)] as const;
    });
    this.lines.push('$upscope $end');
    return declared;
  }

  private declare(name: string, width: number): Variable {
    const variable = { code: shortCode(this.variables.length), width };
    this.variables.push(variable);
    this.lines.push(`$var wire ${width} ${variable.code} ${name} $end`);
    return variable;
  }
}

function identifier(name: string): string {
  return name.replace(/[^\p{L}\p{N}_@]+/gu, '_').replace(/(?<=.)_$/, '') || '_';
}

function shortCode(index: number): string {
  const last = String.fromCharCode(FIRST_CODE + (index % CODES));
  return index < CODES ? last : shortCode(Math.floor(index / CODES) - 1) + last;
}
