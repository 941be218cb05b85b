/** What goes into a run on files. A name is a port's, a buffer's, or `KERNEL.NAME`. */
import type { Numeral } from '../fixed-point.js';
import type { Size } from '../formats.js';
import type { DataOptions } from '../options.js';

export type ByName<T> = Readonly<Record<string, T>>;

export interface MemoryLoad {
  readonly address: number;
  readonly path: string;
}

export interface RunOptions extends DataOptions {
  /** The path of each input's file. */
  readonly inputs?: ByName<string>;
  /** The columns or channels to read of some of those files. */
  readonly columns?: ByName<readonly string[]>;
  readonly params?: ByName<Numeral>;
  /** The outputs that will be asked for, so that a wrong name is refused before the run. */
  readonly outputs?: readonly (readonly [name: string, path?: string])[];
  /** The entries of arrays whose source leaves that open. The default is those of their files. */
  readonly lengths?: ByName<number>;
  readonly load?: readonly MemoryLoad[];
  /** Runs only these, in this order. */
  readonly kernels?: readonly string[];
  /** Of output pictures and sound, where they are not the input's. */
  readonly size?: Size;
  readonly sampleRate?: number;
  readonly maxCycles?: number;
  /** Holds a host's video in memory, so that a plan can run twice on what a pipe gave once. */
  readonly keepsVideo?: boolean;
  /** Called as a host goes on. */
  readonly onProgress?: (done: number, total: number | undefined, unit: string) => void;
}

export function entryOf<T>(given: ByName<T> | undefined, name: string): T | undefined {
  return given && Object.hasOwn(given, name) ? given[name] : undefined;
}

/** `KERNEL.NAME` wins over a bare name, which serves every kernel that has such a port. */
export function entryFor<T>(given: ByName<T> | undefined, kernel: string, name: string): T | undefined {
  return entryOf(given, `${kernel}.${name}`) ?? entryOf(given, name);
}

export function inputPaths({ inputs = {}, load = [] }: RunOptions): string[] {
  return [...Object.values(inputs), ...load.map(({ path }) => path)];
}
