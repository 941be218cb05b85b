/** Which frame each picture goes into, which frames it predicts from, and when each frame is shown. */
import type { Show } from '../common/codec.js';
import { GREY_FRAME, placesOf } from '../common/frame-store.js';
import { BOTTOM_FIELD, type Structure, TOP_FIELD, WHOLE_FRAME } from '../common/macroblock.js';
import type { References } from './motion-vectors.js';
import type { Picture } from './picture.js';
import type { Sequence } from './sequence.js';

/** The frame that is being decoded. */
export interface OpenFrame {
  /** In the frame store. */
  readonly number: number;
  readonly show: Show;
  /** The field that is still to come, after the first of two field pictures. */
  readonly missingField?: Structure;
}

export class FrameOrder {
  /** The last two I or P frames that are complete. */
  private older = GREY_FRAME;
  private newer = GREY_FRAME;
  /** Shows `newer`, once the B frames that come before it have been shown. */
  private held?: Show;

  /** Whether a B picture has both of its references. */
  get hasTwoReferences(): boolean {
    return this.older !== GREY_FRAME;
  }

  /** The frame that is nearest to any new one. */
  get latest(): number {
    return this.newer;
  }

  /** Begins a frame with its first picture. */
  open(picture: Picture, sequence: Sequence, extras: Pick<Show, 'stamp' | 'macroblockCycles'>): OpenFrame {
    const frame = [0, 1, 2].filter((free) => free !== this.older && free !== this.newer)[0];
    const { store, frameRate, pixelAspect } = sequence;
    const topFirst = picture.structure === WHOLE_FRAME ? picture.topFieldFirst : picture.structure === TOP_FIELD;
    const progressive = sequence.progressive || picture.progressiveFrame;
    const format = {
      width: store.width,
      height: store.height,
      frameRate,
      pixelAspect,
      fieldOrder: progressive ? 'progressive' : topFirst ? 'top-first' : 'bottom-first',
      chromaSiting: sequence.codec === 'mpeg1' ? 'center' : 'left',
    } as const;
    const missingField = picture.structure === WHOLE_FRAME ? undefined : topFirst ? BOTTOM_FIELD : TOP_FIELD;
    const timing = { ...extras, periods: periodsOf(picture, sequence) };
    const show = { kind: 'show', places: placesOf(store, frame), type: picture.type, format, ...timing } as const;
    return { number: frame, show, missingField };
  }

  /** A P frame's second field predicts from its first, and from the last frame's field of the same parity. */
  references(picture: Picture, { number, missingField }: OpenFrame): References {
    const past = picture.type === 'B' ? this.older : this.newer;
    const forward = [past, past, past];
    if (picture.type !== 'B' && picture.structure === missingField) forward[1 - missingField] = number;
    return [forward, [this.newer, this.newer, this.newer]];
  }

  /** Ends a frame, and gives what can now be shown. */
  close({ number, show }: OpenFrame): Show[] {
    if (show.type === 'B') return [show];
    const shown = this.flush();
    [this.older, this.newer, this.held] = [this.newer, number, show];
    return shown;
  }

  /** Gives the frame that is held back, if there is one. */
  flush(): Show[] {
    const shown = this.held ? [this.held] : [];
    this.held = undefined;
    return shown;
  }
}

/** An interlaced sequence repeats a field. A progressive one shows the frame twice, or three times. */
function periodsOf({ repeatFirstField, topFieldFirst, structure }: Picture, { progressive }: Sequence): number {
  if (!repeatFirstField || structure !== WHOLE_FRAME) return 1;
  return !progressive ? 1.5 : topFieldFirst ? 3 : 2;
}
