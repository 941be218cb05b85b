/** Writes decoded frames as a Y4M file, which has one size and one rate. */
import { valueOf } from '../../containers/track.js';
import { y4mFrame, y4mHeader } from '../../formats/y4m.js';
import type { VideoFormat } from './codec.js';
import { fitFrame, type TimedFrame } from './frame.js';
import type { Pace } from './pace.js';

export interface Y4mOutput {
  write(...pieces: Uint8Array[]): Promise<void>;
  /** Puts `content` in place of the first `length` bytes, and says whether it could. */
  replaceStart?(length: number, content: Uint8Array): Promise<boolean>;
}

export interface Y4mWriterOptions {
  /** Writes each frame until the next is due. The frames must then not reuse their planes. */
  readonly repeatFrames?: boolean;
  readonly onWarning?: (message: string) => void;
}

const FRAME_LINE = y4mFrame([]);
/** A longer pause is more likely damage than something to fill a disk with. */
const LONGEST_REPEAT_SECONDS = 600;

function sizeOf({ width, height }: Pick<VideoFormat, 'width' | 'height'>): string {
  return `${width} × ${height}`;
}

export class Y4mWriter {
  /** That of the header, which the first frame sets. */
  private format?: VideoFormat;
  private written = 0;
  private hasResized = false;
  /** The planes last written, to repeat. */
  private latest: readonly Uint8Array[] = [];
  /** Periods that long pauses have lost. */
  private dropped = 0;

  private readonly repeats: boolean;
  private readonly warn: (message: string) => void;

  constructor(
    private readonly output: Y4mOutput,
    { repeatFrames = false, onWarning = () => {} }: Y4mWriterOptions = {},
  ) {
    this.repeats = repeatFrames;
    this.warn = onWarning;
  }

  async add(frame: TimedFrame): Promise<void> {
    if (!this.format) {
      this.format = this.repeats ? { ...frame.format, frameRate: frame.format.nominalRate } : frame.format;
      await this.output.write(y4mHeader(this.format));
    }
    if (!this.hasResized && sizeOf(frame.format) !== sizeOf(this.format)) {
      this.warn(
        `the size changes to ${sizeOf(frame.format)}; such frames are cropped or padded to ${sizeOf(this.format)}`,
      );
      this.hasResized = true;
    }
    if (this.repeats) await this.repeatUntil(frame.time);
    this.latest = fitFrame(frame, this.format);
    await this.writeLatest();
  }

  /** The header has the rate of the clip's start. A file can still be given that of the whole. */
  async finish({ seconds, frameRate, isSteady }: Pace): Promise<void> {
    const { format, output, repeats } = this;
    if (repeats) await this.repeatUntil(seconds);
    const [stated, wanted] = [format!, { ...format!, frameRate }].map(y4mHeader);
    const isRight = Buffer.compare(stated, wanted) === 0;
    if (repeats || !(isRight || (await output.replaceStart?.(stated.length, wanted)))) this.checkLength(seconds);
    if (!repeats && !isSteady) {
      this.warn(
        'no one rate fits the times of these frames, so some come early or late; --repeat-frames keeps their times',
      );
    }
  }

  private get rate(): number {
    return valueOf(this.format!.frameRate!);
  }

  private checkLength(seconds: number): void {
    const length = this.written / this.rate;
    if (Math.abs(length - seconds) <= 1 / this.rate) return;
    const help = this.repeats ? '' : '; write a file and not a pipe, or give --repeat-frames';
    this.warn(`the output lasts ${length.toFixed(2)} s, but its source ${seconds.toFixed(2)} s${help}`);
  }

  private async repeatUntil(time: number): Promise<void> {
    const due = Math.round(time * this.rate) - this.dropped - this.written;
    const count = Math.min(due, Math.round(LONGEST_REPEAT_SECONDS * this.rate));
    this.dropped += due - count;
    for (let repeat = 0; repeat < count; repeat++) await this.writeLatest();
  }

  private async writeLatest(): Promise<void> {
    await this.output.write(FRAME_LINE, ...this.latest);
    this.written++;
  }
}
