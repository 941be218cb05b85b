/** The host of both (7,4) codes. `x` holds messages of 4 bits, or with `decode`, received words of 7. */
import { defineHost } from '../hosts/host.js';
import { launch } from '../hosts/launch.js';
import type { Samples } from '../hosts/signals.js';

function column(bytes: Uint8Array): Samples {
  return { channels: [Int16Array.from(bytes)] };
}

export const blockCode = defineHost({
  inputs: { x: { kind: 'samples', columns: ['value'] } },
  params: { decode: { lowest: 0, highest: 1, fallback: 0 } },
  outputs: ['y', 'syndrome'],
  start(machine, { decode }) {
    const totals = { words: 0, corrected: 0 };
    return {
      add({ x }) {
        const words = [...x.channels[0]];
        const { bytes, result } = launch(machine.kernel(decode ? 'decode' : 'encode'), { x: words });
        totals.words += words.length;
        if (decode) totals.corrected += result('corrected');
        return [{ y: column(bytes('y')), ...(decode && { syndrome: column(bytes('syndrome')) }) }];
      },
      results: () => (decode ? totals : { words: totals.words }),
    };
  },
});
