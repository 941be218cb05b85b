/** A machine: handles on a backend's kernels and buffers, and the sum of their cycles. */
import { cacheMm2 } from '../../fabric/silicon/index.js';
import { regionsProblem, type Region, type System } from '../../fabric/system/index.js';
import type { Accounts, Backend, BufferStore } from './backend.js';
import { findNamed, InputError, unknownName } from '../errors.js';
import type {
  ArrayHandle,
  BufferHandle,
  HostProduct,
  HostWork,
  Integer,
  KernelHandle,
  Launches,
  Machine,
  Tally,
} from './host-api.js';
import { checkedValue, QuickCheck, type Value } from '../image/integers.js';
import { handlesOn } from './handles.js';
import type { Handle } from './kernel-handle.js';
import type { EngineName, MachineOptions } from '../options.js';
import { isDeclared, type BufferDeclaration } from '../image/program.js';
import { loadSystem } from '../systems.js';
import { CYCLE_FIELDS, mergeReports, type ContextCycles, type RunReport } from './report.js';
import { LaunchLog } from './stages/launch-log.js';
import { SYSTEM_TALLY_LENGTH, systemReport, systemTally } from './system/system-report.js';

const BYTES_A_CYCLE: Readonly<Record<HostWork, number>> = { copy: 4, process: 1 };
const MOST_COPIES = 4;
const NO_LAUNCHES = new LaunchLog().take();

export class HostMachine implements Machine {
  readonly kernels: readonly Handle[];
  private readonly contexts: readonly Handle[];
  readonly buffers: readonly BufferHandle[];
  readonly arrays: readonly ArrayHandle[];
  readonly memory: Uint8Array;
  readonly system: System;
  private readonly cacheMm2: number;
  readonly constants: Readonly<Record<string, number>>;

  constructor(
    readonly engine: EngineName,
    private readonly backend: Backend,
    private readonly accounts: Accounts,
    options: MachineOptions,
  ) {
    ({ contexts: this.contexts, kernels: this.kernels, arrays: this.arrays } = handlesOn(backend, accounts, options));
    this.buffers = backend.buffers
      .filter(({ declaration }) => isDeclared(declaration, backend.splits))
      .map((store) => new SharedBuffer(store, accounts));
    this.memory = backend.memory;
    this.system = backend.surroundings?.system ?? loadSystem(options.system);
    this.cacheMm2 = cacheMm2(this.system, options.silicon);
    this.constants = backend.constants;
  }

  get builtin(): string | undefined {
    return this.backend.builtin;
  }

  get cycles(): number {
    return this.accounts.total;
  }

  kernel(name: string): KernelHandle {
    return findNamed(this.kernels, (kernel) => kernel.name, name, 'the program has no kernel');
  }

  buffer(name: string): BufferHandle {
    return findNamed(this.buffers, (buffer) => buffer.declaration.name, name, 'the program has no buffer');
  }

  array(name: string): ArrayHandle {
    return findNamed(this.arrays, (array) => array.declaration.name, name, 'the program has no array');
  }

  charge(work: HostWork | HostProduct, bytes: number): void {
    if (work === 'field' || work === 'job') return this.produce(work, bytes);
    if (work !== 'copy' && work !== 'process')
      throw unknownName('there is no kind of host work', work, [...Object.keys(BYTES_A_CYCLE), 'field', 'job']);
    if (!Number.isSafeInteger(bytes) || bytes < 0) throw new InputError(`the host cannot ${work} ${bytes} bytes`);
    if (this.engine !== 'dataflow') this.accounts.chargeWork(Math.ceil(bytes / BYTES_A_CYCLE[work]));
  }

  private produce(kind: HostProduct, count: number): void {
    if (!Number.isSafeInteger(count) || count < 0) throw new InputError(`the host cannot produce ${count} ${kind}s`);
    this.accounts.produce(kind, count);
  }

  describeMemory(regions: readonly Region[]): void {
    const problem = regionsProblem(regions);
    if (problem) throw new InputError(problem);
    this.backend.surroundings?.describe(regions);
  }

  invalidateCache(): void {
    this.backend.surroundings?.invalidate();
  }

