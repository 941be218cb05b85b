/** The host of `ldpc.ara`: it lists the code's edges once, and repeats the launches until every check holds. */
import { InputError, packItems, type Machine } from '../../contexts/index.js';
import { defineHost } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { tableOf } from '../hosts/signals.js';
import { defaultMatrix, readAlist, type ParityMatrix } from './parity-matrix.js';

interface Decoded {
  readonly bits: Uint8Array;
  readonly iterations: number;
  readonly satisfied: number;
}

export const ldpc = defineHost({
  inputs: { x: { kind: 'samples', columns: ['value'] }, code: { kind: 'text', optional: true } },
  params: {
    iterations: { lowest: 0, highest: 1000, fallback: 20 },
    min_sum: { lowest: 0, highest: 1, fallback: 0 },
  },
  outputs: ['y', 'words'],
  fractions: () => ({ x: 8 }),
  start(machine, params, progress) {
    const totals = { words: 0, failures: 0, iterations: 0 };
    return {
      add({ x, code }) {
        const matrix = code ? readAlist(code) : defaultMatrix();
        const { length } = matrix;
        const ratios = Int16Array.from(x.channels[0]);
        const count = ratios.length / length;
        if (count % 1 !== 0) throw new InputError(`\`x\` has ${ratios.length} values, and a codeword has ${length}`);
        const decode = decoderOf(machine, matrix, params.min_sum ? '_least' : '', params.iterations);
        const y = new Int16Array(ratios.length);
        const words = range(count).map((word) => {
          progress(word, count, 'words');
          const { bits, iterations, satisfied } = decode(ratios.subarray(word * length, (word + 1) * length));
          y.set(bits, word * length);
          totals.words++;
          totals.failures += 1 - satisfied;
          totals.iterations += iterations;
          return [word, iterations, satisfied];
        });
        return [{ y: { channels: [y] }, words: tableOf(['word', 'iterations', 'satisfied'], words) }];
      },
      results: () => totals,
    };
  },
});

/** `suffix` picks the kernels of one algorithm. */
function decoderOf(
  machine: Machine,
  matrix: ParityMatrix,
  suffix: string,
  most: number,
): (channel: Int16Array) => Decoded {
  const [beliefs, gather, reply] = ['beliefs', `gather${suffix}`, `reply${suffix}`].map((name) => machine.kernel(name));
  const edges = matrix.checks.flatMap((bits) =>
    bits.map((variable, at) => ({ variable, last: at === bits.length - 1, place: 0 })),
  );
  const byBit = edges.toSorted((a, b) => a.variable - b.variable);
  byBit.forEach((edge, place) => (edge.place = place));
  const ends = Uint8Array.from(byBit, ({ variable }, place) => Number(byBit[place + 1]?.variable !== variable));
  const [toGather, toReply] = [gather, reply].map((kernel) => packItems(kernel.input('edges').layout, edges));

  return (channel) => {
    let replies: Uint8Array = new Uint8Array(0);
    for (let iterations = 0; ; iterations++) {
      const bits = launch(beliefs, { channel, ends }, { replied: Number(iterations > 0) }).bytes('decided');
      const { bytes, result } = launch(gather, { edges: toGather, replies });
      const satisfied = result('satisfied');
      if (satisfied || iterations === most) return { bits, iterations, satisfied };
      replies = launch(reply, { edges: toReply, messages: bytes('messages'), summaries: bytes('summaries') }).bytes(
        'replies',
      );
    }
  };
}
