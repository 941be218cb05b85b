/** A worker thread of `--jobs`. It sends its machine's report once it is ready, and again after each assignment. */
import { parentPort, workerData } from 'node:worker_threads';
import { type CompileOptions, type Image, type MachineOptions, openMachine } from '../../contexts/index.js';
import { type Assignment, CrewMember } from './crew-member.js';

export interface WorkerSetup {
  readonly image: Image;
  readonly options: Pick<CompileOptions & MachineOptions, 'engine' | 'maxCycles' | 'cache'>;
  readonly sharedFrames: Uint8Array;
}

const { image, options, sharedFrames } = workerData as WorkerSetup;
const machine = await openMachine(image, options);
const member = new CrewMember(machine, sharedFrames);

parentPort?.on('message', (assignment: Assignment) => {
  member.workOn(assignment);
  parentPort?.postMessage(machine.report());
});
parentPort?.postMessage(machine.report());
