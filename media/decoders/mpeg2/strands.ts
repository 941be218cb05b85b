/**
 * Reads a picture's slices. Only the VLD finds where a macroblock ends, so one run of bits keeps one VLD busy at most.
 * But each row of an MPEG-2 picture begins at a start code, so there are as many strands of reading as the decoder has
 * copies. They take turns, a share each, and a strand that ends a row takes the next that is free.
 */
import { damageIn } from '../common/errors.js';
import type { Share } from '../common/share.js';
import type { BlockReader } from './block-reader.js';
import { type SliceContext, SliceReader } from './slice.js';
import { isSlice, type Section, sectionsOf } from './start-codes.js';

/** There is a strand for each of the `readers`. It returns the first damage in the order of the stream. */
export function* readSlices(
  unit: Uint8Array,
  context: Omit<SliceContext, 'blocks'>,
  readers: readonly BlockReader[],
): Generator<Share, string | undefined> {
  const slices = [...sectionsOf(unit)].filter(({ code }) => isSlice(code));
  const runs = (context.mpeg1 || readers.length === 1 ? [slices] : byRow(slices)).values();
  const faults = new Map<Section, string>();

  function* strand(blocks: BlockReader): Generator<Share> {
    const reader = new SliceReader({ ...context, blocks });
    for (const run of runs) {
      for (const slice of run) {
        const fault = yield* damageIn(reader.read(slice.reader, slice.code - 1));
        if (fault) faults.set(slice, `${fault} in row ${slice.code}`);
      }
    }
    yield* context.builder.take();
  }

  const queue = readers.map((blocks, index) => ({ index, shares: strand(blocks) }));
  for (let turn; (turn = queue.shift());) {
    const { done, value } = turn.shares.next();
    if (done) continue;
    yield { ...value, strand: turn.index };
    queue.push(turn);
  }
  return faults.get(slices.find((slice) => faults.has(slice))!);
}

/** Slices that could overlap stay in their order, so that damage has the same effect with any number of strands. */
function byRow(slices: readonly Section[]): Section[][] {
  const rows = new Map(slices.map(({ code }): [number, Section[]] => [code, []]));
  for (const slice of slices) rows.get(slice.code)!.push(slice);
  return [...rows.values()];
}
