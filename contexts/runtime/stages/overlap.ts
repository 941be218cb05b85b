/** Gathers the launches between a host's `overlap` and `wait`, and settles their cycles as if they ran together. */
import type { Architecture, Outcome } from '../../../fabric/index.js';
import type { Accounts, ContextAccount, Stages } from '../backend.js';
import { InputError } from '../../errors.js';
import type { MachineOptions } from '../../options.js';
import type { Surroundings } from '../system/surroundings.js';
import type { Traffic } from '../system/traffic.js';
import { arbitrate, type QueuedLaunch } from './arbiter.js';
import { forEachLaunch, LaunchLog, type Launches, type LoggedLaunch } from './launch-log.js';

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

interface Entry extends QueuedLaunch {
  readonly tenant: Tenant;
  readonly account: ContextAccount;
  readonly after: Entry[];
  /** With the buses to itself. */
  readonly ownStalls: number;
  readonly hostWork: number;
}

export class Overlap implements Stages {
  /** Of the program or its doubled buffers, for the next launches. */
  copy = 0;
  /** The launches that are ready for the arbiter, and then this machine's latest, which it may yet hand over. */
  private entries: Entry[] = [];
  private readonly log = new LaunchLog();
  private loggedCycles = 0;
  private readonly tenants: Tenant[] = [];
  private readonly contextAccounts = new Map<string, ContextAccount>();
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

  /**
   * A buffer's cells are sites of all its users, so tenants on disjoint sites can meet only in external memory. Those of
   * one stage run in order anyway.
   */
  admit(tenant: Tenant): void {
    const meets = (other: Tenant): boolean =>
      [...tenant.sites].some((site) => other.sites.has(site)) ||
      (tenant.stores && (other.loads || other.stores)) ||
      (tenant.loads && other.stores);
    const rivals = this.tenants.filter((other) => other.stage !== tenant.stage && meets(other));
    for (const rival of rivals) this.rivals.get(rival)!.push(tenant);
    this.rivals.set(tenant, rivals);
    this.tenants.push(tenant);
  }

  overlap(): void {
    this.wait();
    this.accounts.isOverlapping = true;
    this.start = this.accounts.total;
    this.surroundings.beginOverlap();
  }

  mark(): number {
    return this.entries.length + this.log.length;
  }

  after(mark: number): void {
    this.awaited = mark > 0 && mark <= this.mark() ? mark : 0;
  }

  record(tenant: Tenant, account: ContextAccount, outcome: Outcome, lead: number, tail: number): void {
    if (!this.accounts.isOverlapping) return;
    const launch = {
      tenant: this.tenants.indexOf(tenant),
      awaited: this.awaited,
      lead,
      tail,
      ownStalls: outcome.stallCycles,
      hostWork: this.accounts.host?.takeUnplaced() ?? 0,
      demand: tenant.traffic?.keptDemand() ?? outcome.demand(),
      kept: tenant.traffic?.keptTraffic(),
    };
    this.log.add(launch);
    this.loggedCycles += cyclesAlone(launch);
    this.contextAccounts.set(tenant.name, account);
  }

  handOver(): Launches {
    if (this.entries.length > 0) throw new InputError('an overlap that has taken launches over cannot hand any over');
    this.accounts.total -= this.loggedCycles;
    this.clear();
    return this.log.take(this.accounts.host?.takeUnplaced());
  }

  takeOver(launches: Launches, accountOf: (context: string) => ContextAccount): void {
    const { host } = this.accounts;
    this.enterLog();
    const first = this.entries.length;
    forEachLaunch(launches, (launch) => {
      const entry = this.enter(launch, accountOf, first, host?.takeUnplaced());
      if (this.awaited > 0) entry.after.push(this.entries[this.awaited - 1]);
      this.accounts.total += cyclesAlone(launch);
    });
    host?.putOff(launches.hostWork);
  }

  private enterLog(): void {
    if (this.log.length === 0) return;
    forEachLaunch(this.log.take(), (launch) => this.enter(launch, (name) => this.contextAccounts.get(name)!));
  }

  /** Its marks count from the `first` entry, and the host has `earlierWork` to do for it besides. */
  private enter(
    launch: LoggedLaunch,
    accountOf: (context: string) => ContextAccount,
    first = 0,
    earlierWork = 0,
  ): Entry {
    const { awaited, lead, tail, demand, ownStalls, hostWork, kept } = launch;
    const tenant = this.tenants[launch.tenant];
    const after: Entry[] = [];
    for (const rival of this.rivals.get(tenant)!) if (this.latest.has(rival)) after.push(this.latest.get(rival)!);
    if (awaited > 0) after.push(this.entries[first + awaited - 1]);
    const entry = {
      tenant,
      account: accountOf(tenant.name),
      stage: tenant.stage,
      after,
      lead,
      tail,
      demand,
      ownStalls,
      hostWork: earlierWork + hostWork,
      traffic: kept && tenant.traffic?.replayOf(kept),
      stallCycles: 0,
      start: undefined,
      end: undefined,
    };
    this.entries.push(entry);
    this.latest.set(tenant, entry);
    return entry;
  }

  /** The accounts hold each launch as if it had run alone; this corrects them. */
  wait(): void {
    const { entries, accounts } = this;
    if (!accounts.isOverlapping) return;
    this.enterLog();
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
    this.awaited = this.loggedCycles = 0;
  }
}

function cyclesAlone({ lead, tail, demand, ownStalls }: Pick<Entry, 'lead' | 'tail' | 'demand' | 'ownStalls'>): number {
  return lead + demand.length + ownStalls + tail;
}
