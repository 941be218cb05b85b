/** The host's side of resident-probe.ara: places a block and its window, launches a kernel, and reads its answer. */
import type { Item, Machine } from '../../contexts/index.js';
import { launch } from '../hosts/launch.js';
import { roundUp } from '../hosts/planes.js';
import { cornerAt, describe, frameParams, type Needs, type Part, type Surface, WORKSPACE } from './frame-store.js';
import { type Block, grown, type Match, type Vector } from './picture.js';
import type { SearchSettings } from './search.js';

const LANES = 4;
const PITCH_UNIT = 256;
const LARGEST_HELD_BLOCK = 32;
/** With fewer basic cells than this, the probe is `LEAN`. */
const ROOMY_ARRAY = 108;
const MOST_ROWS_UNSKIPPED = 8;

type Point = { readonly x: number; readonly y: number };
type Shape = { readonly width: number; readonly height: number; readonly skip_rows: boolean };

/** Searches a part's blocks in turn, each with the parameters that are its search's own. */
export type Walk = (block: Block, params: Readonly<Record<string, Item>>) => Match;

export function probeDefines({ block }: SearchSettings): Record<string, number> {
  return block > LARGEST_HELD_BLOCK ? { LARGE_BLOCKS: 1 } : {};
}

/** The window's margin, and what it takes to start and end its rows on whole words. */
export function probeNeeds({ range }: SearchSettings): Needs {
  return { margin: range + LANES, bytesPerPixel: 1 };
}

/** The window starts `range` pixels above the block and to its left. */
export function pointOf({ dx, dy }: Vector, range: number): Point {
  return { x: dx + range, y: dy + range };
}

function shapeOf({ width, height }: Block, skipRows: boolean): Shape {
  return { width, height, skip_rows: skipRows && height > MOST_ROWS_UNSKIPPED };
}

/** The SAD of a block of up to 64 × 64 pixels at a vector within the frame, on a machine of `builtin:resident-sad`. */
export function blockSad(machine: Machine, part: Part, block: Block, { dx, dy }: Vector, skipRows: boolean): number {
  const frames = {
    current: cornerAt(part.current, block),
    window: cornerAt(part.reference, { x: block.x + dx, y: block.y + dy }),
  };
  const params = { at: { x: 0, y: 0 }, block: shapeOf(block, skipRows), frames };
  machine.charge('job', 1);
  return Number(machine.kernel('block_sad').launch({ params }).results.sad);
}

/** Has the array copy an area of a frame to the workspace, with the frame's edges repeated beyond it. */
function padded(machine: Machine, frame: Surface, area: Block): Surface {
  const left = LANES * Math.floor((area.x - frame.x) / LANES);
  const words = Math.ceil((area.x + area.width - frame.x - left) / LANES);
  const pitch = roundUp(LANES * words, PITCH_UNIT);
  const copy = { ...area, x: frame.x + left, width: LANES * words, address: WORKSPACE.address, pitch };
  const params = {
    ...frameParams(frame),
    left,
    top: area.y - frame.y,
    words,
    rows: area.height,
    to: cornerAt(copy, copy),
  };
  machine.kernel('pad').launch({ params });
  return copy;
}

/** Has the array give the words of a part's blocks, one block after another. */
function gathered(machine: Machine, { current, blocks }: Part, skipRows: boolean): Uint8Array {
  const jobs = blocks.map((block) => {
    const stride = shapeOf(block, skipRows).skip_rows ? 2 : 1;
    return {
      from: { ...cornerAt(current, block), pitch: stride * current.pitch },
      last_word: Math.ceil(block.width / LANES) - 1,
      last_row: Math.ceil(block.height / stride) - 1,
    };
  });
  machine.charge('job', jobs.length);
  return launch(machine.kernel('gather'), { blocks: jobs }, { count: jobs.length }).bytes('words');
}

/** The machine's first kernel walks from point to point, and lists those that it has `visited`. */
export function startWalk(machine: Machine, part: Part, { block: side, range, skipRows }: SearchSettings): Walk {
  const [kernel] = machine.kernels;
  describe(machine, []);
  const reference = padded(machine, part.reference, grown(part.area, range));
  const isLarge = side > LARGEST_HELD_BLOCK;
  const { ARRAY_BASIC_CELLS, LEAN = ARRAY_BASIC_CELLS < ROOMY_ARRAY } = machine.constants;
  let words = isLarge ? new Uint8Array() : gathered(machine, part, skipRows);
  describe(machine, isLarge ? [reference, part.current] : [reference]);

  return (block, own) => {
    const shape = shapeOf(block, skipRows);
    const frames = { current: cornerAt(part.current, block), window: cornerAt(reference, grown(block, range)) };
    const length = roundUp(block.width, LANES) * Math.ceil(block.height / (shape.skip_rows ? 2 : 1));
    const inputs = { words: words.subarray(0, length) };
    if (LEAN && !isLarge)
      machine.buffer('current_block').write(new Uint32Array(words.buffer, words.byteOffset, length / LANES));
    words = words.subarray(length);
    machine.charge('job', 1);
    const { result, items } = launch(kernel, inputs, { ...own, block: shape, frames });
    const [dx, dy] = [result('vector.x') - range, result('vector.y') - range];
    return { dx, dy, sad: result('sad'), points: items('visited').length };
  };
}
