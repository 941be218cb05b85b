/** A worker thread of `--jobs`. Its first message is its setup, and the rest are assignments. */
import { once } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { type CompileOptions, type Image, type MachineOptions, openMachine } from '../../../../contexts/index.js';
import { type CodecFamily, CODECS } from '../codecs.js';
import { type Assignment, Board, type Reply } from './board.js';
import { Performer } from './performer.js';

export interface WorkerSetup {
  readonly index: number;
  readonly family: CodecFamily;
  readonly image: Image;
  readonly options: CompileOptions & MachineOptions;
  readonly board: SharedArrayBuffer;
}

/** Assignments have a channel of their own, where they wait until this thread has started up. */
const port = workerData as MessagePort;

const [setup] = (await once(parentPort!, 'message')) as [WorkerSetup];
const performer = new Performer(await openMachine(setup.image, setup.options), await CODECS[setup.family]());
const board = new Board(setup.board);

port.on('message', (assignment: Assignment) => {
  board.waitFor(assignment.first);
  board.workOn(assignment, performer, (reply) => port.postMessage(reply, recordsOf(reply)));
});
board.join(setup.index);

/** What its launches asked of the buses is tens of megabytes a picture, so it is moved and not copied. */
function recordsOf({ launches }: Reply): ArrayBuffer[] {
  return [...launches.values()].flatMap((share) => (share?.length ? [share.demand.buffer as ArrayBuffer] : []));
}
