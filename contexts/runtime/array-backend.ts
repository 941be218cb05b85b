/** Runs an image from its configuration bits, and prices what the host does around each launch. */
import type { Meter } from '../../fabric/energy/meter.js';
import * as fabric from '../../fabric/index.js';
import type { MemoryContents } from '../../mapper/netlist.js';
import { NO_OUTPUT, type Accounts, type Backend, type ContextAccount, type ContextRunner } from './backend.js';
import type { Ledger } from './energy/ledger.js';
import { CycleLimitError, InputError } from '../errors.js';
import { damagedImage } from '../image/image-file.js';
import { asValue, readField, type Value } from '../image/integers.js';
import type { MachineOptions } from '../options.js';
import type { Image, ImageContext } from '../image/program.js';
import type { Cache } from '../platform/index.js';
import { loadSystem } from '../systems.js';
import { compileReport } from './report.js';
import { Page, PagedBuffer, Residency, type Need } from './residency.js';
import { SlotValues } from './slot-values.js';
import { CopiedBuffer } from './stages/copied-buffer.js';
import { DoubledRunner } from './stages/doubled-runner.js';
import { Overlap, type Tenant } from './stages/overlap.js';
import { Surroundings } from './system/surroundings.js';
import { Traffic } from './system/traffic.js';

type Pages = readonly (Page | undefined)[];

/** What the contexts of one machine share. */
interface ArrayState {
  readonly engine: fabric.Engine;
  readonly codeCache: fabric.CodeCache;
  readonly storage: fabric.Storage;
  readonly residency: Residency;
  /** By copy of the program, then by index into `Image.memories`. */
  readonly pages: readonly Pages[];
  readonly accounts: Accounts;
  readonly surroundings: Surroundings;
  readonly options: MachineOptions;
  /** By stage. Contexts that take turns on the whole array are all stage 0, and those of a copy have its number. */
  readonly loaded: (ArrayContext | undefined)[];
  readonly overlap?: Overlap;
  readonly ledger?: Ledger;
}

export function arrayBackend(
  image: Image,
  engine: fabric.EngineName,
  accounts: Accounts,
  options: MachineOptions,
  cache: Cache,
  ledger?: Ledger,
): Backend {
  const surroundings = new Surroundings(loadSystem(options.system), accounts, options.onMemory);
  const storage = new fabric.Storage(fabric.deviceOf(image.architecture), options.seat);
  const residency = new Residency(storage);
  const copies = 1 + Math.max(0, ...image.twins.map(({ copy = 0 }) => copy));
  const contents = Array.from({ length: copies }, () => contentsOf(image, residency));
  const load = options.wrapEngine?.(fabric.ENGINES[engine]) ?? fabric.ENGINES[engine];
  const sideBySide = image.contexts.some(({ sites }) => sites !== undefined);
  const overlap = sideBySide
    ? new Overlap(image.architecture.buses, accounts, surroundings, options.onLaunch)
    : undefined;
  const state: ArrayState = {
    loaded: [],
    overlap,
    ledger,
    engine: load,
    codeCache: cache.of('fabric/jit/engine'),
    storage,
    residency,
    pages: contents.map(({ pages }) => pages),
    accounts,
    surroundings,
    options,
  };

  const chosen = (): number => overlap?.copy ?? 0;
  const runnerOf = (context: ImageContext, index: number): ContextRunner => {
    const twins = image.twins.filter(({ name }) => name === context.name);
    const runners = [context, ...twins].map((configuration) =>
      loadContext(configuration, configuration.copy ?? (sideBySide ? index : 0), state),
    );
    return twins.length > 0 ? new DoubledRunner(runners, chosen) : runners[0];
  };
  const report = compileReport(image, options.silicon);
  return {
    builtin: image.builtin,
    constants: image.constants,
    memory: storage.external,
    contexts: image.contexts.map(runnerOf),
    splits: image.splits,
    routines: image.routines,
    order: image.order,
    buffers: contents[0].buffers.map((buffer, at) =>
      copies === 1
        ? buffer
        : new CopiedBuffer(
            contents.map(({ buffers }) => buffers[at]),
            chosen,
          ),
    ),
    copies,
    report,
    clockMHz: Math.min(report.fmaxMHz, image.architecture.clockMHz),
    stages: overlap,
    surroundings,
    unload(): void {
      state.loaded.length = 0;
      residency.evictAll();
      surroundings.unload();
    },
  };
}

