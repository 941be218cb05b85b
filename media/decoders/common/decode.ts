/** Decodes a video file or stream on the array. */
import { type CompileOptions, InputError, type MachineOptions, type RunReport } from '../../../contexts/index.js';
import { type ByteSource, demux, openFile, type VideoTrack } from '../../containers/index.js';
import type { CodecHost, CodecName, Show, Step, VideoFormat } from './codec.js';
import { CODECS } from './codecs.js';
import { withConversion } from './conversion.js';
import { openCrew } from './crew/open.js';
import { VideoError } from './errors.js';
import type { TimedFrame } from './frame.js';
import type { Pace } from './pace.js';
import { type FrameOptions, Player } from './player.js';
import { survey } from './survey.js';
import { Timeline } from './timeline.js';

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
  /** The same, for the picture where it is highest. */
  readonly worstPictureCyclesPerMacroblock: number;
  /** The most bytes of tokens that one thread holds at a time, between the contexts that make and use them. */
  readonly waitingTokenBytes: number;
  /** Frames a second on the array, at `clockMHz`. */
  readonly fps: number;
  readonly concealedMacroblocks: number;
  /** At most `jobs`: a short stream may end before a thread has started. */
  readonly threads: number;
}

/** The frames in display order, to be read once. Damage is concealed, and reported to `onWarning`. */
export interface VideoDecoding extends AsyncIterable<TimedFrame> {
  /** The work so far. There is none before the first frame. */
  report(): DecodeReport;
  /** The length and rate of the clip, once it has all been read. A frame's format has only the rate of the start. */
  pace(): Pace;
}

const MAX_JOBS = 16;
const MAX_WARNINGS = 20;
const PAUSE_MS = 200;

/** `source` is a file's path or its bytes. The container and the codec are found from the content. */
export function decodeVideo(source: string | ByteSource, options: DecodeOptions = {}): VideoDecoding {
  checkCount('frames', options.frames, Number.MAX_SAFE_INTEGER);
  checkCount('jobs', options.jobs, MAX_JOBS);
  return new Decoding(source, options);
}

class Decoding implements VideoDecoding {
  private opened?: { readonly codec: CodecName; readonly player: Player };
  private timeline?: Timeline;
  private format?: VideoFormat;
  private frames = 0;
  private warnings = 0;

