/** Chooses a crew, and starts it. */
import {
  type CompileOptions,
  type Image,
  loadImage,
  loadSystem,
  type MachineOptions,
  openMachine,
  shareMemory,
} from '../../../../contexts/index.js';
import { type CodecFamily, CODECS } from '../codecs.js';
import { Board } from './board.js';
import type { Crew } from './crew.js';
import { Performer } from './performer.js';
import { Solo } from './solo.js';
import { Team } from './team.js';
import { WorkerThread } from './worker-thread.js';

/** Workers cannot load TypeScript, so a run from the sources stays on one thread. */
const HAS_WORKERS = import.meta.url.endsWith('.js');

type CrewOptions = CompileOptions & MachineOptions & { readonly jobs?: number };

export interface CrewPlan {
  readonly program: string;
  readonly family: CodecFamily;
  warn(message: string): void;
}

/** Hooks and the dataflow engine live on the main thread, so they keep a decode there. */
export async function openCrew({ program, family, warn }: CrewPlan, given: CrewOptions): Promise<Crew> {
  const codec = await CODECS[family]();
  // No launch of a decoder loads what it stores, as the dataflow engine checks in any case. Nor do works that lie
  // alongside meet in memory.
  const options = { checks: false, ...given, system: loadSystem(given.system), hostOrdersMemory: true };
  const { jobs = 1, engine, onLaunch, onCycle, onMemory, wrapEngine } = options;
  if (jobs === 1 || !HAS_WORKERS || engine === 'dataflow' || onLaunch || onCycle || onMemory || wrapEngine) {
    return new Solo(await openMachine(program, options), codec);
  }
  // Workers load their code while this thread loads the program.
  const workers = Array.from({ length: jobs - 1 }, () => new WorkerThread());
  try {
    const image = await loadImage(program, options);
    const machine = await openMachine(image, options);
    const [own, ...others] = shareMemory(image, jobs).map((seat) => ({ ...postable(options), seat }));
    const board = new Board();
    workers.forEach((worker, index) => {
      worker.setUp({ index, family, image: withoutDebug(image), options: others[index], board: board.buffer });
    });
    return new Team(machine, new Performer(await openMachine(image, own), codec), workers.splice(0), board, warn);
  } finally {
    await Promise.all(workers.map((unused) => unused.close()));
  }
}

/** The options that can go to another thread, which hooks and a caller's own objects cannot. */
function postable(options: CrewOptions): CrewOptions {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => isPlainData(value)));
}

function isPlainData(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** Most of an image is debugging information, which is parsed when it is first touched. The array needs none. */
function withoutDebug(image: Image): Image {
  const debug = { value: { sources: {}, contexts: [] }, enumerable: true };
  return Object.defineProperties({} as Image, { ...Object.getOwnPropertyDescriptors(image), debug });
}