/** The buffers and tables of one copy of a program. */
function contentsOf(image: Image, residency: Residency): { buffers: PagedBuffer[]; pages: Pages } {
  const buffers = image.buffers.map((buffer) => new PagedBuffer(buffer, residency));
  const pageOf = (contents: MemoryContents): Page | undefined =>
    contents.kind === 'table'
      ? new Page(Uint8Array.from(contents.bytes))
      : buffers.find(({ declaration }) => declaration.name === contents.name)?.page(contents);
  return { buffers, pages: image.memories.map(pageOf) };
}

function loadContext(context: ImageContext, stage: number, state: ArrayState): ArrayContext {
  try {
    return new ArrayContext(context, stage, state);
  } catch (error) {
    if (!(error instanceof fabric.FabricError)) throw error;
    throw new InputError(`the array refuses context \`${context.name}\`: ${error.message}`);
  }
}

class ArrayContext implements ContextRunner {
  private readonly bits: fabric.ContextBits;
  private readonly context: fabric.LoadedContext;
  /** The same bits on the step engine, once a launch has been traced. */
  private stepped?: fabric.LoadedContext;
  private readonly launch: { -readonly [Key in keyof fabric.Launch]: fabric.Launch[Key] };
  private readonly slots: SlotValues;
  private readonly needs: readonly Need[];
  private readonly switchCycles: number;
  private readonly launchCycles: number;
  private readonly resultCycles: number;
  /** Each result's cells, as a field of the bytes that the engine gives. */
  private readonly resultFields: readonly Parameters<typeof readField>[2][];
  /** In how many equal parts the array takes an item of each input. */
  private readonly inputParts: readonly number[];
  private readonly tenant: Tenant;
  private readonly meter?: Meter;
  private readonly loadOptions: fabric.LoadOptions;
  private outcome?: fabric.Outcome;
  /** The machine's cycle in which its last launch ended. */
  private endedAt = 0;
  /** `Residency.moves` when its needs were last provided. */
  private providedAt = -1;

  constructor(
    readonly declaration: ImageContext,
    private readonly stage: number,
    private readonly state: ArrayState,
  ) {
    const { bits, slots, params, results, resultCells } = declaration;
    const { device } = state.storage;
    const { costs, buses } = device.architecture;
    const configuration = fabric.readConfiguration(device, bits);
    checkStreams(declaration, configuration);
    this.inputParts = declaration.inputs.map(({ bytes }, index) => bytes / configuration.inputs[index].bytes.length);
    this.bits = { bits, slots, results: resultCells.flat() };
    const [loads, stores] = [configuration.reads.length > 0, configuration.writes.length > 0];
    const isTimed = state.surroundings.memory && (loads || stores);
    const traffic = isTimed ? new Traffic(configuration, stage, buses, state.surroundings) : undefined;
    this.meter = state.ledger?.meterOf(declaration);
    const timing = traffic ? { readTape: traffic.read } : { recordDemand: state.overlap !== undefined };
    this.loadOptions = { ...timing, watch: this.meter?.watch };
    this.context = state.engine(state.storage, this.bits, { ...this.loadOptions, codeCache: state.codeCache });
    this.slots = new SlotValues(slots, params.length);
    this.launch = { values: this.slots.values, inputs: [], cycleLimit: 0 };
    this.needs = needsOf(declaration, configuration, state.pages[declaration.copy ?? 0] ?? []);
    const meets = !state.options.hostOrdersMemory;
    const memory = { loads: meets && loads, stores: meets && stores };
    this.tenant = { name: declaration.name, stage, sites: new Set(declaration.sites), ...memory, traffic };
    state.overlap?.admit(this.tenant);
    this.switchCycles = state.surroundings.switchCycles(loadedBits(declaration, device), costs.contextSwitch);
    this.launchCycles = costs.launch + (loads || stores ? costs.externalMemoryLaunch : 0);
    this.resultCycles = state.residency.transferCycles(resultCells.flat().length);
    this.resultFields = results.map(({ type }, index) => {
      const bits = 8 * resultCells[index].length;
      const stored = bits < type.bits ? { ...type, bits, signed: false } : type;
      return { type: stored, offset: 8 * resultCells.slice(0, index).flat().length };
    });
  }