  unload(): void {
    this.backend.unload();
  }

  get sideBySide(): boolean {
    return this.backend.stages !== undefined;
  }

  get copies(): number {
    return this.backend.copies ?? 1;
  }

  useCopy(copy: number): void {
    const copies = this.copies > 1 ? this.copies : this.sideBySide ? 2 : MOST_COPIES;
    if (!Number.isInteger(copy) || copy < 0 || copy >= copies) {
      throw new InputError(`there are copies 0 to ${copies - 1}, not ${copy}`);
    }
    if (this.backend.stages) this.backend.stages.copy = copy;
  }

  overlap(): void {
    this.backend.stages?.overlap();
  }

  mark(): number {
    return this.backend.stages?.mark() ?? 0;
  }

  after(mark: number): void {
    this.backend.stages?.after(mark);
  }

  handOver(): Launches {
    return this.backend.stages?.handOver() ?? NO_LAUNCHES;
  }

  takeOver(launches: Launches): void {
    if (this.sideBySide && !this.accounts.isOverlapping) throw new InputError('only an overlap can take launches over');
    this.backend.stages?.takeOver(launches, (context) => this.contexts.find(({ name }) => name === context)!.account);
  }

  wait(): void {
    this.backend.stages?.wait();
  }

  tally(): Tally {
    const { total, hostTransfers, hostWork, seconds } = this.accounts;
    const tally = [total, hostTransfers, hostWork, seconds];
    tally.push(...systemTally(this.accounts, this.backend.surroundings?.memory?.counts));
    for (const { account } of this.contexts) for (const field of CYCLE_FIELDS) tally.push(account[field]);
    return tally;
  }

  report(tallies: readonly Tally[] = [this.tally()]): RunReport {
    const { length } = this.tally();
    if (tallies.length === 0 || tallies.some((tally) => tally.length !== length)) {
      throw new InputError('a report needs one or more tallies of the same program');
    }
    return mergeReports(tallies.map((tally) => this.reportOf(tally)));
  }

  private reportOf([cycles, hostTransferCycles, hostWorkCycles, seconds, ...counts]: Tally): RunReport {
    const system = systemReport(this.system, counts.splice(0, SYSTEM_TALLY_LENGTH));
    const { contexts: compiled, ...program } = this.backend.report;
    const contexts = compiled.map((context, index) => {
      const account = CYCLE_FIELDS.map((field, at) => [field, counts[index * CYCLE_FIELDS.length + at]]);
      return { ...context, ...(Object.fromEntries(account) as ContextCycles) };
    });
    const steppedCycles = contexts.reduce((sum, { activeCycles }) => sum + activeCycles, 0);
    const emulator = { engine: this.engine, seconds, steppedCycles };
    return {
      ...program,
      cycles,
      hostTransferCycles,
      hostWorkCycles,
      ...system,
      cacheMm2: this.cacheMm2,
      clockMHz: this.backend.clockMHz,
      contexts,
      emulator,
    };
  }
}

class SharedBuffer implements BufferHandle {
  readonly declaration: BufferDeclaration;

  constructor(
    private readonly store: BufferStore,
    private readonly accounts: Accounts,
  ) {
    this.declaration = store.declaration;
  }

  write(values: ArrayLike<Integer>, start = 0): void {
    const { name, type } = this.declaration;
    this.checkExtent(start, values.length);
    const quick = new QuickCheck(type);
    const checked: Value[] = [];
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      checked.push(quick.passes(value) ? value : checkedValue(value, type, () => `${name}[${start + index}]`));
    }
    this.accounts.chargeTransfer(this.store.write(start, checked));
  }

  read(start = 0, count = this.declaration.length - start): Value[] {
    this.checkExtent(start, count);
    const values = new Array<Value>(count);
    this.accounts.chargeTransfer(this.store.read(start, values));
    return values;
  }

  private checkExtent(start: number, count: number): void {
    const { name, length } = this.declaration;
    if (Number.isInteger(start) && Number.isInteger(count) && start >= 0 && count >= 0 && start + count <= length)
      return;
    throw new InputError(`buffer \`${name}\` has ${length} entries, so ${count} from index ${start} do not fit`);
  }
}
