/** Runs some launches of one context on the step engine and on its gates at once, and prices both. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { GateNetlist, GateSimulator } from '../../cli/silicon/gate-simulator.js';
import type { Library } from '../../cli/silicon/library.js';
import { Meter } from '../../fabric/energy/meter.js';
import type { Watch } from '../../fabric/energy/watch.js';
import { ENGINES, range } from '../../fabric/index.js';
import type { ContextBits, CycleView, Launch, LoadedContext, Outcome, PortLines, Storage } from '../../fabric/index.js';
import { unitEnergies } from '../../fabric/silicon/index.js';
import { contextModules, type ContextModule } from '../../fabric/verilog/context-module.js';
import { exportFabric } from '../../fabric/verilog/index.js';
import { GateNetwork } from './gate-network.js';

const CYCLES = 500;

export class Trial {
  private readonly module: ContextModule;
  private readonly gates: GateNetwork;
  private readonly meter: Meter;
  private readonly stepped: LoadedContext;

  constructor(
    private readonly storage: Storage,
    bits: ContextBits,
    cells: ReadonlyMap<string, GateSimulator>,
    library: Library,
  ) {
    [this.module] = contextModules(storage.device, [{ ...bits, name: 'trial' }]);
    this.gates = new GateNetwork(elaborate(this.module), cells, library);
    // The module has wires in place of the pins' multiplexers.
    const units = { ...unitEnergies(storage.device.architecture), readerToggle: 0, driverToggle: 0 };
    this.meter = new Meter(this.module.circuit, units);
    const counter = this.meter.watch;
    const watch: Watch = {
      probes: counter.probes,
      begin: () => counter.begin(),
      add: (...rows) => void (this.isFull || counter.add(...rows)),
    };
    this.stepped = ENGINES.step(storage, bits, { watch });
  }

  get isFull(): boolean {
    return this.meter.watch.cycles >= CYCLES;
  }

  /** The cells' energy in a cycle, without their clock. */
  get picojoules(): { readonly estimated: number; readonly counted: number } {
    const { meter, gates } = this;
    const costs = meter.costs(meter.read(), 0).filter(({ kind }) => kind === 'cells');
    const estimated = costs.reduce((sum, { picojoules }) => sum + picojoules, 0);
    return { estimated: estimated / meter.watch.cycles, counted: gates.picojoules / meter.watch.cycles };
  }

  launch(request: Launch): Outcome {
    const { gates } = this;
    gates.isCounting = false;
    gates.set('advance', [0]);
    Array.from(request.values).forEach((value, slot) => gates.set(`slot_${slot}`, [value]));
    this.loadMemories();
    this.pulse('restore', [1]);
    gates.set('advance', [1]);
    gates.settle();
    gates.isCounting = true;
    return this.stepped.launch({ ...request, trace: (view) => this.isFull || this.follow(view) });
  }

  private loadMemories(): void {
    const { gates, storage } = this;
    const contents = this.module.memories.map((index) =>
      storage.memoryCell(storage.device.cellsOfKind.memory[index].id),
    );
    if (contents.length === 0) return;
    gates.set('host_access', [1]);
    // In Gray's order, fewer gates move.
    for (const address of range(contents[0].length).map((count) => count ^ (count >> 1))) {
      gates.set('host_address', [address]);
      gates.set(
        'host_write_data',
        contents.map((bytes) => bytes[address]),
      );
      this.pulse(
        'host_write',
        contents.map(() => 0xff),
      );
    }
    gates.set('host_access', [0]);
  }

  private pulse(port: string, bytes: readonly number[]): void {
    this.gates.set(port, bytes);
    this.gates.settle();
    this.gates.clock();
    this.gates.set(
      port,
      bytes.map(() => 0),
    );
  }

  private follow(view: CycleView): void {
    const { gates } = this;
    const { inputs, reads, outputs, writes } = this.module.circuit.configuration;
    const bytesOn = (lines: PortLines): number[] => lines.map((line) => (line === undefined ? 0 : view.word(line)));
    const expect = (port: string, lines: PortLines): void => {
      if (gates.get(port).join() !== bytesOn(lines).join()) throw new Error(`the gates give another ${port}`);
    };
    inputs.forEach(({ bytes }, index) => gates.set(`in_${index}_data`, bytesOn(bytes)));
    reads.forEach(({ data }, index) => gates.set(`read_${index}_data`, bytesOn(data)));
    gates.settle();
    outputs.forEach(({ bytes }, index) => expect(`out_${index}_data`, bytes));
    writes.forEach(({ data }, index) => expect(`write_${index}_data`, data));
    gates.clock();
  }
}

/** The module as Yosys reads it, with its cells left closed. */
function elaborate({ name, text, circuit }: ContextModule): GateNetlist {
  const folder = mkdtempSync(join(tmpdir(), 'arac-energy-'));
  try {
    const files = { ...exportFabric(circuit.device), 'top.v': text };
    for (const [path, content] of Object.entries(files)) writeFileSync(join(folder, basename(path)), content);
    const cells = Object.keys(files).filter((path) => path.endsWith('_cell.v'));
    const script = [
      `read_verilog -lib ${cells.map((path) => basename(path)).join(' ')}`,
      ...['read_verilog top.v', `hierarchy -top ${name}`, 'techmap', 'opt_expr', 'opt_clean', 'write_json top.json'],
    ];
    execFileSync('yosys', ['-q', '-p', script.join('; ')], { cwd: folder });
    const json = readFileSync(join(folder, 'top.json'), 'utf8');
    return (JSON.parse(json) as { modules: Record<string, GateNetlist> }).modules[name];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
