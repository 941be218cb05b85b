/**
 * A configuration with its wiring traced away: every input names the output that drives it.
 *
 *     y → line 7 → switch → line 12 → a        becomes        a reads signal y
 */
import { PINS, type FlagInPin, type WordInPin, type WordOutPin } from './cells.js';
import type { CellConfiguration, Configuration, FlagTap, MemoryPortConfiguration, PortLines } from './configuration.js';
import { NONE, SIDE_NAMES, type Device } from './device.js';
import { FabricError } from './errors.js';
import { orderStages, type Stage } from './ordering.js';
import { ZERO, type CircuitCell, type FlagRead, type Signal } from './signals.js';

export * from './signals.js';

export interface CircuitStream {
  readonly bytes: readonly Signal[];
  readonly strobe: FlagRead;
}

export interface CircuitMemoryPort {
  readonly address: readonly Signal[];
  readonly data: readonly Signal[];
  readonly enable: FlagRead;
}

export interface Circuit {
  readonly device: Device;
  readonly configuration: Configuration;
  readonly signalCount: number;
  /** By id. */
  readonly cells: ReadonlyMap<number, CircuitCell>;
  /** Each stage comes after those whose outputs it reads within a cycle. */
  readonly stages: readonly Stage[];
  readonly inputs: readonly CircuitStream[];
  readonly outputs: readonly CircuitStream[];
  readonly reads: readonly CircuitMemoryPort[];
  readonly writes: readonly CircuitMemoryPort[];
  readonly done: FlagRead;
  /** The signal on each word line, and on each flag line. */
  readonly wordSignals: Int32Array;
  readonly flagSignals: Int32Array;
}

type Outputs = CircuitCell['outputs'];

/** Refuses two drivers on a line, links that reach no basic cell, and combinational loops. */
export function traceCircuit(device: Device, configuration: Configuration): Circuit {
  const wiring = new Wiring(device, configuration);
  const outputs = new Map([...configuration.cells].map(([id, cell]) => [id, wiring.driveCell(id, cell)]));
  const inputBytes = configuration.inputs.map(({ bytes }, index) => wiring.drivePort(`input stream ${index}`, bytes));
  const readData = configuration.reads.map(({ data }, index) => wiring.drivePort(`read port ${index}`, data));
  wiring.traceFlags(outputs);

  const cells = new Map([...configuration.cells].map(([id, cell]) => [id, wiring.connect(id, cell, outputs.get(id)!)]));
  const memoryPort = ({ address, enable }: MemoryPortConfiguration, data: Signal[]): CircuitMemoryPort => ({
    address: wiring.words(address),
    data,
    enable: wiring.flag(enable),
  });
  return {
    device,
    configuration,
    signalCount: wiring.signalCount,
    cells,
    stages: orderStages(device, cells),
    inputs: configuration.inputs.map(({ strobe }, i) => ({ bytes: inputBytes[i], strobe: wiring.flag(strobe) })),
    outputs: configuration.outputs.map((port) => ({
      bytes: wiring.words(port.bytes),
      strobe: wiring.flag(port.strobe),
    })),
    reads: configuration.reads.map((port, i) => memoryPort(port, readData[i])),
    writes: configuration.writes.map((port) => memoryPort(port, wiring.words(port.data))),
    done: wiring.flag(configuration.done),
    wordSignals: wiring.wordSignals,
    flagSignals: wiring.flagSignals,
  };
}

function byPin<Pin extends string, T>(pins: readonly Pin[], value: (pin: Pin) => T): Record<Pin, T> {
  return Object.fromEntries(pins.map((pin) => [pin, value(pin)])) as Record<Pin, T>;
}

class Wiring {
  readonly wordSignals: Int32Array;
  readonly flagSignals: Int32Array;
  private readonly driverNames = ['nothing'];

  constructor(
    private readonly device: Device,
    private readonly configuration: Configuration,
  ) {
    this.wordSignals = new Int32Array(device.wordLineCount);
    this.flagSignals = new Int32Array(device.flagLineCount);
  }

