/** Where decoding can begin in a capture that starts in mid-stream. */
import type { Unit } from '../common/start-codes.js';
import { isIntraPicture } from './picture.js';
import { GROUP_START, PICTURE_START, SEQUENCE_HEADER } from './start-codes.js';

/** About five seconds of SD video. */
const MAX_HELD_BYTES = 5 << 20;

/**
 * Makes a stream begin with a sequence header. The units before the first one are dropped up to a group or an I
 * picture. The rest are held, and decoded with a copy of that header.
 */
export async function* headerFirst(units: AsyncIterable<Unit>): AsyncGenerator<Unit> {
  let held: Unit[] | undefined = [];
  let heldBytes = 0;
  for await (const unit of units) {
    const { bytes } = unit;
    if (!held) {
      yield unit;
    } else if (bytes[3] === SEQUENCE_HEADER) {
      yield* held.length > 0 ? [unit, ...held, unit] : [unit];
      held = undefined;
    } else if (held.length > 0 || bytes[3] === GROUP_START || (bytes[3] === PICTURE_START && isIntraPicture(bytes))) {
      held.push(unit);
      heldBytes += bytes.length;
      if (heldBytes > MAX_HELD_BYTES) [held, heldBytes] = [[], 0];
    }
  }
}
