/** The `step` engine, which defines the fabric: it runs configuration bits cell by cell and cycle by cycle. */
import { demandedWords, stallCycles } from '../bus.js';
import type { BasicFunction, MemoryFunction, MultiplierFunction, RegisterFunction } from '../cells.js';
import type { Circuit, CircuitCell } from '../circuit.js';
import type { Slot } from '../configuration.js';
import { sampler } from '../energy/step-probes.js';
import type { ContextBits, CycleView, Launch, LoadedContext, LoadOptions, Outcome } from '../engine.js';
import { CycleLimitError } from '../errors.js';
import { checkLaunch, LaunchRecord, loadCircuit } from '../loading.js';
import type { Part } from '../ordering.js';
import type { Storage } from '../storage.js';
import {
  BasicModel,
  MemoryModel,
  MultiplierModel,
  readFlag,
  RegisterModel,
  type CellModel,
  type Overrides,
  type Signals,
} from './cell-models.js';
import { PortModel } from './port-model.js';

interface ModelStage {
  readonly model: CellModel;
  readonly part: Part;
}

export function loadStep(storage: Storage, context: ContextBits, options: LoadOptions = {}): LoadedContext {
  const circuit = withUniformCells(loadCircuit(storage.device, context));
  const record = new LaunchRecord(circuit.inputs.length, circuit.outputs.length, context.results.length);

  function launch(request: Launch): Outcome {
    checkLaunch(request, context.slots.length, circuit.inputs.length);
    record.clear();
    const signals: Signals = new Uint8Array(circuit.signalCount);
    const models = freshModels(circuit, storage, overridesByCell(context.slots, request.values));
    const stages = circuit.stages.map(({ cell, part }) => ({ model: models.get(cell.id)!, part }));
    const cells = [...models.values()];
    const ports = new PortModel(circuit, signals, storage.external, request.inputs, record);
    const sample = options.watch && sampler(options.watch, signals);
    do {
      if (!(record.activeCycles + 1 <= request.cycleLimit)) throw new CycleLimitError(request.cycleLimit);
      ports.show();
      settle(cells, stages, signals);

      const demand = ports.demand();
      let stall = stallCycles(demand, storage.device.architecture.buses);
      if (options.readTape) {
        const tape = ports.tapeRecord(demand);
        stall += options.readTape(tape, 0, tape.length, 1 + stall);
      }
      if (options.recordDemand) appendDemand(record, demand);
      request.trace?.(viewOf(circuit, signals, record.activeCycles, stall));
      sample?.();

      clock(cells, signals);
      ports.clock();
      record.activeCycles++;
      record.stallCycles += stall;
      record.memoryWords += demandedWords(demand);
    } while (!readFlag(signals, circuit.done));
    context.results.forEach((cell, index) => (record.results[index] = (models.get(cell) as BasicModel).y));
    return record;
  }
  return { launch };
}

function settle(cells: readonly CellModel[], stages: readonly ModelStage[], signals: Signals): void {
  for (const model of cells) model.show?.(signals);
  for (const { model, part } of stages) model.evaluate(signals, part);
}

function clock(cells: readonly CellModel[], signals: Signals): void {
  for (const model of cells) model.clock(signals);
}

/** Cells that were put together field by field are slow to read. Parsed JSON gives those of a kind one shape. */
function withUniformCells(circuit: Circuit): Circuit {
  return { ...circuit, cells: new Map(JSON.parse(JSON.stringify([...circuit.cells])) as [number, CircuitCell][]) };
}

function overridesByCell(slots: readonly Slot[], values: ArrayLike<number>): Map<number, Overrides> {
  const overrides = new Map<number, Overrides>();
  slots.forEach(({ cell, field }, i) => overrides.set(cell, { ...overrides.get(cell), [field]: values[i] & 0xff }));
  return overrides;
}

function freshModels(circuit: Circuit, storage: Storage, overrides: Map<number, Overrides>): Map<number, CellModel> {
  const models = new Map<number, CellModel>();
  for (const [id, cell] of circuit.cells) models.set(id, freshModel(cell, storage, overrides.get(id) ?? {}));
  for (const model of models.values()) {
    if (!(model instanceof BasicModel)) continue;
    model.lower = models.get(model.cell.lower) as BasicModel | undefined;
    model.upper = models.get(model.cell.upper) as BasicModel | undefined;
  }
  return models;
}

function freshModel(cell: CircuitCell, storage: Storage, overrides: Overrides): CellModel {
  switch (cell.fn.kind) {
    case 'basic':
      return new BasicModel(cell as CircuitCell<BasicFunction>, overrides);
    case 'multiplier':
      return new MultiplierModel(cell as CircuitCell<MultiplierFunction>, overrides);
    case 'register':
      return new RegisterModel(cell as CircuitCell<RegisterFunction>);
    case 'memory':
      return new MemoryModel(cell as CircuitCell<MemoryFunction>, storage.memoryCell(cell.id));
  }
}

function appendDemand({ demandBytes }: LaunchRecord, demand: number): void {
  const start = demandBytes.extend(Uint32Array.BYTES_PER_ELEMENT);
  for (let at = start; at < demandBytes.length; at++, demand >>>= 8) demandBytes.bytes[at] = demand;
}

function viewOf(circuit: Circuit, signals: Signals, cycle: number, stall: number): CycleView {
  return {
    cycle,
    stall,
    word: (line) => signals[circuit.wordSignals[line]],
    flag: (line) => signals[circuit.flagSignals[line]],
  };
}
