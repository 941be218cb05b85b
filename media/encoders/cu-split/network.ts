/** The shape of the networks, and their launches. */
import { InputError, type Machine } from '../../../contexts/index.js';
import { launch, range } from '../../hosts/launch.js';

/** A neuron's weights, and then its bias. */
export type Neuron = readonly number[];
export type Network = readonly (readonly Neuron[])[];

/** The sizes of unit that have a network, in the order of a weights file. */
export const NETWORK_SIZES = [8, 16, 32];

export const LAYERS = [
  { neurons: 6, inputs: 9, appended: false },
  { neurons: 16, inputs: 54, appended: false },
  { neurons: 10, inputs: 17, appended: true },
  { neurons: 2, inputs: 11, appended: true },
];

/** Where each layer's activation goes on as its tangent. */
export const KNEES: Readonly<Record<number, readonly number[]>> = {
  8: [1.7, 1.7, 3.0, 1.3],
  16: [1.3, 1.7, 2.5, 2.1],
  32: [1.3, 2.1, 2.5, 1.7],
};

export const ACTIVATION_ONE = 32;
export const UNIT_BYTES = 64;

const POOLED = 9;
const PER_NETWORK = LAYERS.reduce((sum, { neurons, inputs }) => sum + neurons * (inputs + 1), 0);

export function activate(x: number, knee: number): { value: number; slope: number } {
  const inside = Math.min(Math.max(x, -knee), knee);
  const curve = Math.tanh(0.667 * inside);
  const slope = 1.716 * 0.667 * (1 - curve ** 2);
  return { value: 1.716 * curve + slope * (x - inside), slope };
}

/** By the size of unit. */
export function networksOf(numbers: ArrayLike<number>): Map<number, Network> {
  const expected = NETWORK_SIZES.length * PER_NETWORK;
  if (numbers.length !== expected)
    throw new InputError(`\`weights\` has ${numbers.length} numbers, and needs ${expected}`);
  let at = 0;
  const next = (isBias: boolean): number => {
    const value = numbers[at++];
    if (isBias || (value >= -128 && value <= 127)) return value;
    throw new InputError(`number ${at} of \`weights\` is ${value}, and a weight is from -128 to 127`);
  };
  const network = (): Network =>
    LAYERS.map(({ neurons, inputs }) => range(neurons).map(() => range(inputs + 1).map((k) => next(k === inputs))));
  return new Map(NETWORK_SIZES.map((size) => [size, network()]));
}

export interface Inference {
  readonly size: number;
  readonly qp: number;
  /** 64 for each unit. */
  readonly means: Uint8Array;
  /** Two areas of external memory, each as large as `means`. */
  readonly scratch: readonly number[];
}

/** Two outputs for each unit: for keeping it whole, and for splitting it. */
export function infer(
  machine: Machine,
  [filters, ...layers]: Network,
  { size, qp, means, scratch }: Inference,
): Int8Array {
  const count = means.length / UNIT_BYTES;
  loadActivation(machine, KNEES[size][0]);
  filters.forEach((filter, index) => {
    const taps = Object.fromEntries(filter.slice(0, -1).map((tap, k) => [`taps[${k}]`, tap]));
    launch(
      machine.kernel('convolve'),
      { means },
      { ...taps, bias: filter.at(-1)!, to: scratch[0] + POOLED * index, count },
    );
  });
  const outputs = layers.map((neurons, index) => {
    const { inputs, appended } = LAYERS[index + 1];
    loadActivation(machine, KNEES[size][index + 1]);
    neurons.forEach((neuron, at) => machine.buffer('weights').write(neuron.slice(0, -1), UNIT_BYTES * at));
    machine.buffer('biases').write(neurons.map((neuron) => neuron.at(-1)!));
    const shape = { inputs, neurons: neurons.length, appended: Number(appended), qp, count };
    return launch(
      machine.kernel('dense'),
      {},
      { ...shape, from: scratch[index % 2], to: scratch[1 - (index % 2)] },
    ).bytes('values');
  });
  return new Int8Array(outputs.at(-1)!.buffer);
}

function loadActivation(machine: Machine, knee: number): void {
  const entryOf = (sum: number): number => Math.round(ACTIVATION_ONE * activate(sum / ACTIVATION_ONE, knee).value);
  machine.buffer('activation').write(range(256).map((byte) => entryOf((byte << 24) >> 24)));
}
