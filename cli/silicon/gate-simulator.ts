/**
 * Runs a synthesised netlist cycle by cycle, without delays, and prices each net that toggles: half of its load times
 * the square of the voltage, and what the library says that the gates on it spend inside. A part pays for the load on
 * its inputs, and not for that on its outputs, so that parts add up.
 */
import { Random } from '../../mapper/layout/random.js';
import type { Gate, Library } from './library.js';

/** A net's number, or a constant. */
type Bit = number | string;

/** A module as Yosys's `write_json` gives it. */
export interface GateNetlist {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, { readonly type: string; readonly connections: Record<string, Bit[]> }>>;
}

export interface Stimulus {
  /** The inputs that stand still, at 0 unless given. */
  readonly held?: Readonly<Record<string, number | bigint>>;
  /** Those that are random in each cycle: whole ports, or so many bits from a first one. */
  readonly random: readonly (string | readonly [port: string, first: number, count: number])[];
}

interface Instance {
  readonly gate: Gate;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

const CYCLES = 1000;
const WARM_UP_CYCLES = 4;
/** Yosys numbers nets from 2, so 0 and 1 hold the constants. */
const [LOW, HIGH, UNCONNECTED] = [0, 1, -1];

export class GateSimulator {
  readonly um2: number;
  readonly nW: number;
  readonly flipFlops: readonly Instance[];

  /** Each comes after those that it reads. */
  private readonly logic: readonly Instance[];
  /** By net. */
  readonly togglePJ: Float64Array;

  constructor(
    readonly netlist: GateNetlist,
    private readonly library: Library,
  ) {
    const instances = Object.values(netlist.cells).map(({ type, connections }): Instance => {
      const gate = library.gate(type);
      const net = ({ name }: { name: string }): number =>
        connections[name]?.length ? netOf(connections[name][0]) : UNCONNECTED;
      return { gate, inputs: gate.inputs.map(net), outputs: gate.outputs.map(net) };
    });
    this.um2 = instances.reduce((sum, { gate }) => sum + gate.um2, 0);
    this.nW = instances.reduce((sum, { gate }) => sum + gate.nW, 0);
    this.flipFlops = instances.filter(({ gate }) => gate.next);
    this.logic = inSignalOrder(instances.filter(({ gate }) => !gate.next));
    const nets = [
      ...instances.flatMap(({ outputs }) => outputs),
      ...Object.keys(netlist.ports).flatMap((port) => this.nets(port)),
    ];
    this.togglePJ = this.priceNets(nets.reduce((most, net) => Math.max(most, net), HIGH) + 1);
  }

  /** One cycle of `clk`, which `run` leaves out. */
  get clockPJ(): number {
    return 2 * this.togglePJ[this.nets('clk')[0]];
  }

  /** The flip-flops start at random. */
  run({ held = {}, random: varied }: Stimulus): { cyclePJ: number; togglePJ: number } {
    const random = new Random(1);
    const coin = (): number => random.below(2);
    const levels = new Uint8Array(this.togglePJ.length);
    levels[HIGH] = 1;
    for (const [port, value] of Object.entries(held)) {
      this.nets(port).forEach((net, bit) => (levels[net] = Number((BigInt(value) >> BigInt(bit)) & 1n)));
    }
    const inputs = varied.flatMap((port) =>
      typeof port === 'string' ? this.nets(port) : this.nets(port[0]).slice(port[1], port[1] + port[2]),
    );
    let [pJ, toggles] = [0, 0];
    const set = (net: number, level: number): number => {
      if (net === UNCONNECTED || levels[net] === level) return 0;
      levels[net] = level;
      pJ += this.togglePJ[net];
      return 1;
    };
    const drive = ({ gate, outputs }: Instance, row: number): void => {
      for (let pin = 0; pin < outputs.length; pin++) set(outputs[pin], gate.outputs[pin].truth[row]);
    };

    let states = this.flipFlops.map(coin);
    for (let cycle = -WARM_UP_CYCLES; cycle < CYCLES; cycle++) {
      if (cycle === 0) [pJ, toggles] = [0, 0];
      this.flipFlops.forEach((flipFlop, index) => drive(flipFlop, states[index]));
      for (const net of inputs) toggles += set(net, coin());
      for (const instance of this.logic) drive(instance, rowOf(instance, levels));
      states = this.flipFlops.map((flipFlop) => flipFlop.gate.next![rowOf(flipFlop, levels)]);
    }
    return { cyclePJ: pJ / CYCLES, togglePJ: pJ / toggles };
  }

  private nets(port: string): number[] {
    return this.netlist.ports[port].bits.map(netOf);
  }

  private priceNets(count: number): Float64Array {
    const instances = [...this.flipFlops, ...this.logic];
    const loads = new Float64Array(count);
    for (const { gate, inputs } of instances) inputs.forEach((net, pin) => (loads[net] += gate.inputs[pin].pF));
    const prices = loads.map((pF) => (pF * this.library.volts ** 2) / 2);
    // Inputs and the clock have the sharpest edges that the library's tables know.
    const transitions = new Float64Array(count);
    for (const { gate, inputs, outputs } of instances) {
      const ns = Math.max(0, ...inputs.map((net) => transitions[net] ?? 0));
      outputs.forEach((net, pin) => {
        transitions[net] = gate.outputs[pin].transitionNs(loads[net], gate.next ? 0 : ns);
        prices[net] += gate.outputs[pin].pJ(loads[net], gate.next ? 0 : ns);
      });
    }
    for (const { gate, inputs } of instances) {
      inputs.forEach((net, pin) => (prices[net] += gate.inputs[pin].pJ(0, transitions[net])));
    }
    return prices;
  }
}

export function netOf(bit: Bit): number {
  return typeof bit === 'number' ? bit : bit === '1' ? HIGH : LOW;
}

function rowOf({ inputs }: Instance, levels: Uint8Array): number {
  let row = 0;
  for (let pin = 0; pin < inputs.length; pin++) row |= levels[inputs[pin]] << pin;
  return row;
}

function inSignalOrder(logic: readonly Instance[]): Instance[] {
  const drivers = new Map(logic.flatMap((instance) => instance.outputs.map((net) => [net, instance])));
  const ordered: Instance[] = [];
  const seen = new Set<Instance>();
  const visit = (instance?: Instance): void => {
    if (!instance || seen.has(instance)) return;
    seen.add(instance);
    for (const net of instance.inputs) visit(drivers.get(net));
    ordered.push(instance);
  };
  logic.forEach(visit);
  return ordered;
}
