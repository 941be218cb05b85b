/** How a file's numbers become a port's integers, and back. */
import { InputError } from '../contexts/errors.js';

export interface DataOptions {
  /**
   * `true`: numbers for a fixed-point type are its values. `false`: they are its underlying integers. That is also
   * the default, which refuses a number that is written as if it were a value.
   */
  readonly real?: boolean;
  /** Scales sound and pictures to the whole range of their port. */
  readonly rescale?: boolean;
  /** For the decoder of a compressed video, as in `CompileOptions`. */
  readonly cache?: boolean | string;
  readonly onWarning?: (message: string) => void;
}

export interface ReadOptions extends DataOptions {
  /** The columns or channels to read, each by its name or by its number from 1. */
  readonly columns?: readonly string[];
}

/** Options that cannot be right, whatever the files hold. */
export class OptionError extends InputError {}
