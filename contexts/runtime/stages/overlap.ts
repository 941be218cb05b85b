/** Gathers the launches between a host's `overlap` and `wait`, and settles their cycles as if they ran together. */
import type { Architecture, Outcome } from '../../../fabric/index.js';
import type { Accounts, ContextAccount, Stages } from '../backend.js';
import type { MachineOptions } from '../../options.js';
import { arbitrate, type QueuedLaunch } from './arbiter.js';

/** One configuration of a stage, and what it keeps others from. */
export interface Tenant {
  readonly name: string;
  readonly stage: number;
  readonly sites: ReadonlySet<number>;
  readonly loads: boolean;
  readonly stores: boolean;
}

interface Entry extends QueuedLaunch {
  readonly tenant: Tenant;
  readonly account: ContextAccount;
  /** With the buses to itself. */
  readonly ownStalls: number;
}

export class Overlap implements Stages {
  /** Of the doubled buffers, for the next launches. */
  copy = 0;
  private entries: Entry[] = [];
  private readonly latest = new Map<Tenant, Entry>();
  private readonly rivals = new Map<Tenant, Tenant[]>();
  private start = 0;
  private awaited?: Entry;

  constructor(
    private readonly buses: Architecture['buses'],
    private readonly accounts: Accounts,
    private readonly onLaunch: MachineOptions['onLaunch'],
  ) {}

  /** A buffer's cells are sites of all its users, so tenants on disjoint sites can meet only in external memory. */
  admit(tenant: Tenant): void {
    const meets = (other: Tenant): boolean =>
      [...tenant.sites].some((site) => other.sites.has(site)) ||
      (tenant.stores && (other.loads || other.stores)) ||
      (tenant.loads && other.stores);
    const rivals = [...this.rivals.keys()].filter(meets);
    for (const rival of rivals) this.rivals.get(rival)!.push(tenant);
    this.rivals.set(tenant, rivals);
  }

  overlap(): void {
    this.wait();
    this.accounts.isOverlapping = true;
    this.start = this.accounts.total;
  }

  mark(): number {
    return this.entries.length;
  }

  after(mark: number): void {
    this.awaited = this.entries[mark - 1];
  }

  record(tenant: Tenant, account: ContextAccount, outcome: Outcome, lead: number, tail: number): void {
    if (!this.accounts.isOverlapping) return;
    const after = this.rivals.get(tenant)!.flatMap((rival) => this.latest.get(rival) ?? []);
    if (this.awaited) after.push(this.awaited);
    const entry = {
      tenant,
      account,
      stage: tenant.stage,
      after,
      lead,
      tail,
      demand: outcome.demand().slice(),
      ownStalls: outcome.stallCycles,
      stallCycles: 0,
    };
    this.entries.push(entry);
    this.latest.set(tenant, entry);
  }

  /** The accounts hold each launch as if it had run alone; this corrects them. */
  wait(): void {
    const { entries, accounts } = this;
    accounts.total += arbitrate(entries, this.buses);
    for (const { tenant, account, lead, tail, demand, ownStalls, stallCycles, start } of entries) {
      accounts.total -= lead + demand.length + ownStalls + tail;
      account.stallCycles += stallCycles - ownStalls;
      this.onLaunch?.({
        context: tenant.name,
        start: this.start + start!,
        activeCycles: demand.length,
        stallCycles,
        overheadCycles: lead + tail,
      });
    }
    this.entries = [];
    this.latest.clear();
    this.awaited = undefined;
    accounts.isOverlapping = false;
  }
}
