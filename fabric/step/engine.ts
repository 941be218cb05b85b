/** The `step` engine, which defines the fabric: it runs configuration bits cell by cell and cycle by cycle. */
import { stallCycles } from '../bus.js';
import type { BasicFunction, MemoryFunction, MultiplierFunction, RegisterFunction } from '../cells.js';
import type { Circuit, CircuitCell } from '../circuit.js';
import type { Slot } from '../configuration.js';
import type { ContextBits, CycleView, Launch, LoadedContext, LoadOptions, Outcome } from '../engine.js';
import { CycleLimitError } from '../errors.js';
import { checkLaunch, LaunchRecord, loadCircuit } from '../loading.js';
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

export function loadStep(storage: Storage, context: ContextBits, options: LoadOptions = {}): LoadedContext {
  const circuit = loadCircuit(storage.device, context);
  const record = new LaunchRecord(circuit.inputs.length, circuit.outputs.length, context.results.length);

  function launch(request: Launch): Outcome {
    checkLaunch(request, context.slots.length, circuit.inputs.length);
    record.clear();
    const signals: Signals = new Uint8Array(circuit.signalCount);
    const models = freshModels(circuit, storage, overridesByCell(context.slots, request.values));
    const stages = circuit.stages.map(({ cell, part }) => ({ model: models.get(cell.id)!, part }));
    const ports = new PortModel(circuit, signals, storage.external, request.inputs, record);
    do {
      if (!(record.activeCycles + 1 <= request.cycleLimit)) throw new CycleLimitError(request.cycleLimit);
      ports.show();
      for (const model of models.values()) model.show?.(signals);
      for (const { model, part } of stages) model.evaluate(signals, part);

      const demand = ports.demand();
      const stall = stallCycles(demand, storage.device.architecture.buses);
      if (options.recordDemand) appendDemand(record, demand);
      request.trace?.(viewOf(circuit, signals, record.activeCycles, stall));

      for (const model of models.values()) model.clock(signals);
      ports.clock();
      record.activeCycles++;
      record.stallCycles += stall;
    } while (!readFlag(signals, circuit.done));
    context.results.forEach((cell, index) => (record.results[index] = (models.get(cell) as BasicModel).y));
    return record;
  }
  return { launch };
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
