/** The signals that a host gives, as streams to save or print. */
import { InputError, type IntType } from '../../contexts/index.js';
import { MEGABYTE } from '../../contexts/node/files.js';
import { ratio } from '../../media/containers/track.js';
import type { Y4mFormat } from '../../media/formats/index.js';
import type { Outputs } from '../../media/hosts/host.js';
import { isPicture, type Picture, type Samples } from '../../media/hosts/signals.js';
import type { Shape } from '../formats.js';
import { MAX_BINARY_BYTES } from '../readers/table.js';
import type { SignalFile } from '../signals.js';
import { integerType, listStream, PLAIN, type StreamData } from '../values.js';
import type { Emitted, FrameSink } from './execute.js';
import type { ByName, RunOptions } from './options.js';

export interface OutputSettings {
  /** The first picture input, whose format and white the outputs take. */
  readonly input?: SignalFile;
  readonly rateFactor: number;
  readonly fractions: ByName<number>;
  readonly sink?: FrameSink;
}

interface Gathered {
  readonly kept: StreamData[];
  keptBytes: number;
  frames: number;
  /** The last frame that the sink took, and the items of all such. */
  passed?: StreamData;
  passedItems: number;
}

const DEFAULT_RATE = { numerator: 25, denominator: 1 };

export class HostOutputs {
  private readonly outputs: ReadonlyMap<string, Gathered>;

  constructor(
    names: readonly string[],
    private readonly settings: OutputSettings,
    private readonly options: RunOptions,
  ) {
    this.outputs = new Map(names.map((name) => [name, { kept: [], keptBytes: 0, frames: 0, passedItems: 0 }]));
  }

  async add(frames: readonly Outputs[]): Promise<void> {
    for (const [name, signal] of frames.flatMap((frame) => Object.entries(frame))) {
      const output = this.outputs.get(name)!;
      const data = isPicture(signal) ? this.packPicture(name, signal) : this.packSamples(name, signal as Samples);
      if (isPicture(signal) && (await this.settings.sink?.(name, data, output.frames++))) {
        output.passed = data;
        output.passedItems += signal.pixels.length;
      } else if ((output.keptBytes += data.bytes.length) <= MAX_BINARY_BYTES) output.kept.push(data);
      else throw new InputError(`\`${name}\` passes ${MAX_BINARY_BYTES / MEGABYTE} MB; only a .y4m file may be longer`);
    }
  }

  finish(): Emitted[] {
    return [...this.outputs].map(([name, { kept, passed, passedItems }]) => {
      const { layout, shape } = kept[0] ?? passed ?? this.packSamples(name, { channels: [new Int16Array()] });
      const video = shape.video && { ...shape.video, chroma: kept.map((frame) => frame.shape.video!.chroma[0]) };
      const bytes = Buffer.concat(kept.map((frame) => frame.bytes));
      return { kernel: '', name, layout, bytes, shape: { ...shape, video }, passedItems };
    });
  }

  /** The luma is the stream. */
  private packPicture(name: string, picture: Picture): StreamData {
    const { width, height, maxValue, pixels, chroma = [] } = picture;
    const { input } = this.settings;
    const type: IntType = { bits: maxValue.toString(2).length, signed: false, range: { lo: 0n, hi: BigInt(maxValue) } };
    const layout = listStream(name, type, PLAIN);
    const format = this.formatOf(picture);
    const shape: Shape = {
      size: this.options.size ?? { width, height },
      white: input?.white === maxValue ? { level: maxValue, highest: type.range.hi } : undefined,
      saturates: true,
      isStill: !input?.video,
      video: format && { format, chroma: [chroma.map((plane) => new Uint8Array(plane.pixels))] },
    };
    return {
      layout,
      bytes: new Uint8Array((layout.bytes === 1 ? new Uint8Array(pixels) : new Uint16Array(pixels)).buffer),
      shape,
    };
  }

  private formatOf({ width, height, chroma: [cb] = [] }: Picture): Y4mFormat | undefined {
    const { input, rateFactor } = this.settings;
    if (!input?.video) return cb && { width, height, sampling: cb.width === width ? '444' : '420', fullRange: true };
    const { numerator, denominator } = input.video.frameRate ?? DEFAULT_RATE;
    return {
      ...input.video,
      width,
      height,
      ...(rateFactor !== 1 && { frameRate: ratio(numerator * rateFactor, denominator) }),
    };
  }

  /** An item has a sample of each channel. */
  private packSamples(name: string, { channels, columns, sampleRate }: Samples): StreamData {
    const [first] = channels;
    const isWide = channels.some((channel) => channel instanceof Int32Array);
    const type = isWide ? integerType(32, true) : integerType(16, !(first instanceof Uint16Array));
    const values = new (isWide ? Int32Array : Int16Array)(channels.length * first.length);
    channels.forEach((channel, column) =>
      channel.forEach((value, row) => (values[row * channels.length + column] = value)),
    );
    const names = columns ?? (channels.length === 1 ? PLAIN : channels.map((_, index) => `[${index}]`));
    return {
      layout: listStream(name, { ...type, fraction: this.settings.fractions[name] }, names),
      bytes: new Uint8Array(values.buffer),
      shape: { sampleRate: this.options.sampleRate ?? sampleRate, hasHeader: columns !== undefined },
    };
  }
}
