/** The main thread's end of a worker. */
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Assignment, Reply } from './board.js';
import type { WorkerSetup } from './worker.js';

/** By default a thread reserves 512 MB of addresses for code, and a few of them would pass a cluster's `ulimit -v`. */
const RESOURCE_LIMITS = { codeRangeSizeMb: 64 };

export class WorkerThread {
  /** What stopped it, once the event loop has turned. */
  fault?: Error;
  private readonly worker?: Worker;
  private readonly port: MessagePort;
  private isClosed = false;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    try {
      this.worker = new Worker(new URL('./worker.js', import.meta.url), {
        workerData: port2,
        transferList: [port2],
        resourceLimits: RESOURCE_LIMITS,
      });
      this.worker.on('error', (error) => (this.fault = error));
      this.worker.on('exit', (code) => {
        if (!this.isClosed) this.fault ??= new Error(`it exited with code ${code}`);
      });
    } catch (error) {
      this.fault = error as Error;
    }
  }

  setUp(setup: WorkerSetup): void {
    this.worker?.postMessage(setup);
  }

  assign(assignment: Assignment): void {
    if (!this.fault) this.port.postMessage(assignment);
  }

  nextReply(): Reply | undefined {
    return receiveMessageOnPort(this.port)?.message as Reply | undefined;
  }

  async close(): Promise<void> {
    await setImmediate();
    this.isClosed = true;
    await this.worker?.terminate();
    this.port.close();
  }
}
