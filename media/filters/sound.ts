/** The host's part of the filters on sound: it loads the taps, clears the history, and feeds each channel in turn. */
import { InputError, type Machine } from '../../contexts/index.js';
import { canRun, defineFilter, pipe, processed } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { takeFromMemory } from '../hosts/planes.js';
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
      const bands = bandsOf(machine, output, blocks);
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
    return { y: { channels: partsOf(machine, output), sampleRate: x.sampleRate } };
  },
});

function tapFractions({ SHIFT = TAP_FRACTION_BITS }: Machine['constants']): Record<string, number> {
  return { c: SHIFT };
}

/** One channel as it is, or two as complex numbers. */
function together(machine: Machine, samples: Samples): Int16Array {
  const [re, im] = samples.channels.map((channel) => Int16Array.from(channel));
  if (samples.channels.length === 1) return re;
  if (!canRun(machine, 'pair')) return processed(machine, interleave(samples));
  return new Int16Array(pipe(machine.kernel('pair'), { re, im }, { count: re.length }));
}

function partsOf(machine: Machine, numbers: ArrayBuffer): Int16Array[] {
  if (!canRun(machine, 'part')) return apart(machine, numbers, COMPLEX.columns.length);
  const z = new Uint32Array(numbers);
  const { bytes } = launch(machine.kernel('part'), { z }, { count: z.length });
  return COMPLEX.columns.map((part) => new Int16Array(bytes(part).buffer));
}

function bandsOf(machine: Machine, output: ArrayBuffer, blocks: number): Int16Array[] {
  if (!canRun(machine, 'part_bands', output.byteLength)) return apart(machine, output, BANDS);
  const bytes = output.byteLength / BANDS;
  launch(machine.kernel('part_bands'), { y: new Int16Array(output) }, { blocks, band_bytes: bytes });
  return range(BANDS).map((band) => new Int16Array(takeFromMemory(machine, band * bytes, bytes)));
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
