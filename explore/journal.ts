/** The points that are done so far, one a line, so that an interrupted sweep can resume. */
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { fileError } from '../contexts/node/files.js';
import type { Figures } from './figures.js';

export class Journal {
  readonly done = new Map<number, Figures>();

  /** Lines of another sweep, and a line that was cut short, are ignored. Without a path nothing is kept. */
  constructor(
    private readonly path: string | undefined,
    private readonly sweep: string,
  ) {
    if (!this.path || !existsSync(this.path)) return;
    for (const line of readFileSync(this.path, 'utf8').split('\n')) {
      const [, id, number, figures] = /^(\w+) (\d+) (\{.*\}) end$/.exec(line) ?? [];
      if (id === sweep) this.done.set(Number(number), JSON.parse(figures) as Figures);
    }
  }

  add(number: number, figures: Figures): void {
    this.done.set(number, figures);
    if (!this.path) return;
    try {
      appendFileSync(this.path, `\n${this.sweep} ${number} ${JSON.stringify(figures)} end`);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
