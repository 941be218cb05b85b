/** What a machine needs of an engine, and the accounts that both keep. */
import type { InputBytes, OutputBytes } from '../../fabric/engine.js';
import type { Routine } from '../../frontend/flow/plan.js';
import type { Value } from '../image/integers.js';
import type { BufferDeclaration, KernelInterface, Split } from '../image/program.js';
import type { Launches } from './host-api.js';
import { SystemAccounts } from './system/host-clock.js';
import type { Surroundings } from './system/surroundings.js';
import type { CompileReport, ContextCycles } from './report.js';

export type ContextAccount = { -readonly [Key in keyof ContextCycles]: number };

export interface ContextRunner {
  readonly declaration: KernelInterface;
  /** Ports come in their declared order. Adds what the launch costs to `account`, even if it is stopped. */
  run(params: readonly Value[], inputs: readonly InputBytes[], limit: number, account: ContextAccount): void;
  /** The items that the last launch took from an input, those past its end included. */
  taken(index: number): number;
  /** Empty until a launch has ended. */
  output(index: number): OutputBytes;
  result(index: number): Value;
}

/** Reads and writes give the cycles that they cost. */
export interface BufferStore {
  readonly declaration: BufferDeclaration;
  write(start: number, values: readonly Value[]): number;
  read(start: number, values: Value[]): number;
}

export interface Stages {
  copy: number;
  overlap(): void;
  mark(): number;
  after(mark: number): void;
  handOver(): Launches;
  takeOver(launches: Launches, accountOf: (context: string) => ContextAccount): void;
  wait(): void;
}

export interface Backend {
  readonly builtin?: string;
  readonly constants: Readonly<Record<string, number>>;
  readonly memory: Uint8Array;
  readonly contexts: readonly ContextRunner[];
  readonly splits: readonly Split[];
  readonly routines?: readonly Routine[];
  readonly order?: readonly string[];
  /** The compiler's own too. */
  readonly buffers: readonly BufferStore[];
  /** Of the whole program, if there are several. */
  readonly copies?: number;
  readonly report: CompileReport;
  readonly clockMHz: number;
  /** The dataflow engine has no timing, and so none. */
  readonly surroundings?: Surroundings;
  unload(): void;
  /** Only where contexts lie side by side. */
  readonly stages?: Stages;
  /** Stands between a kernel's handle and its runner. */
  readonly watch?: (runner: ContextRunner) => ContextRunner;
}

export const NO_OUTPUT: OutputBytes = { bytes: new Uint8Array(0), length: 0 };

/** Reading the clock costs a good part of a short launch, so a long run does it only now and then. */
const UNTIMED_SHARE = 1 / 1000;

/** The cycles of one machine, and the time that emulating them took. */
export class Accounts extends SystemAccounts {
  hostTransfers = 0;
  hostWork = 0;
  /** From the start of the first launch to the end of the last, but for `UNTIMED_SHARE` of the cycles at most. */
  seconds = 0;
  private startedAt?: number;
  private untimedCycles = 0;

  beginLaunch(): void {
    this.startedAt ??= performance.now();
  }

  endLaunch(cycles: number): void {
    this.total += cycles;
    this.untimedCycles += cycles;
    if (this.untimedCycles < UNTIMED_SHARE * this.total) return;
    this.untimedCycles = 0;
    this.seconds = (performance.now() - this.startedAt!) / 1000;
  }

  chargeWork(cycles: number): void {
    this.hostWork += cycles;
    this.holdBoth(cycles);
  }

  chargeTransfer(cycles: number): void {
    this.hostTransfers += cycles;
    this.holdBoth(cycles);
  }

  /** The host waits for the array, and then the array for the host. */
  private holdBoth(cycles: number): void {
    this.total += cycles;
    if (cycles > 0) this.hostTime = this.total;
  }
}

export function cyclesOf(account: ContextCycles): number {
  return account.activeCycles + account.stallCycles + account.overheadCycles;
}
