/** The host's side of probe.ara: lays out a block and its window, launches a kernel, and reads its answer. */
import type { Item, Machine } from '../../contexts/index.js';
import { type Block, clamp, type Luma, type Match, pixelAt, type Vector } from './picture.js';
import type { FramePair, SearchSettings } from './search.js';

const LANES = 4;
const WINDOW_STRIDE = 256;
const LARGE_BLOCK_ADDRESS = 1 << 16;
const LARGEST_HELD_BLOCK = 32;
const MOST_ROWS_UNSKIPPED = 8;

type ProbeSettings = Pick<SearchSettings, 'range' | 'skipRows'>;
type Point = { readonly x: number; readonly y: number };

export function probeDefines({ block }: SearchSettings): Record<string, number> {
  return block > LARGEST_HELD_BLOCK ? { LARGE_BLOCKS: 1 } : {};
}

/** The window starts `range` pixels above the block and to its left. */
export function pointOf({ dx, dy }: Vector, range: number): Point {
  return { x: dx + range, y: dy + range };
}

/** Puts a block and its window where the kernel reads them, and gives the block's `shape`. */
function loadBlock(machine: Machine, block: Block, frames: FramePair, { range, skipRows }: ProbeSettings): Item {
  const { x, y, width, height } = block;
  const window = { x: x - range, y: y - range, width: width + 2 * range, height: height + 2 * range };
  const skips = skipRows && height > MOST_ROWS_UNSKIPPED;
  const page = machine.memory.subarray(LARGE_BLOCK_ADDRESS);
  copyArea(machine, frames.reference, window, machine.memory);
  copyArea(machine, frames.current, block, page);

  const held = machine.buffers.find(({ declaration }) => declaration.name === 'current_block');
  held?.write(wordsOf(page, block, skips ? 2 : 1));
  return { width, height, skip_rows: skips };
}

/** An area may reach beyond the picture. The host pays for copying each row, and for padding it to either side. */
function copyArea(machine: Machine, picture: Luma, area: Block, target: Uint8Array): void {
  const inside = clamp(area.x + area.width, 0, picture.width) - clamp(area.x, 0, picture.width);
  for (let y = 0; y < area.height; y++) {
    for (let x = 0; x < area.width; x++) target[y * WINDOW_STRIDE + x] = pixelAt(picture, area.x + x, area.y + y);
    machine.charge('copy', inside);
    machine.charge('process', area.width - inside);
  }
}

function wordsOf(page: Uint8Array, { width, height }: Block, rowStride: number): number[] {
  const view = new DataView(page.buffer, page.byteOffset);
  const words: number[] = [];
  for (let y = 0; y < height; y += rowStride) {
    for (let x = 0; x < width; x += LANES) words.push(view.getUint32(y * WINDOW_STRIDE + x, true));
  }
  return words;
}

/** The SAD of a block of up to 64 × 64 pixels at one vector within `range`, on a machine of `builtin:block-sad`. */
export function blockSad(
  machine: Machine,
  block: Block,
  frames: FramePair,
  vector: Vector,
  settings: ProbeSettings,
): number {
  const params = { block: loadBlock(machine, block, frames, settings), at: pointOf(vector, settings.range) };
  return Number(machine.kernels[0].launch({ params }).results.sad);
}

/** Runs the machine's kernel, which walks from point to point and lists those that it has `visited`. */
export function walk(
  machine: Machine,
  block: Block,
  frames: FramePair,
  settings: ProbeSettings,
  params: Readonly<Record<string, Item>>,
): Match {
  const shape = loadBlock(machine, block, frames, settings);
  const { results, outputs } = machine.kernels[0].launch({ params: { ...params, block: shape } });
  const [dx, dy] = [Number(results['vector.x']) - settings.range, Number(results['vector.y']) - settings.range];
  return { dx, dy, sad: Number(results.sad), points: outputs.visited.length };
}
