/** The launches of `hdc.ara`, from a sample's features to its class. */
import type { Machine } from '../../contexts/index.js';
import { launch, range } from '../hosts/launch.js';
import { seededRandom } from '../hosts/random.js';

/** L, Gx, Gy, Cx and Cy. */
export type Seeds = readonly Uint8Array[];

export interface Verdict {
  /** The index of the nearest prototype. */
  readonly answer: number;
  readonly distances: readonly number[];
}

const EIGHTHS = 8;
const QUERY_ADDRESS = 4096;
const NOTHING = new Uint8Array(0);

export function seedsOf(bits: number, seed: number): Seeds {
  const random = seededRandom(seed);
  return range(5).map(() => new Uint8Array(bits / 8).map(() => 256 * random()));
}

export class Encoder {
  private readonly featureKeys: Uint8Array;
  private readonly cellKeys: Uint8Array;
  private readonly sliceBytes: number;
  private readonly bytes: number;

  constructor(
    private readonly machine: Machine,
    [level, featureX, featureY, cellX, cellY]: Seeds,
  ) {
    const kernel = machine.kernel('place_keys');
    const keysOf = (base: Uint8Array, across: Uint8Array, down: Uint8Array, side: number, copies: number): Uint8Array =>
      launch(
        kernel,
        { base, across, down },
        { side, copies, last_across: across.at(-1)!, last_down: down.at(-1)! },
      ).bytes('keys');
    this.featureKeys = keysOf(level, featureX, featureY, 5, 1);
    this.cellKeys = keysOf(NOTHING, cellX, cellY, 7, 2);
    this.sliceBytes = kernel.output('keys').layout.bytes;
    this.bytes = level.length;
  }

  queryOf(features: Uint8Array): Uint8Array {
    const { machine, sliceBytes } = this;
    machine.memory.set(features);
    const polarities = new Uint8Array(2 * this.bytes);
    for (const eighth of range(EIGHTHS)) {
      const part = (whole: Uint8Array): Uint8Array =>
        whole.subarray((eighth * whole.length) / EIGHTHS, ((eighth + 1) * whole.length) / EIGHTHS);
      const keys = { feature_keys: part(this.featureKeys), cell_keys: part(this.cellKeys) };
      const slices = this.bytes / sliceBytes / EIGHTHS;
      part(polarities).set(launch(machine.kernel('encode'), keys, { eighth, slices }).bytes('polarities'));
    }
    machine.charge('copy', polarities.length);
    return launch(machine.kernel('combine'), { polarities }, { last_bit: polarities.at(-1 - sliceBytes)! >> 7 }).bytes(
      'query',
    );
  }
}

/** The majority of the queries that it has been given. */
export class Prototype {
  vector: Uint8Array = NOTHING;
  private counts: Uint8Array = NOTHING;
  private samples = 0;

  learn(machine: Machine, query: Uint8Array): void {
    const { bytes } = launch(machine.kernel('learn'), { query, counts: this.counts }, { samples: ++this.samples });
    [this.counts, this.vector] = [bytes('new_counts'), bytes('prototype')];
  }
}

/** `prototypes` lie one after another. */
export function classify(machine: Machine, query: Uint8Array, prototypes: Uint8Array): Verdict {
  machine.memory.set(query, QUERY_ADDRESS);
  machine.charge('copy', query.length);
  const params = { address: QUERY_ADDRESS, words: query.length / 2, classes: prototypes.length / query.length };
  const { items, result } = launch(machine.kernel('classify'), { prototypes }, params);
  return { answer: result('answer'), distances: items<number>('distances') };
}
