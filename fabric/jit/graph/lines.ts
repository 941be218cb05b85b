/** Builds the registers that some taps need: one chain behind each node, which is read wherever a tap asks. */
import { ANY, HIGH, positionOf, repeated, wordOf, type Bit, type Graph, type Node, type Word } from './graph.js';
import type { Tap } from './taps.js';

interface Line {
  /** By age, from 1: what it starts with. */
  readonly past: Bit[][];
  /** By age, where it is read. */
  readonly outputs: Map<number, Word>;
}

/** The taps of a node share a line, if they agree on its initial values. */
export class Lines {
  private readonly bySource = new Map<Node, Line[]>();

  constructor(private readonly graph: Graph) {}

  /** The function gives the tap's bit, once the lines are built. */
  tap({ bit, initial }: Tap): () => Bit {
    if (initial.length === 0) return () => bit;
    const [source, at] = [this.graph.nodeOf(bit), positionOf(bit)];
    const past = initial.map((first) => first ^ (bit & 1)).reverse();
    const lines = this.bySource.get(source) ?? [];
    this.bySource.set(source, lines);
    const fits = (line: Line): boolean =>
      past.every((first, age) => [first, ANY].includes(line.past[age]?.[at] ?? ANY));
    if (!lines.some(fits)) lines.push({ past: [], outputs: new Map() });
    const line = lines.find(fits)!;
    past.forEach((first, age) => ((line.past[age] ??= repeated(ANY, source.width))[at] = first));
    line.outputs.set(past.length, []);
    return () => line.outputs.get(past.length)![at] ^ (bit & 1);
  }

  build(): void {
    for (const [source, lines] of this.bySource) {
      for (const { past, outputs } of lines) {
        let [word, reached]: [Word, number] = [wordOf(source), 0];
        for (const age of [...outputs.keys()].sort((a, b) => a - b)) {
          word = this.graph.word('delay', source.width, [word, [HIGH]], {
            initial: past.slice(reached, age).reverse(),
          });
          outputs.set(age, word);
          reached = age;
        }
      }
    }
  }
}
