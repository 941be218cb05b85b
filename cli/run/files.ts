/** The files of `--out` and `--dump`. A host's video is written as it is made, and all else at the end. */
import { formatOf } from '../../data/formats.js';
import { formatDataFile, namedOutput, type Execution, type FrameSink } from '../../data/index.js';
import { MEMORY_STREAM } from '../../data/run/job.js';
import type { Content, Output } from '../output.js';
import { runOptionsOf, type RunFlags } from './flags.js';

const NEWLINE = 0x0a;

export class RunFiles {
  private readonly streamed = new Set<number>();

  /** `outputs` are in the order of the flags, with those of `--out` first. */
  constructor(
    private readonly outputs: readonly Output[],
    private readonly flags: RunFlags,
  ) {}

  /** Of a video that is not saved, the text report shows only the first frame. */
  readonly takeFrame: FrameSink = async (name, picture, frame) => {
    const files = [...(this.flags.out ?? []).entries()].filter(([, [output]]) => output === name);
    const videos = files.filter(([, [, path]]) => formatOf(path) === 'y4m');
    if (files.length === 0) return frame > 0 && !this.flags.json;
    if (videos.length < files.length || this.flags.size) return false;
    for (const [index, [, path]] of videos) {
      const whole = await formatDataFile(path, picture, runOptionsOf(this.flags));
      await this.outputs[index].write(frame === 0 ? whole : whole.subarray(whole.indexOf(NEWLINE) + 1));
      this.streamed.add(index);
    }
    return true;
  };

  /** What is left to write to each file. */
  async format(execution: Execution): Promise<Content[]> {
    const { machine, shape } = execution;
    const { out = [], dump = [] } = this.flags;
    const options = runOptionsOf(this.flags);
    const contents: Content[] = [];
    for (const [index, [name, path]] of out.entries()) {
      contents.push(this.streamed.has(index) ? '' : await formatDataFile(path, namedOutput(execution, name), options));
    }
    for (const { address, length, path } of dump) {
      const bytes = machine.memory.slice(address, address + length);
      contents.push(await formatDataFile(path, { layout: MEMORY_STREAM, bytes, shape }, options));
    }
    return contents;
  }
}
