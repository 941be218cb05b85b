/** Runs layout tasks, on worker threads where that helps, and remembers each result by its netlist. */
import type { Layout } from '../../mapper/layout/index.js';
import type { Netlist } from '../../mapper/netlist.js';
import { platform, type Store, type Workers } from '../platform/index.js';
import { runLayoutTask, type LayoutOutcome, type LayoutTask } from './layout-task.js';

export const LAYOUT_MODULE = 'contexts/compiler/layout-task';

/** Source positions are left out, so that editing one kernel does not disturb those below it. */
export function layoutKey(task: unknown): string {
  return JSON.stringify(task, (key, value: unknown) => (key === 'span' ? undefined : value));
}

export class LayoutPool {
  private workers?: Promise<Workers<LayoutTask, LayoutOutcome>>;

  constructor(
    private readonly cache: Store,
    private readonly threads: number,
  ) {}

  async run(task: LayoutTask): Promise<LayoutOutcome> {
    const key = layoutKey(task);
    const cached = this.cache.read(key);
    let text = cached && new TextDecoder().decode(cached);
    if (text === undefined) {
      const outcome = await this.compute(task);
      if ('refusal' in outcome) return outcome;
      this.cache.write(key, (text = JSON.stringify(outcome.layout)));
    }
    return { layout: withSpansOf(task.netlist, JSON.parse(text) as Layout) };
  }

  async close(): Promise<void> {
    await (await this.workers)?.close();
  }

  private async compute(task: LayoutTask): Promise<LayoutOutcome> {
    const threads = Math.min(this.threads, platform.threads());
    if (threads <= 1) return runLayoutTask(task);
    this.workers ??= platform.startWorkers(LAYOUT_MODULE, 'runLayoutTask', threads);
    return (await this.workers).run(task);
  }
}

function withSpansOf({ cells, nets }: Netlist, layout: Layout): Layout {
  const criticalPath = layout.criticalPath.map((step) => {
    const origin = step.cell !== undefined ? cells[step.cell] : step.net !== undefined ? nets[step.net] : undefined;
    return { ...step, span: origin?.span };
  });
  return { ...layout, criticalPath };
}
