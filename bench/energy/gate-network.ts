/**
 * A context as gates: its exported module, in which each cell is the whole synthesised cell with its configuration tied
 * to constants. Such a network has loops that those constants break, so changes are followed until it settles.
 */
import { netOf, type GateNetlist, type GateSimulator } from '../../cli/silicon/gate-simulator.js';
import type { Gate, Library } from '../../cli/silicon/library.js';

interface Instance {
  readonly gate: Gate;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  isQueued: boolean;
}

/** What the module's own inverters, and a cell's outputs that are one net inside it, become. They cost nothing. */
const [INVERTER, BUFFER] = ['INVX1', 'BUFX2'];

export class GateNetwork {
  /** Of the toggles between settled states, while `isCounting`. */
  picojoules = 0;
  isCounting = false;

  private readonly prices: number[];
  private readonly readers: Instance[][];
  private readonly levels: Uint8Array;
  private readonly settled: Uint8Array;
  private readonly instances: Instance[] = [];
  private logicQueue: Instance[] = [];
  private flipFlopQueue: Instance[] = [];
  private changed: number[] = [];

  /** `cells` are by their modules' names. */
  constructor(
    private readonly top: GateNetlist,
    cells: ReadonlyMap<string, GateSimulator>,
    private readonly library: Library,
  ) {
    const wires = Object.values(top.cells).flatMap(({ connections }) => Object.values(connections).flat());
    const nets = [...wires, ...Object.values(top.ports).flatMap(({ bits }) => bits)].map(netOf);
    this.prices = Array<number>(Math.max(...nets) + 1).fill(0);
    for (const { type, connections } of Object.values(top.cells)) {
      if (cells.has(type)) this.addCell(cells.get(type)!, connections);
      else this.add(INVERTER, connections.A.map(netOf), connections.Y.map(netOf));
    }
    this.readers = this.prices.map(() => []);
    this.levels = Uint8Array.from(this.prices, (_, net) => Number(net === netOf('1')));
    this.settled = this.levels.slice();
    for (const instance of this.instances) {
      for (const net of instance.inputs) this.readers[net].push(instance);
      this.queue(instance);
    }
  }

  set(port: string, bytes: ArrayLike<number>): void {
    this.top.ports[port].bits.forEach((bit, at) => this.drive(netOf(bit), (bytes[at >> 3] >> (at & 7)) & 1));
  }

  get(port: string): number[] {
    const bytes: number[] = [];
    this.top.ports[port].bits.forEach((bit, at) => (bytes[at >> 3] |= this.levels[netOf(bit)] << (at & 7)));
    return bytes;
  }

  settle(): void {
    for (const instance of this.logicQueue) this.show(instance, this.take(instance));
    this.logicQueue = [];
    for (const net of this.changed.splice(0)) {
      if (this.isCounting && this.settled[net] !== this.levels[net]) this.picojoules += this.prices[net];
      this.settled[net] = this.levels[net];
    }
  }

  clock(): void {
    const flipFlops = this.flipFlopQueue.splice(0);
    const states = flipFlops.map((flipFlop) => flipFlop.gate.next![this.take(flipFlop)]);
    flipFlops.forEach((flipFlop, index) => this.show(flipFlop, states[index]));
  }

  private addCell(
    { netlist, togglePJ }: GateSimulator,
    connections: GateNetlist['cells'][string]['connections'],
  ): void {
    const outer = new Map(['0', '1'].map((level) => [netOf(level), netOf(level)]));
    for (const [name, { bits }] of Object.entries(netlist.ports)) {
      connections[name]?.forEach((bit, at) => {
        const inner = netOf(bits[at]);
        if (outer.has(inner)) this.add(BUFFER, [outer.get(inner)!], [netOf(bit)]);
        else outer.set(inner, netOf(bit));
      });
    }
    for (const { type, connections: pins } of Object.values(netlist.cells)) {
      const net = ({ name }: { name: string }): number => {
        const inner = netOf(pins[name][0]);
        if (!outer.has(inner)) outer.set(inner, this.prices.push(0) - 1);
        return outer.get(inner)!;
      };
      const { inputs, outputs } = this.library.gate(type);
      this.add(type, inputs.map(net), outputs.map(net));
    }
    for (const [inner, net] of outer) this.prices[net] += togglePJ[inner];
  }

  private add(type: string, inputs: readonly number[], outputs: readonly number[]): void {
    this.instances.push({ gate: this.library.gate(type), inputs, outputs, isQueued: false });
  }

  private queue(instance: Instance): void {
    if (!instance.isQueued) (instance.gate.next ? this.flipFlopQueue : this.logicQueue).push(instance);
    instance.isQueued = true;
  }

  /** Gives the row of its truth table. */
  private take(instance: Instance): number {
    instance.isQueued = false;
    return instance.inputs.reduce((row, net, pin) => row | (this.levels[net] << pin), 0);
  }

  private show({ gate, outputs }: Instance, row: number): void {
    outputs.forEach((net, pin) => this.drive(net, gate.outputs[pin].truth[row]));
  }

  private drive(net: number, level: number): void {
    if (this.levels[net] === level) return;
    this.levels[net] = level;
    this.changed.push(net);
    for (const reader of this.readers[net]) this.queue(reader);
  }
}