  get signalCount(): number {
    return this.driverNames.length;
  }

  driveCell(id: number, { fn, wordOut }: CellConfiguration): Outputs {
    const pins = [...PINS[fn.kind].wordOut, ...PINS[fn.kind].flagOut];
    return byPin(pins, (pin) => this.drive(`\`${pin}\` of ${this.device.cellName(id)}`, wordOut[pin as WordOutPin]));
  }

  drivePort(name: string, lines: PortLines): Signal[] {
    return lines.map((line, byte) => this.drive(`byte ${byte} of ${name}`, line));
  }

  traceFlags(outputs: ReadonlyMap<number, Outputs>): void {
    const { device, configuration } = this;
    const siteOf = (line: number): number => device.flagLinePlace(line).site;
    const traced = new Set<number>();
    for (const first of configuration.flags.keys()) {
      const path = new Set<number>();
      let line = first;
      let source = configuration.flags.get(line);
      while (source && 'line' in source && !traced.has(line)) {
        if (path.has(line)) {
          const ring = [...path, line].slice([...path].indexOf(line)).reverse();
          const sites = ring.map((member) => device.siteName(siteOf(member)));
          throw new FabricError(`combinational loop of flag lines: ${sites.join(' → ')}`);
        }
        path.add(line);
        line = source.line;
        source = configuration.flags.get(line);
      }
      if (source && 'pin' in source) {
        this.flagSignals[line] = outputs.get(device.siteCell[siteOf(line)])?.[source.pin] ?? ZERO;
      }
      for (const member of path) {
        this.flagSignals[member] = this.flagSignals[line];
        traced.add(member);
      }
    }
  }

  connect(id: number, cell: CellConfiguration, outputs: Outputs): CircuitCell {
    const pins = PINS[cell.fn.kind];
    return {
      id,
      fn: cell.fn,
      wordIn: byPin<WordInPin, Signal>(pins.wordIn, (pin) => this.word(cell.wordIn[pin])),
      flagIn: byPin<FlagInPin, FlagRead>(pins.flagIn, (pin) => this.flag(cell.flagIn[pin])),
      outputs,
      lower: this.link(id, cell, 'lower'),
      upper: this.link(id, cell, 'upper'),
    };
  }

  words(lines: PortLines): Signal[] {
    return lines.map((line) => this.word(line));
  }

  flag(tap: FlagTap | undefined): FlagRead {
    return { signal: tap?.line === undefined ? ZERO : this.flagSignals[tap.line], invert: tap?.invert ? 1 : 0 };
  }

  private word(line: number | undefined): Signal {
    return line === undefined ? ZERO : this.wordSignals[line];
  }

  /** Makes a signal, and spreads it from its line through the closed switches. */
  private drive(name: string, start: number | undefined): Signal {
    const signal = this.driverNames.push(name) - 1;
    if (start === undefined) return signal;
    const { device, wordSignals } = this;
    if (wordSignals[start] !== ZERO) {
      const other = this.driverNames[wordSignals[start]];
      throw new FabricError(`${device.wordLineName(start)} has two drivers: ${other} and ${name}`);
    }
    const reached = new Set([start]);
    for (const line of reached) {
      wordSignals[line] = signal;
      for (let i = device.adjacentStart[line]; i < device.adjacentStart[line + 1]; i++) {
        if (this.configuration.switches.has(device.adjacentSwitch[i])) reached.add(device.adjacentLine[i]);
      }
    }
    return signal;
  }

  private link(id: number, cell: CellConfiguration, end: 'lower' | 'upper'): number {
    const side = cell[end];
    if (side === undefined) return NONE;
    const linked = this.device.linkedCell(id, side);
    if (linked === NONE) {
      const name = this.device.cellName(id);
      throw new FabricError(`${name}: its ${end} link points ${SIDE_NAMES[side]}, where there is no basic cell`);
    }
    return this.configuration.cells.has(linked) ? linked : NONE;
  }
}
