import { fork, type ChildProcess } from 'node:child_process';
import { CODE_EXTENSION } from '../contexts/node/package.js';
import { wholeFile } from '../frontend/index.js';
import type { Findings, Job } from './jobs.js';

interface Request {
  readonly job: Job;
  readonly answer: (findings: Findings | undefined) => void;
}

/** Runs jobs one at a time in another process, so that the server goes on answering. */
export class JobRunner {
  private child?: ChildProcess;
  private running?: Request;
  /** The latest for each file. */
  private readonly waiting = new Map<string, Request>();

  /** Gives undefined if the job is cancelled, or a later one for its file takes its place. */
  run(job: Job): Promise<Findings | undefined> {
    return new Promise((answer) => {
      this.waiting.get(job.name)?.answer(undefined);
      this.waiting.set(job.name, { job, answer });
      this.startNext();
    });
  }

  /** Drops a file's jobs, and ends the process if it is at one of them. */
  cancel(name: string): void {
    this.waiting.get(name)?.answer(undefined);
    this.waiting.delete(name);
    if (this.running?.job.name !== name) return;
    this.close();
    this.finish(undefined);
  }

  close(): void {
    this.child
      ?.removeAllListeners()
      .on('error', () => {})
      .kill();
    this.child = undefined;
  }

  private startNext(): void {
    const [next] = this.waiting.values();
    if (this.running || !next) return;
    this.waiting.delete(next.job.name);
    this.running = next;
    (this.child ??= this.start()).send(next.job);
  }

  private start(): ChildProcess {
    const module = new URL(`job-process${CODE_EXTENSION}`, import.meta.url);
    // Standard output carries the protocol, so the child has none.
    const child = fork(module, { serialization: 'advanced', stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
    const stopped = (): void => {
      this.close();
      this.finish({
        errors: [{ span: wholeFile(this.running?.job.name ?? ''), message: 'the compiler stopped unexpectedly' }],
      });
    };
    return child
      .on('message', (findings: Findings) => this.finish(findings))
      .on('error', stopped)
      .on('exit', stopped);
  }

  private finish(findings: Findings | undefined): void {
    this.running?.answer(findings);
    this.running = undefined;
    this.startNext();
  }
}
