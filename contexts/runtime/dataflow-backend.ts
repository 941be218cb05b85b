/** Runs a program's graphs, with no array and no timing. A step counts as one active cycle. */
import { countCells } from '../../fabric/cell-counts.js';
import { EXTERNAL_BYTES, type InputBytes, type OutputBytes } from '../../fabric/index.js';
import { siliconReport, type SiliconTable } from '../../fabric/silicon/index.js';
import type { Kernel } from '../../frontend/graph.js';
import { createBufferStorage, interpretKernel, StepLimitError, wholeFile } from '../../frontend/core.js';
import type { BufferStorage, KernelRunner, LaunchOutcome } from '../../frontend/core.js';
import { NO_OUTPUT, type Backend, type BufferStore, type ContextAccount, type ContextRunner } from './backend.js';
import { CycleLimitError } from '../errors.js';
import { asValue, type Value } from '../image/integers.js';
import type { BufferDeclaration, Graphs, ContextReport } from '../image/program.js';

const UNMAPPED: Omit<ContextReport, 'name'> = {
  cells: countCells([]),
  area: 0,
  utilization: 0,
  wiringOnly: 0,
  macrocells: {},
  macrocellShare: 0,
  fmaxMHz: 0,
  interval: 1,
  latency: 0,
};

export function dataflowBackend(graphs: Graphs, silicon?: SiliconTable): Backend {
  const { name, architecture, constants, assumptions, warnings = [], routines = [], order, buffers, kernels } = graphs;
  const memory = new Uint8Array(EXTERNAL_BYTES);
  const stores = buffers.map((buffer) => new PlainBuffer(buffer));
  const storage = Object.fromEntries(stores.map(({ declaration, entries }) => [declaration.name, entries]));
  const procedures = routines.flatMap(({ procedure, plan }) => (plan ? [] : [procedure]));
  const contexts = [...kernels, ...procedures].map(({ name }) => ({ name, ...UNMAPPED }));
  return {
    builtin: graphs.builtin,
    constants,
    memory,
    contexts: kernels.map((kernel) => new InterpretedKernel(kernel, storage, memory)),
    splits: [],
    routines,
    order,
    buffers: stores,
    report: {
      program: name,
      arch: architecture.name,
      ...siliconReport(architecture, silicon),
      assumptions,
      warnings,
      fmaxMHz: 0,
      sideBySide: false,
      configurationBits: 0,
      contexts,
      splits: [],
      procedures: [],
    },
    clockMHz: 0,
    unload: () => {},
  };
}

class PlainBuffer implements BufferStore {
  readonly entries: BufferStorage;

  constructor(readonly declaration: BufferDeclaration) {
    this.entries = createBufferStorage({ ...declaration, shared: true, span: wholeFile(declaration.name) });
  }

  write(start: number, values: readonly Value[]): number {
    const { entries } = this;
    values.forEach((value, i) => (entries[start + i] = Array.isArray(entries) ? BigInt(value) : Number(value)));
    return 0;
  }

  read(start: number, values: Value[]): number {
    for (let i = 0; i < values.length; i++) values[i] = asValue(this.entries[start + i], this.declaration.type);
    return 0;
  }
}

class InterpretedKernel implements ContextRunner {
  private readonly runner: KernelRunner;
  private outcome?: LaunchOutcome;

  constructor(
    readonly declaration: Kernel,
    private readonly buffers: Readonly<Record<string, BufferStorage>>,
    private readonly memory: Uint8Array,
  ) {
    this.runner = interpretKernel(declaration);
  }

  run(values: readonly Value[], streams: readonly InputBytes[], maxSteps: number, account: ContextAccount): void {
    const { declaration, buffers, memory } = this;
    const params = Object.fromEntries(declaration.params.map(({ name }, index) => [name, values[index]]));
    const inputs = Object.fromEntries(
      streams.map(({ bytes, start, end }, index) => [declaration.inputs[index].name, bytes.subarray(start, end)]),
    );
    this.outcome = undefined;
    try {
      this.outcome = this.runner.launch({ params, inputs, buffers, memory, maxSteps });
    } catch (error) {
      if (!(error instanceof StepLimitError)) throw error;
      account.activeCycles += maxSteps;
      throw new CycleLimitError(declaration.name, maxSteps);
    }
    account.activeCycles += this.outcome.steps;
  }

  taken(index: number): number {
    return this.outcome?.taken[this.declaration.inputs[index].name] ?? 0;
  }

  output(index: number): OutputBytes {
    const bytes = this.outcome?.outputs[this.declaration.outputs[index].name];
    return bytes ? { bytes, length: bytes.length } : NO_OUTPUT;
  }

  result(index: number): Value {
    const { name, type } = this.declaration.results[index];
    return asValue(this.outcome?.results[name] ?? 0, type);
  }
}
