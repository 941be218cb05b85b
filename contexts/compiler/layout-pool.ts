/** Runs layout tasks, on worker threads where that helps, and remembers each result by its netlist. */
import type { Piscina } from 'piscina';
import type { Layout } from '../../mapper/layout/index.js';
import type { Netlist } from '../../mapper/netlist.js';
import { readCache, writeCache, type CacheFolders } from '../image/cache.js';
import { CODE_EXTENSION, codeDigest, sha256 } from '../image/digest.js';
import { runLayoutTask, type LayoutOutcome, type LayoutTask } from './layout-task.js';

/** Source positions are left out, so that editing one kernel does not disturb those below it. */
export function layoutKey(task: unknown): string {
  const text = JSON.stringify(task, (key, value: unknown) => (key === 'span' ? undefined : value));
  return sha256(codeDigest('contexts/compiler/layout-task') + text);
}

export class LayoutPool {
  private workers?: Promise<Piscina<LayoutTask, LayoutOutcome>>;

  constructor(
    private readonly cache: CacheFolders,
    private readonly threads: number,
  ) {}

  async run(task: LayoutTask): Promise<LayoutOutcome> {
    const key = layoutKey(task);
    let text = readCache(this.cache, key)?.toString();
    if (text === undefined) {
      const outcome = await this.compute(task);
      if ('refusal' in outcome) return outcome;
      writeCache(this.cache, key, (text = JSON.stringify(outcome.layout)));
    }
    return { layout: withSpansOf(task.netlist, JSON.parse(text) as Layout) };
  }

  async close(): Promise<void> {
    await (await this.workers)?.destroy();
  }

  /** Workers cannot load TypeScript, so a run from the sources stays on one thread. */
  private async compute(task: LayoutTask): Promise<LayoutOutcome> {
    if (this.threads <= 1 || CODE_EXTENSION !== '.js') return runLayoutTask(task);
    this.workers ??= import('piscina').then(({ Piscina }) => {
      const filename = new URL('./layout-task.js', import.meta.url).href;
      return new Piscina({ filename, name: 'runLayoutTask', minThreads: this.threads, maxThreads: this.threads });
    });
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
