import type { RunReport } from '../contexts/index.js';
import type { DecodeOptions, Frame } from '../media/decoders/common/index.js';
import { FrameRecorder } from './frame-recorder.js';
import { renderPage } from './page/render-page.js';
import { RunRecorder } from './run-recorder.js';

/** The page of one decode: pass `options` to `decodeVideo`, `add` each frame, then `render`. */
export class DecodePage {
  private readonly recorder = new RunRecorder();
  private readonly frames = new FrameRecorder();
  readonly options = { ...this.recorder.hooks, macroblockCycles: true } satisfies DecodeOptions;

  add(frame: Frame): void {
    this.frames.add(frame);
  }

  render(report: RunReport): Promise<string> {
    const { recorder, frames } = this;
    if (!recorder.image) throw new Error("the decode was not given this page's options");
    return renderPage(recorder.image, { run: { report, recorder }, frames });
  }
}
