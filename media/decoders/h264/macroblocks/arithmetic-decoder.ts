/** The host's half of CABAC's arithmetic decoder (9.3.1.2, 9.3.3.2). It lends its state to the array for each residual block. */
import { DamageError } from '../../common/errors.js';
import type { GolombReader } from '../headers/golomb.js';

/** By qCodIRangeIdx, and then by pStateIdx. */
const RANGE_TAB_LPS = Uint8Array.from([
  128, 128, 128, 123, 116, 111, 105, 100, 95, 90, 85, 81, 77, 73, 69, 66, 62, 59, 56, 53, 51, 48, 46, 43, 41, 39, 37,
  35, 33, 32, 30, 29, 27, 26, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 14, 13, 12, 12, 11, 11, 10, 10, 9, 9, 8, 8, 7,
  7, 7, 6, 6, 6, 2, 176, 167, 158, 150, 142, 135, 128, 122, 116, 110, 104, 99, 94, 89, 85, 80, 76, 72, 69, 65, 62, 59,
  56, 53, 50, 48, 45, 43, 41, 39, 37, 35, 33, 31, 30, 28, 27, 26, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 14, 13,
  12, 12, 11, 11, 10, 9, 9, 9, 8, 8, 7, 7, 2, 208, 197, 187, 178, 169, 160, 152, 144, 137, 130, 123, 117, 111, 105, 100,
  95, 90, 86, 81, 77, 73, 69, 66, 63, 59, 56, 54, 51, 48, 46, 43, 41, 39, 37, 35, 33, 32, 30, 29, 27, 26, 25, 23, 22,
  21, 20, 19, 18, 17, 16, 15, 15, 14, 13, 12, 12, 11, 11, 10, 10, 9, 9, 8, 2, 240, 227, 216, 205, 195, 185, 175, 166,
  158, 150, 142, 135, 128, 122, 116, 110, 104, 99, 94, 89, 85, 80, 76, 72, 69, 65, 62, 59, 56, 53, 50, 48, 45, 43, 41,
  39, 37, 35, 33, 31, 30, 28, 27, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 14, 13, 12, 12, 11, 11, 10, 9, 2,
]);
const TRANS_IDX_LPS = Uint8Array.from([
  0, 0, 1, 2, 2, 4, 4, 5, 6, 7, 8, 9, 9, 11, 11, 12, 13, 13, 15, 15, 16, 16, 18, 18, 19, 19, 21, 21, 22, 22, 23, 24, 24,
  25, 26, 26, 27, 27, 28, 29, 29, 30, 30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38,
  38, 63,
]);
const LAST_ADAPTING_STATE = 62;
const RANGE_BITS = 9;

export class ArithmeticDecoder {
  /** codIRange. */
  range = 0;
  /** codIRange - 1 - codIOffset, as in `h264-cabac.ara`. */
  margin = 0;

  constructor(
    private readonly reader: GolombReader,
    /** By ctxIdx: 2 * pStateIdx + valMPS. */
    private readonly variables: Uint8Array,
  ) {
    this.start();
  }

  /** Starts at the next whole byte. */
  start(): void {
    this.reader.skip(-this.reader.position & 7);
    this.range = 510;
    this.margin = this.range - 1 - this.reader.take(RANGE_BITS);
    if (this.margin < 0) throw new DamageError('the arithmetic code starts outside its range');
  }

  /** Each bin counts as a field. */
  decision(context: number): number {
    this.reader.fields++;
    const variable = this.variables[context];
    const state = variable >> 1;
    const rangeLps = RANGE_TAB_LPS[(this.range & 0xc0) | state];
    let bin = variable & 1;
    if (this.margin >= rangeLps) {
      this.margin -= rangeLps;
      this.range -= rangeLps;
      if (state < LAST_ADAPTING_STATE) this.variables[context] = variable + 2;
    } else {
      this.range = rangeLps;
      this.variables[context] = 2 * TRANS_IDX_LPS[state] + (state === 0 ? 1 - bin : bin);
      bin = 1 - bin;
    }
    this.renormalise();
    return bin;
  }

  bypass(): number {
    this.margin = 2 * this.margin + 1 - this.reader.read(1);
    if (this.margin < this.range) return 1;
    this.margin -= this.range;
    return 0;
  }

  /** When this is true, the reader stands just after the code's last bit. */
  terminates(): boolean {
    this.reader.fields++;
    if (this.margin < 2) return true;
    this.margin -= 2;
    this.range -= 2;
    this.renormalise();
    return false;
  }

  renormalise(): void {
    if (this.range >= 256) return;
    const shift = Math.clz32(this.range) - (32 - RANGE_BITS);
    this.range <<= shift;
    this.margin = ((this.margin + 1) << shift) - 1 - this.reader.take(shift);
  }
}
