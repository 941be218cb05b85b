/** Decodes a video file or stream on the array. */
import { type CompileOptions, InputError, type MachineOptions, type RunReport } from '../../../contexts/index.js';
import { type ByteSource, demux, openFile, type VideoTrack } from '../../containers/index.js';
import type { Codec, CodecHost, CodecName, Step, VideoFormat } from './codec.js';
import { openCrew } from './crew/open.js';
import { VideoError } from './errors.js';
import type { Frame } from './frame.js';
import { type FrameOptions, Player } from './player.js';

export interface DecodeOptions extends CompileOptions, MachineOptions, FrameOptions {
  /** Stops after this many frames. */
  readonly frames?: number;
  /** Threads, from 1 (the default) to 16. Pictures and cycles are the same for any number. */
  readonly jobs?: number;
  /** Receives one sentence for each fault that decoding works around, up to 20. */
  readonly onWarning?: (message: string) => void;
}

export interface DecodeReport extends RunReport {
  readonly codec: CodecName;
  /** Of the first frame. */
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  /** Every macroblock of every picture, skipped ones too. */
  readonly macroblocks: number;
  readonly cyclesPerMacroblock: number;
  /** Frames a second on the array, at `clockMHz`. */
  readonly fps: number;
  readonly concealedMacroblocks: number;
  /** At most `jobs`: a short stream may end before a thread has started. */
  readonly threads: number;
}

/** The frames in display order, to be read once. Damage is concealed, and reported to `onWarning`. */
export interface VideoDecoding extends AsyncIterable<Frame> {
  /** The work so far. There is none before the first frame. */
  report(): DecodeReport;
}

const MAX_JOBS = 16;
const MAX_WARNINGS = 20;

const CODECS: Readonly<Record<VideoTrack['codec'], () => Promise<Codec>>> = {
  mpeg2: async () => (await import('../mpeg2/decoder.js')).decodeMpeg2,
  h263: async () => (await import('../h263/decoder.js')).decodeH263,
  mpeg4: async () => (await import('../mpeg4/decoder.js')).decodeMpeg4,
};

/** `source` is a file's path or its bytes. The container and the codec are found from the content. */
export function decodeVideo(source: string | ByteSource, options: DecodeOptions = {}): VideoDecoding {
  checkCount('frames', options.frames, Number.MAX_SAFE_INTEGER);
  checkCount('jobs', options.jobs, MAX_JOBS);
  return new Decoding(source, options);
}

class Decoding implements VideoDecoding, CodecHost {
  private opened?: { readonly codec: CodecName; readonly player: Player };
  private format?: VideoFormat;
  private frames = 0;
  private warnings = 0;

  constructor(
    private readonly source: string | ByteSource,
    private readonly options: DecodeOptions,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Frame> {
    const file = typeof this.source === 'string' ? await openFile(this.source) : { source: this.source };
    try {
      const track = await demux(file.source, this.warn);
      const codec = await CODECS[track.codec]();
      for await (const frame of this.play(codec(track.chunks, this))) {
        const {
          nominalRate,
          frameRate = track.frameRate ?? nominalRate,
          pixelAspect = track.pixelAspect,
        } = frame.format;
        const format = { ...frame.format, frameRate, pixelAspect };
        this.format ??= format;
        this.frames++;
        yield { ...frame, format };
      }
      if (this.frames === 0) throw new VideoError('the stream has no picture that can be decoded');
    } finally {
      await this.opened?.player.crew.close();
      if ('close' in file) await file.close();
    }
  }

  readonly open: CodecHost['open'] = async (codec) => {
    const crew = await openCrew(`builtin:${codec}`, this.options.jobs ?? 1, this.options);
    this.opened = { codec, player: new Player(crew, this.options) };
    return crew.machine;
  };

  readonly warn = (message: string): void => {
    if (this.warnings < MAX_WARNINGS) this.options.onWarning?.(message);
    if (this.warnings++ === MAX_WARNINGS) this.options.onWarning?.('further warnings are left out');
  };

  report(): DecodeReport {
    if (!this.opened || !this.format) throw new InputError('there is no report before the first frame');
    const { codec, player } = this.opened;
    const { width, height } = this.format;
    const { macroblocks, concealedMacroblocks } = player;
    const run = player.crew.report();
    const cyclesPerMacroblock = macroblocks === 0 ? 0 : run.cycles / macroblocks;
    const cyclesPerFrame = cyclesPerMacroblock * Math.ceil(width / 16) * Math.ceil(height / 16);
    const fps = cyclesPerFrame === 0 ? 0 : (1e6 * run.clockMHz) / cyclesPerFrame;
    const clip = { codec, width, height, frames: this.frames, macroblocks };
    return { ...run, ...clip, cyclesPerMacroblock, fps, concealedMacroblocks, threads: player.crew.threads };
  }

  /** Frames that come before a refusal are still given. */
  private async *play(steps: AsyncIterable<Step>): AsyncGenerator<Frame> {
    let refusal: VideoError | undefined;
    let wanted = this.options.frames ?? Infinity;
    try {
      for await (const step of steps) {
        if (this.opened) yield* this.opened.player.play(step);
        if (step.kind === 'show' && --wanted === 0) break;
      }
    } catch (error) {
      if (!(error instanceof VideoError)) throw error;
      refusal = error;
    }
    if (this.opened) yield* this.opened.player.finish();
    if (refusal) throw refusal;
  }
}

function checkCount(name: string, count: number | undefined, most: number): void {
  if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= most)) return;
  const range = most === Number.MAX_SAFE_INTEGER ? 'of at least 1' : `from 1 to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${count}`);
}
