/** Gathers the launches between a host's `overlap` and `wait`, and settles their cycles as if they ran together. */
import type { Architecture, Outcome } from '../../../fabric/index.js';
import type { Accounts, ContextAccount, Stages } from '../backend.js';
import type { MachineOptions } from '../../options.js';
import type { Surroundings } from '../system/surroundings.js';
import type { KeptTraffic, Traffic } from '../system/traffic.js';
import { arbitrate, type QueuedLaunch } from './arbiter.js';

/** One configuration of a stage, and what it keeps others from. */
export interface Tenant {
  readonly name: string;
  readonly stage: number;
  readonly sites: ReadonlySet<number>;
  readonly loads: boolean;
  readonly stores: boolean;
  /** If it has ports, and the system times them. */
  readonly traffic?: Traffic;
}

/** A launch as plain data. */
export interface HandedLaunch extends Pick<Entry, 'lead' | 'tail' | 'demand' | 'ownStalls' | 'hostWork' | 'kept'> {
  /** By the order of admission, which is the same on every machine. */
  readonly tenant: number;
  /** The mark of the launch that the host made it wait for, or 0. */
  readonly awaited: number;
}

/** What the host did after the last launch that it handed over. */
export type HandedWork = Pick<HandedLaunch, 'hostWork'>;

interface Entry extends QueuedLaunch {
  readonly tenant: Tenant;
  readonly account: ContextAccount;
  readonly awaited: number;
  /** With the buses to itself. */
  readonly ownStalls: number;
  readonly hostWork: number;
  readonly kept?: KeptTraffic;
}

export class Overlap implements Stages {
  /** Of the program or its doubled buffers, for the next launches. */
  copy = 0;
  private entries: Entry[] = [];
  private readonly latest = new Map<Tenant, Entry>();
  private readonly rivals = new Map<Tenant, Tenant[]>();
  private start = 0;
  private awaited = 0;

  constructor(
    private readonly buses: Architecture['buses'],
    private readonly accounts: Accounts,
    private readonly surroundings: Surroundings,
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
    this.surroundings.beginOverlap();
  }

  mark(): number {
    return this.entries.length;
  }

  after(mark: number): void {
    this.awaited = mark > 0 && mark <= this.entries.length ? mark : 0;
  }

  record(tenant: Tenant, account: ContextAccount, outcome: Outcome, lead: number, tail: number): void {
    if (!this.accounts.isOverlapping) return;
    const demand = tenant.traffic?.keptDemand() ?? outcome.demand().slice();
    const kept = tenant.traffic?.keptTraffic();
    this.enter(tenant, account, { lead, tail, demand, ownStalls: outcome.stallCycles, kept });
  }

  handOver(): (HandedLaunch | HandedWork)[] {
    const tenants = [...this.rivals.keys()];
    const launches = this.entries.map(({ tenant, awaited, lead, tail, demand, ownStalls, hostWork, kept }) => {
      return { tenant: tenants.indexOf(tenant), awaited, lead, tail, demand, ownStalls, hostWork, kept };
    });
    for (const launch of launches) this.accounts.total -= cyclesAlone(launch);
    this.clear();
    const hostWork = this.accounts.host?.takeUnplaced();
    return hostWork ? [...launches, { hostWork }] : launches;
  }

  takeOver(launches: readonly (HandedLaunch | HandedWork)[], accountOf: (context: string) => ContextAccount): void {
    const tenants = [...this.rivals.keys()];
    const first = this.entries.length;
    for (const launch of launches) {
      this.accounts.host?.putOff(launch.hostWork);
      if (!('tenant' in launch)) continue;
      const tenant = tenants[launch.tenant];
      this.accounts.total += cyclesAlone(launch);
      this.enter(tenant, accountOf(tenant.name), launch, launch.awaited > 0 ? first + launch.awaited : 0);
    }
  }

  /** It waits for the launch with the `mark`, besides the one that the host has named. */
  private enter(
    tenant: Tenant,
    account: ContextAccount,
    cost: Omit<HandedLaunch, 'tenant' | 'awaited' | 'hostWork'>,
    mark = 0,
  ): void {
    const { awaited } = this;
    const after = this.rivals.get(tenant)!.flatMap((rival) => this.latest.get(rival) ?? []);
    if (awaited > 0) after.push(this.entries[awaited - 1]);
    if (mark > 0) after.push(this.entries[mark - 1]);
    const { lead, tail, demand, ownStalls, kept } = cost;
    const entry = {
      tenant,
      account,
      awaited,
      stage: tenant.stage,
      after,
      lead,
      tail,
      demand,
      ownStalls,
      hostWork: this.accounts.host?.takeUnplaced() ?? 0,
      kept,
      traffic: kept && tenant.traffic?.replayOf(kept),
      stallCycles: 0,
    };
    this.entries.push(entry);
    this.latest.set(tenant, entry);
  }

  /** The accounts hold each launch as if it had run alone; this corrects them. */
  wait(): void {
    const { entries, accounts } = this;
    if (!accounts.isOverlapping) return;
    accounts.total += arbitrate(entries, this.buses, this.start);
    for (const { tenant, account, lead, tail, demand, ownStalls, hostWork, stallCycles, start } of entries) {
      accounts.hostWaits += hostWork;
      accounts.total -= cyclesAlone({ lead, tail, demand, ownStalls });
      account.stallCycles += stallCycles - ownStalls;
      this.onLaunch?.({
        context: tenant.name,
        start: this.start + start!,
        activeCycles: demand.length,
        stallCycles,
        overheadCycles: lead + tail,
      });
    }
    this.clear();
    accounts.isOverlapping = false;
    this.surroundings.endOverlap();
  }

  private clear(): void {
    this.entries = [];
    this.latest.clear();
    this.awaited = 0;
  }
}

function cyclesAlone({ lead, tail, demand, ownStalls }: Pick<Entry, 'lead' | 'tail' | 'demand' | 'ownStalls'>): number {
  return lead + demand.length + ownStalls + tail;
}
