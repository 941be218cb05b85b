/** What each cycle asks of the buses, and the stalls that follow, as graph nodes. */
import { WORD_BYTES } from '../../architecture.js';
import { BYTES_IN_SHIFT, BYTES_OUT_SHIFT, packDemand, stallCycles, wordsTouched } from '../../bus.js';
import type { Circuit } from '../../circuit.js';
import { range } from '../../device.js';
import type { Wires } from './from-cells.js';
import { bitLength, LOW, resized, type Graph, type Word } from './graph.js';

/** A tally has the cycles stalled below this bit, and the words of external memory from it up. Neither fills in a run. */
export const WORDS_SHIFT = 17;

const COUNT_BITS = 9;
const MAX_INDEX_BITS = 10;

/** What one port or stream asks for, as a table over the few bits that decide it. */
interface Load {
  readonly index: Word;
  readonly amounts: readonly number[];
}

/** Gives the packed demand, which costs nothing unless it is used. */
export function addTally(wires: Wires, circuit: Circuit): Word {
  const { graph } = wires;
  const ports = [...circuit.reads, ...circuit.writes].map(({ address, data, enable }): Load => {
    const starts = range(data.length > 1 ? WORD_BYTES : 1);
    return {
      index: [...wires.word(address[0]).slice(0, Math.log2(starts.length)), wires.flag(enable)],
      amounts: [...starts.map(() => 0), ...starts.map((start) => wordsTouched(start, data.length))],
    };
  });
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((streams) =>
    streams.map(({ bytes, strobe }): Load => ({ index: [wires.flag(strobe)], amounts: [0, bytes.length] })),
  );
  const totals = [ports, inputs, outputs].map((loads) => total(graph, loads));
  const stallOf = (words: number, bytesIn: number, bytesOut: number): number =>
    stallCycles(packDemand(words, bytesIn, bytesOut), circuit.device.architecture.buses);

  // One table does it all in most contexts. The host bus's two directions stall alike.
  const mayStall = [inputs, outputs].map((loads) => (stallOf(0, most(loads), 0) > 0 ? loads : []));
  const loads = [ports, ...mayStall];
  if (loads.flat().flatMap(({ index }) => index).length <= MAX_INDEX_BITS) {
    const tally = lookUp(
      graph,
      loads,
      (words, ...bytes) => stallOf(words, bytes[0], bytes[1]) | (words << WORDS_SHIFT),
    );
    graph.effect('tally', [tally]);
  } else {
    const stalls = totals.map((amount, bus) => {
      const table = range(2 ** amount.length).map((value) => (bus === 0 ? stallOf(value, 0, 0) : stallOf(0, value, 0)));
      return graph.word('lookup', COUNT_BITS, [amount], { table });
    });
    const longest = stalls.reduce((first, second) => larger(wires, first, second));
    graph.effect('tally', [[...resized(longest, WORDS_SHIFT), ...totals[0]]]);
  }
  const [words, bytesIn, bytesOut] = totals;
  return [...resized(words, BYTES_IN_SHIFT), ...resized(bytesIn, BYTES_OUT_SHIFT - BYTES_IN_SHIFT), ...bytesOut];
}

function most(loads: readonly Load[]): number {
  return loads.reduce((sum, { amounts }) => sum + Math.max(...amounts), 0);
}

/** A function of the totals of some buses. */
function lookUp(graph: Graph, buses: readonly (readonly Load[])[], of: (...totals: number[]) => number): Word {
  const index = buses.flat().flatMap((load) => load.index);
  const table = range(2 ** index.length).map((entry) => {
    let rest = entry;
    const amountOf = ({ index: { length }, amounts }: Load): number => {
      const amount = amounts[rest % 2 ** length];
      rest >>= length;
      return amount;
    };
    return of(...buses.map((loads) => loads.reduce((sum, load) => sum + amountOf(load), 0)));
  });
  return graph.word('lookup', WORDS_SHIFT + COUNT_BITS, [index], { table });
}

function total(graph: Graph, loads: readonly Load[]): Word {
  const width = bitLength(most(loads));
  const amounts = loads.map(({ index, amounts: table }) => graph.word('lookup', width, [index], { table }));
  const add = (sum: Word, amount: Word): Word => graph.word('add', width + 1, [sum, amount, [LOW]]).slice(0, width);
  return amounts.length > 0 ? amounts.reduce(add) : [];
}

function larger(wires: Wires, first: Word, second: Word): Word {
  const difference = wires.graph.word('subtract', COUNT_BITS + 1, [first, second, [LOW]]);
  return wires.select(difference[COUNT_BITS], second, first);
}