  constructor(
    private readonly source: string | ByteSource,
    private readonly options: DecodeOptions,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<TimedFrame> {
    const { source } = this;
    const file = typeof source === 'string' ? await openFile(source) : { source };
    let track: VideoTrack | undefined;
    try {
      track = await demux(file.source, this.warn);
      for await (const frame of this.framesOf(track)) {
        this.format ??= frame.format;
        this.frames++;
        yield frame;
      }
      if (this.frames === 0) throw new VideoError('the stream has no picture that can be decoded');
    } catch (error) {
      throw withConversion(error, typeof source === 'string' ? source : undefined);
    } finally {
      await this.opened?.player.crew.close();
      await track?.close();
      if ('close' in file) await file.close();
    }
  }

  report(): DecodeReport {
    if (!this.opened || !this.format) throw new InputError('there is no report before the first frame');
    const { codec, player } = this.opened;
    const { width, height } = this.format;
    const { counts, crew } = player;
    const run = crew.report();
    const cyclesPerMacroblock = counts.macroblocks === 0 ? 0 : run.cycles / counts.macroblocks;
    const cyclesPerFrame = cyclesPerMacroblock * Math.ceil(width / 16) * Math.ceil(height / 16);
    const fps = cyclesPerFrame === 0 ? 0 : (1e6 * run.clockMHz) / cyclesPerFrame;
    const clip = { codec, width, height, frames: this.frames };
    return { ...run, ...clip, ...counts, cyclesPerMacroblock, fps, threads: crew.threads };
  }

  pace(): Pace {
    if (!this.timeline || !this.format) throw new InputError('there is no pace before the first frame');
    return this.timeline.pace;
  }

  private readonly warn = (message: string): void => {
    if (this.warnings < MAX_WARNINGS) this.options.onWarning?.(message);
    if (this.warnings++ === MAX_WARNINGS) this.options.onWarning?.('further warnings are left out');
  };

  private hostFor(track: VideoTrack, timeline: Timeline): CodecHost {
    const { options, warn } = this;
    return {
      headersOnly: false,
      open: async (codec) => {
        if (!this.opened) {
          const crew = await openCrew({ program: `builtin:${codec}`, family: track.codec, warn }, options);
          this.opened = { codec, player: new Player(crew, options) };
        }
        return this.opened.player.crew.machine;
      },
      claimStamp: (position) => timeline.claimStamp(position),
      cycleMap: (macroblocks) =>
        options.macroblockCycles ? new Float32Array(new SharedArrayBuffer(4 * macroblocks)) : undefined,
      warn,
    };
  }

  /** Frames that come before a refusal are still given. */
  private async *framesOf(track: VideoTrack): AsyncGenerator<TimedFrame> {
    const codec = await CODECS[track.codec]();
    const timeline = (this.timeline = new Timeline(track.stamps, track.frameRate));
    const host = this.hostFor(track, timeline);
    let wanted = this.options.frames ?? Infinity;
    let pace = await survey(track, codec, host.open, wanted);
    let refusal: VideoError | undefined;
    warnOfTurn(track, this.warn);
    try {
      for await (const step of this.withPauses(codec.frontEnd(track.chunks, host))) {
        const { player } = this.opened!;
        if (!step) yield* player.finish();
        else if (step.kind === 'work' || step.kind === 'picture') yield* player.play(step);
        else {
          const time = timeline.take(step);
          if (time === undefined || step.kind === 'hold') continue;
          yield* player.play({ ...step, time, format: formatOf(step, track, (pace ??= timeline.pace)) });
          if (--wanted === 0) break;
        }
      }
      if (wanted > 0) timeline.finish();
    } catch (error) {
      if (!(error instanceof VideoError)) throw error;
      refusal = error;
    }
    if (this.opened) yield* this.opened.player.finish();
    if (refusal) throw refusal;
  }

  /** Gives `undefined` where the input pauses while other threads hold frames. */
  private async *withPauses(steps: AsyncGenerator<Step>): AsyncGenerator<Step | undefined> {
    for (;;) {
      const next = steps.next();
      if (this.opened?.player.crew.isBusy && (await outlasts(next, PAUSE_MS))) yield undefined;
      const { done, value } = await next;
      if (done) return;
      yield value;
    }
  }
}

async function outlasts(promise: Promise<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<true>((done) => (timer = setTimeout(() => done(true), milliseconds)));
  const isLate = await Promise.race([late, Promise.allSettled([promise]).then(() => false)]);
  clearTimeout(timer);
  return isLate;
}

/** The container's word counts for more than the stream's. */
function formatOf({ format }: Show, { pixelAspect, rotation, mirrored }: VideoTrack, pace: Pace): VideoFormat {
  const rates = { frameRate: pace.frameRate, nominalRate: pace.repeatRate };
  return { ...format, ...rates, pixelAspect: pixelAspect ?? format.pixelAspect, rotation, mirrored };
}

function warnOfTurn({ rotation, mirrored }: VideoTrack, warn: CodecHost['warn']): void {
  const changes = [mirrored && 'mirrored', rotation && `rotated by ${rotation}° clockwise`].filter(Boolean);
  if (changes.length > 0) warn(`the file asks for its frames to be ${changes.join(' and ')}; they are given as coded`);
}

function checkCount(name: string, count: number | undefined, most: number): void {
  if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= most)) return;
  const range = most === Number.MAX_SAFE_INTEGER ? 'of at least 1' : `from 1 to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${count}`);
}
