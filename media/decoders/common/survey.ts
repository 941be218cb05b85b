/** A first look at a stream's headers, so that its first frame can carry the rate of the clip. */
import type { VideoTrack } from '../../containers/track.js';
import type { Codec, CodecHost } from './codec.js';
import { VideoError } from './errors.js';
import type { Pace } from './pace.js';
import { Timeline } from './timeline.js';

const SURVEYED_BYTES = 2 << 20;

/** The pace of the stream's start, or of its first `frames`. Faults are left for the decode to report. */
export async function survey(
  track: VideoTrack,
  codec: Codec,
  open: CodecHost['open'],
  frames: number,
): Promise<Pace | undefined> {
  if (!codec.surveys) return undefined;
  const { bytes, isWhole } = await track.lookAhead(SURVEYED_BYTES);
  const timeline = new Timeline(track.stamps.fork(), track.frameRate);
  const claimStamp = timeline.claimStamp.bind(timeline);
  const host: CodecHost = { headersOnly: true, open, claimStamp, cycleMap: () => undefined, warn: () => {} };
  let isCut = false;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield bytes;
    isCut = !isWhole;
  }
  let shown = 0;
  try {
    for await (const step of codec.frontEnd(chunks(), host)) {
      // What a codec gives up at a cut may lack the frames that come between.
      if (isCut) break;
      if ((step.kind === 'show' || step.kind === 'hold') && timeline.take(step) !== undefined) shown++;
      if (shown === frames) break;
    }
    if (isWhole && shown < frames) timeline.finish();
  } catch (error) {
    if (!(error instanceof VideoError)) throw error;
  }
  return shown > 0 ? timeline.pace : undefined;
}
