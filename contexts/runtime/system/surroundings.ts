/** The system around one machine's array: its memory model, and what the host has said of memory. */
import { isSame } from '../../../fabric/same.js';
import { delaysMemory, MemoryModel, type Region, type System } from '../../../fabric/system/index.js';
import type { MachineOptions } from '../../options.js';
import { HostClock, type SystemAccounts } from './host-clock.js';

/** External memory as a launch finds it. It is plain data. */
export interface MemoryView {
  readonly regions: readonly Region[];
  /** The host may have written to it since the launch before. */
  readonly hasChanged: boolean;
}

export class Surroundings {
  /** It is there only if it can change anything, as is the host's clock, so that `ideal` costs no time to emulate. */
  readonly memory?: MemoryModel;
  /** A host that has described nothing is taken to change memory before every launch. */
  described?: readonly Region[];
  private hasChanged = true;

  constructor(
    readonly system: System,
    private readonly accounts: SystemAccounts,
    onMemory?: MachineOptions['onMemory'],
  ) {
    const { launch, field, job } = system.host;
    if (launch + field + job > 0) accounts.host = new HostClock(system.host, accounts);
    if (delaysMemory(system) || onMemory) this.memory = new MemoryModel(system, onMemory);
  }

  describe(regions: readonly Region[] | undefined): void {
    if (!this.memory || isSame(regions, this.described)) return;
    this.described = regions?.map(({ address, shape }) => ({ address, shape: [...shape] }));
  }

  invalidate(): void {
    this.hasChanged = true;
  }

  /** For the launch that the host is making. */
  takeView(): MemoryView {
    const { described, hasChanged, accounts } = this;
    this.hasChanged = !described && !accounts.isOverlapping;
    return { regions: described ?? this.system.regions, hasChanged: hasChanged || this.hasChanged };
  }

  /** Empties the cache if a launch with that view needs it. Gives the cycle from which the launch may go on. */
  adopt(now: number, { regions, hasChanged }: MemoryView): number {
    const memory = this.memory!;
    return hasChanged || (regions !== memory.regions && !isSame(regions, memory.regions))
      ? memory.empty(now, regions)
      : now;
  }

  /** An overlap begins, with an empty cache whichever machines make its launches. */
  beginOverlap(): void {
    this.hasChanged = false;
    this.memory?.empty(this.accounts.total);
  }

  endOverlap(): void {
    this.accounts.host?.catchUp();
    this.invalidate();
  }

  unload(): void {
    this.accounts.host?.catchUp();
    if (this.accounts.isOverlapping) return;
    this.described = undefined;
    this.memory?.reset();
    this.invalidate();
  }

  /** The cycles that a switch takes to load that many bits. */
  switchCycles(bits: number, fixedPrice: number): number {
    const rate = this.system.host.switchBitsPerCycle;
    return rate > 0 ? Math.ceil(bits / rate) : fixedPrice;
  }
}
