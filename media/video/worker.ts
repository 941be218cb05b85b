/**
 * A worker thread of `--jobs`. Its first message is its setup, and the rest are assignments. It answers each with its
 * machine's report.
 */
import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { type CompileOptions, type Image, type MachineOptions, openMachine } from '../../contexts/index.js';
import { type Assignment, CrewMember } from './crew-member.js';

export interface WorkerSetup {
  readonly image: Image;
  readonly options: Pick<CompileOptions & MachineOptions, 'engine' | 'maxCycles' | 'cache'>;
  readonly sharedFrames: Uint8Array;
}

const [{ image, options, sharedFrames }] = (await once(parentPort!, 'message')) as [WorkerSetup];
const machine = await openMachine(image, options);
const member = new CrewMember(machine, sharedFrames);

parentPort?.on('message', (assignment: Assignment) => {
  member.workOn(assignment);
  parentPort?.postMessage(machine.report());
});
parentPort?.postMessage(machine.report());
