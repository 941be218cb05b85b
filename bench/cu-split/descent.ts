/** Fits one network in floating point, by stochastic gradient descent, and rounds it to the array's integers. */
import { activate, ACTIVATION_ONE, LAYERS, type Network } from '../../media/encoders/cu-split/network.js';
import { range } from '../../media/hosts/launch.js';
import { normal } from '../../media/hosts/random.js';

export interface Lesson {
  /** The 8 x 8 means. */
  readonly means: readonly number[];
  readonly qp: number;
  /** Above 0 to split. */
  readonly target: number;
}

interface Fired {
  readonly value: number;
  readonly slope: number;
  readonly inputs: readonly number[];
  readonly weights: number[];
}

const WEIGHT_ONE = 64;
const LARGEST_WEIGHT = 1.9;
const STEPS = 250_000;
const FIRST_RATE = 0.01;
const MIDDLE_QP = 30;

export function fit(lessons: readonly Lesson[], knees: readonly number[], random: () => number): Network {
  const layers = LAYERS.map(({ neurons, inputs }) =>
    range(neurons).map(() => range(inputs + 1).map((k) => (k < inputs ? normal(random) / Math.sqrt(inputs) : 0))),
  );
  for (let step = 0; step < STEPS; step++) {
    const lesson = lessons[Math.floor(random() * lessons.length)];
    learn(forward(layers, knees, lesson), lesson.target, FIRST_RATE * (1 - step / STEPS));
    for (const filter of layers[0]) balance(filter);
  }
  return layers.map((neurons, layer) => neurons.map((neuron) => rounded(neuron, layer)));
}

/** A filter's taps add up to 0, so the array need not take a unit's mean away as training does. */
function balance(filter: number[]): void {
  const mean = (filter.reduce((sum, tap) => sum + tap) - filter[9]) / 9;
  for (let k = 0; k < 9; k++) filter[k] -= mean;
}

function forward([filters, ...layers]: number[][][], knees: readonly number[], { means, qp }: Lesson): Fired[][] {
  const total = (weights: number[], inputs: readonly number[]): number =>
    inputs.reduce((sum, input, k) => sum + input * weights[k], weights[inputs.length]);
  const fire = (weights: number[], inputs: readonly number[], layer: number): Fired => ({
    ...activate(total(weights, inputs), knees[layer]),
    inputs,
    weights,
  });
  const windowAt = (corner: number): number[] =>
    [0, 1, 2, 8, 9, 10, 16, 17, 18].map((k) => (means[corner + k] - means[corner + 9]) / ACTIVATION_ONE);
  const pools = [0, 2, 4, 16, 18, 20, 32, 34, 36].map((corner) => [0, 1, 8, 9].map((k) => windowAt(corner + k)));
  const strongest = (filter: number[], pool: number[][]): number[] =>
    pool.reduce((a, b) => (total(filter, b) > total(filter, a) ? b : a));

  const fired = [filters.flatMap((filter) => pools.map((pool) => fire(filter, strongest(filter, pool), 0)))];
  for (const [index, neurons] of layers.entries()) {
    const inputs = fired[index].map(({ value }) => value);
    if (LAYERS[index + 1].appended) inputs.push((qp - MIDDLE_QP) / ACTIVATION_ONE);
    fired.push(neurons.map((weights) => fire(weights, inputs, index + 1)));
  }
  return fired;
}

function learn(fired: readonly Fired[][], target: number, rate: number): void {
  let errors = fired.at(-1)!.map(({ value }, output) => value - (output ? target : -target));
  for (const layer of fired.toReversed()) {
    const earlier = layer[0].inputs.map(() => 0);
    layer.forEach(({ slope, inputs, weights }, neuron) => {
      const error = errors[neuron] * slope;
      inputs.forEach((input, k) => {
        earlier[k] += error * weights[k];
        weights[k] = Math.min(Math.max(weights[k] - rate * error * input, -LARGEST_WEIGHT), LARGEST_WEIGHT);
      });
      weights[inputs.length] -= rate * error;
    });
    errors = earlier;
  }
}

function rounded(neuron: readonly number[], layer: number): number[] {
  const weights = neuron.slice(0, -1).map((weight) => Math.round(WEIGHT_ONE * weight));
  if (layer === 0) weights[4] -= weights.reduce((sum, weight) => sum + weight);
  const offset = LAYERS[layer].appended ? MIDDLE_QP * weights.at(-1)! : 0;
  return [...weights, Math.round(WEIGHT_ONE * ACTIVATION_ONE * neuron.at(-1)!) - offset];
}