  run(params: readonly Value[], inputs: readonly fabric.InputBytes[], limit: number, account: ContextAccount): void {
    const { accounts, overlap } = this.state;
    const { traffic } = this.tenant;
    accounts.host?.prepareLaunch();
    const overhead = this.prepare(params, account);
    traffic?.begin(accounts.total + overhead, accounts.isOverlapping);
    account.overheadCycles += overhead;
    this.launch.inputs = inputs;
    this.launch.cycleLimit = limit;
    this.outcome = undefined;
    try {
      this.outcome = this.isTraced() ? this.launchTraced(accounts.total + overhead) : this.context.launch(this.launch);
    } catch (error) {
      if (!(error instanceof fabric.CycleLimitError)) throw error;
      account.activeCycles += limit;
      throw new CycleLimitError(this.declaration.name, limit);
    }
    const stalls = this.outcome.stallCycles + (traffic?.end() ?? 0);
    account.activeCycles += this.outcome.activeCycles;
    account.stallCycles += stalls;
    account.overheadCycles += this.resultCycles;
    accounts.accesses += this.outcome.memoryWords;
    overlap?.record(this.tenant, account, this.outcome, overhead, this.resultCycles);
    if (!accounts.host || accounts.isOverlapping) return;
    this.endedAt = accounts.total + overhead + this.outcome.activeCycles + stalls + this.resultCycles;
    accounts.host.noteEnd(this.endedAt);
  }

  taken(index: number): number {
    return Math.floor((this.awaitOutcome()?.itemsTaken[index] ?? 0) / this.inputParts[index]);
  }

  output(index: number): fabric.OutputBytes {
    return this.awaitOutcome()?.outputs[index] ?? NO_OUTPUT;
  }

  result(index: number): Value {
    const field = this.resultFields[index];
    const outcome = this.awaitOutcome();
    const value = outcome && field.type.bits > 0 ? readField(outcome.results, 0, field) : 0;
    return asValue(value, this.declaration.results[index].type);
  }

  /** A host that looks at what a launch gave has waited for it. */
  private awaitOutcome(): fabric.Outcome | undefined {
    this.state.accounts.host?.waitUntil(this.endedAt);
    return this.outcome;
  }

  /** Gives the cycles that pass before the first active one. Parameters ride along with a context switch. */
  private prepare(params: readonly Value[], account: ContextAccount): number {
    const { state } = this;
    const newBytes = this.slots.update(params);
    if (state.loaded[this.stage] === this) return this.launchCycles + state.residency.transferCycles(newBytes);
    state.loaded[this.stage] = this;
    account.switches++;
    const { movedBytes } = state.residency;
    const loading = this.providedAt === state.residency.moves ? 0 : state.residency.provide(this.needs);
    this.providedAt = state.residency.moves;
    this.meter?.switchTo(state.residency.movedBytes - movedBytes);
    return this.switchCycles + loading + this.launchCycles;
  }

  private isTraced(): boolean {
    const { onCycle, traceLaunch } = this.state.options;
    return onCycle !== undefined && (traceLaunch?.(this.declaration.name) ?? true);
  }

  private launchTraced(start: number): fabric.Outcome {
    let time = start;
    const trace = (view: fabric.CycleView): void => {
      this.state.options.onCycle?.(this.declaration.name, time, view);
      time += 1 + view.stall;
    };
    this.stepped ??= fabric.ENGINES.step(this.state.storage, this.bits, this.loadOptions);
    return this.stepped.launch({ ...this.launch, trace });
  }
}

/** A context with sites of its own has their share of the array's bits. */
function loadedBits({ sites }: ImageContext, device: fabric.Device): number {
  return fabric.bitLayout(device).size * (sites ? sites.length / device.siteCount : 1);
}

function needsOf(context: ImageContext, configuration: fabric.Configuration, pages: Pages): Need[] {
  return context.memoryCells.map(({ cell, contents }) => {
    const page = pages[contents];
    if (!page) throw damagedImage('the image', `context \`${context.name}\` needs contents that it does not hold`);
    const fn = configuration.cells.get(cell)?.fn;
    return { page, cell, writes: fn?.kind === 'memory' && fn.write.mode !== 'never' };
  });
}

function checkStreams(context: ImageContext, configuration: fabric.Configuration): void {
  for (const direction of ['inputs', 'outputs'] as const) {
    const declared = context[direction].map(({ bytes }) => bytes);
    const configured = configuration[direction].map(({ bytes }) => bytes.length);
    if (declared.length !== configured.length || declared.some((bytes, index) => bytes % configured[index] !== 0)) {
      throw damagedImage('the image', `the bits of context \`${context.name}\` do not match its ${direction}`);
    }
  }
}
