/** The host's part of the filters on sound: it loads the taps, clears the history, and feeds each channel in turn. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineFilter, pipe, processed } from '../hosts/host.js';
import { deinterleave, interleave, type Samples } from '../hosts/signals.js';

const BANDS = 32;
const FIR_LANES = 4;
const TAP_FRACTION_BITS = 15;
const COMPLEX = { kind: 'samples', columns: ['re', 'im'] } as const;

/** Gives 32 channels for each of the input's, from the lowest band up. Silence completes the last block. */
export const filterbank = defineFilter({
  inputs: { x: { kind: 'samples' } },
  params: {},
  outputs: ['y'],
  apply(machine, { x }) {
    const channels = x.channels.flatMap((channel) => {
      fill(machine, 'history');
      const blocks = Math.ceil(channel.length / BANDS);
      const output = pipe(machine.kernel('bank'), { x: Int16Array.from(channel) }, { blocks });
      const bands = apart(machine, output, BANDS);
      return [...bands.slice(0, BANDS / 2), ...bands.slice(BANDS / 2).reverse()];
    });
    return { y: { channels, sampleRate: x.sampleRate && Math.max(1, Math.round(x.sampleRate / BANDS)) } };
  },
});

export const fir = defineFilter({
  inputs: { x: { kind: 'samples' }, c: { kind: 'samples', columns: ['value'] } },
  params: {},
  outputs: ['y'],
  fractions: tapFractions,
  apply(machine, { x, c }) {
    const taps = loadTaps(machine, c);
    const channels = x.channels.map((channel) => {
      fill(machine, 'history');
      const blocks = Math.ceil(channel.length / FIR_LANES);
      const output = pipe(machine.kernel('blocked'), { x: Int16Array.from(channel) }, { taps, blocks });
      return new Int16Array(output, 0, channel.length);
    });
    return { y: { channels, sampleRate: x.sampleRate } };
  },
});

export const complexFir = defineFilter({
  inputs: { x: COMPLEX, c: COMPLEX },
  params: {},
  outputs: ['y'],
  fractions: tapFractions,
  apply(machine, { x, c }) {
    const taps = loadTaps(machine, c);
    fill(machine, 'history');
    const output = pipe(
      machine.kernel('convolve'),
      { x: together(machine, x) },
      { taps, samples: x.channels[0].length },
    );
    return { y: { channels: apart(machine, output, 2), sampleRate: x.sampleRate } };
  },
});

function tapFractions({ SHIFT = TAP_FRACTION_BITS }: Machine['constants']): Record<string, number> {
  return { c: SHIFT };
}

function together(machine: Machine, samples: Samples): Int16Array {
  return samples.channels.length > 1 ? processed(machine, interleave(samples)) : interleave(samples);
}

function apart(machine: Machine, output: ArrayBuffer, channels: number): Int16Array[] {
  return deinterleave(new Int16Array(output), channels).map((channel) => processed(machine, channel));
}

/** Gives the number of taps. */
function loadTaps(machine: Machine, c: Samples): number {
  const taps = c.channels[0].length;
  const most = machine.kernels[0].param('taps').declaration.type.range.hi;
  if (taps > most) throw new InputError(`\`c\` has ${taps} taps, and this filter takes at most ${most}`);
  fill(machine, 'c', together(machine, c));
  return taps;
}

/** Writes a whole buffer: `values`, then zeros. */
function fill(machine: Machine, name: string, values: ArrayLike<number> = []): void {
  const buffer = machine.buffer(name);
  const entries = new Int16Array(buffer.declaration.length);
  entries.set(values);
  buffer.write(entries);
}
