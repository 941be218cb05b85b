import { expect, it } from 'vitest';
import { range } from '../../fabric/index.js';
import { exactly } from '../../fabric/jit/graph/evaluate.js';
import { Graph, HIGH, LOW, repeated, wordOf, type Word } from '../../fabric/jit/graph/graph.js';
import { Levels } from '../../fabric/jit/graph/levels.js';
import { markLive } from '../../fabric/jit/graph/liveness.js';
import { joinProducts } from '../../fabric/jit/graph/products.js';
import { Random } from './random-context.js';

/** A product of two numbers of two bytes as cells make it, with a slip here and there that makes it something else. */
function nearProduct(random: Random) {
  const graph = new Graph();
  const slips = () => random.below(20) === 0;
  const extended = (word: Word, signed: boolean, width: number) =>
    [...word, ...repeated(signed !== slips() ? word.at(-1)! : LOW, width)].slice(0, width);
  const add = (a: Word, b: Word) => graph.word('add', a.length + 1, [a, b, [slips() ? HIGH : LOW]]);

  const inputs = range(4).map((index) => graph.add('input', 8, [], { index }));
  const signs = range(2).map(() => random.below(2) === 0);
  const byte = (number: number, at: number) => {
    const bits = wordOf(inputs[slips() ? random.below(4) : 2 * number + at]);
    return extended(at === 1 ? bits.slice(0, tops[number]) : bits, at === 1 && signs[number], 16);
  };
  const tops = range(2).map(() => random.pick([8, 8, 7, 3]));
  const [low, left, right, high] = range(4).map((k) => graph.word('multiply', 16, [byte(0, k & 1), byte(1, k >> 1)]));
  const middle = add(extended(left, signs[0], 18), extended(right, signs[1], 18)).slice(0, random.pick([16, 17, 18]));
  const upper = add([...low.slice(slips() ? 7 : 8).slice(0, 8), ...high], extended(middle, signs[0] || signs[1], 24));
  const output = graph.effect('emit', [[...low.slice(0, 8), ...upper.slice(0, random.pick([24, 24, 13]))], [HIGH]]);
  return { graph, inputs, output };
}

it('joins products only where that changes no value', () => {
  let joined = 0;
  for (const seed of range(400)) {
    const random = new Random(seed);
    const { graph, inputs, output } = nearProduct(random);
    const cases = range(40).map(() => inputs.map(() => random.pick([0, 1, 127, 128, 255, 255, random.below(256)])));
    const values = () =>
      cases.map((bytes) =>
        new Levels(
          graph,
          inputs.map((node, at) => [node, exactly(bytes[at])]),
        ).read(output.args[0]),
      );
    const nodes = markLive(graph);
    const before = values();
    joinProducts(graph, nodes);
    if (markLive(graph).length < nodes.length) joined++;
    expect(values(), `seed ${seed}`).toEqual(before);
  }
  expect(joined).toBeGreaterThan(50);
  expect(joined).toBeLessThan(300);
});
