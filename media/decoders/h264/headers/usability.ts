/** Video usability information (E.1.1): how frames are to be shown, and how far they are reordered. */
import { ratio } from '../../../containers/track.js';
import type { VideoFormat } from '../../common/codec.js';

import { faultOf, type GolombReader } from './golomb.js';

export interface Usability {
  display: Partial<Pick<VideoFormat, 'pixelAspect' | 'frameRate' | 'fullRange' | 'chromaSiting'>>;
  /** max_num_reorder_frames. */
  reorderedFrames?: number;
  /** max_dec_frame_buffering. */
  bufferedFrames?: number;
}

/** Table E-1, from aspect_ratio_idc 1. */
const ASPECT_WIDTHS = [1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2];
const ASPECT_HEIGHTS = [1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1];
const EXTENDED_SAR = 255;
const SITINGS = ['left', 'center', 'top-left'] as const;

/** Some encoders cut this short, so it gives what could be read. */
export function readUsability(reader: GolombReader): Usability {
  const usability: Usability = { display: {} };
  faultOf(() => {
    usability.display = readDisplay(reader);
    skipBufferModels(reader);
    if (!reader.flag()) return;
    reader.skip(1);
    for (let limit = 0; limit < 4; limit++) reader.unsigned('a bitstream restriction');
    const reorderedFrames = reader.unsigned('max_num_reorder_frames', 16);
    const bufferedFrames = reader.unsigned('max_dec_frame_buffering', 16);
    reader.expectInside();
    Object.assign(usability, { reorderedFrames, bufferedFrames });
  });
  return usability;
}

function readDisplay(reader: GolombReader): Usability['display'] {
  const aspect = reader.flag() ? reader.read(8) : 0;
  const pixelAspect =
    aspect === EXTENDED_SAR
      ? ratio(reader.read(16), reader.read(16))
      : ratio(ASPECT_WIDTHS[aspect - 1] ?? 0, ASPECT_HEIGHTS[aspect - 1] ?? 0);
  if (reader.flag()) reader.skip(1);
  let fullRange = false;
  if (reader.flag()) {
    fullRange = reader.read(4) % 2 === 1;
    if (reader.flag()) reader.skip(24);
  }
  let siting = 0;
  if (reader.flag()) {
    siting = reader.unsigned('chroma_sample_loc_type_top_field');
    reader.unsigned('chroma_sample_loc_type_bottom_field');
  }
  let frameRate;
  if (reader.flag()) {
    const unitsInTick = reader.readLong(32);
    frameRate = ratio(reader.readLong(32), 2 * unitsInTick);
    reader.skip(1);
  }
  reader.expectInside();
  return { pixelAspect, frameRate, chromaSiting: SITINGS[siting] ?? 'left', ...(fullRange && { fullRange }) };
}

function skipBufferModels(reader: GolombReader): void {
  let hasModel = false;
  for (let model = 0; model < 2; model++) {
    if (!reader.flag()) continue;
    hasModel = true;
    const schedules = 1 + reader.unsigned('cpb_cnt_minus1', 31);
    reader.skip(8);
    for (let schedule = 0; schedule < schedules; schedule++) {
      reader.unsigned('bit_rate_value_minus1');
      reader.unsigned('cpb_size_value_minus1');
      reader.skip(1);
    }
    reader.skip(20);
  }
  reader.skip(hasModel ? 2 : 1);
}
