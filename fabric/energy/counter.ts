/**
 * Counts the bits that change from one row to the next, four probes at a time.
 *
 * Each launch starts from a row of zeros, so its counts do not depend on the launches before it, nor on which thread
 * ran those.
 */
import { WORD_BYTES } from '../architecture.js';
import { rowBytes, type Probe, type Watch } from './watch.js';

/** A byte gains at most 8 a row, so it can sum this many. */
const ROWS_IN_A_BYTE = 31;

export class ActivityCounter implements Watch {
  /** By probe: the toggles of a signal, or the cycles in which a port was enabled. */
  readonly counts: Float64Array;
  cycles = 0;
  launches = 0;
  private readonly last: Int32Array;
  /** The bits that are compared with the row before. The others are counted as they are. */
  private readonly compared: Int32Array;
  private source?: Uint8Array;
  private words: Int32Array = new Int32Array(0);

  constructor(readonly probes: readonly Probe[]) {
    const masks = new Uint8Array(rowBytes(probes));
    probes.forEach((probe, at) => (masks[at] = 'enable' in probe ? 0 : 0xff));
    this.compared = new Int32Array(masks.buffer);
    this.last = new Int32Array(this.compared.length);
    this.counts = new Float64Array(masks.length);
  }

  begin(): void {
    this.last.fill(0);
    this.launches++;
  }

  add(bytes: Uint8Array, start: number, length: number): void {
    if (bytes !== this.source) this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / WORD_BYTES);
    this.source = bytes;
    const step = ROWS_IN_A_BYTE * this.last.length;
    const end = (start + length) / WORD_BYTES;
    for (let from = start / WORD_BYTES; from < end; from += step) this.addRows(from, Math.min(from + step, end));
    this.cycles += length / this.counts.length;
  }

  private addRows(from: number, to: number): void {
    const { words, last, compared, counts } = this;
    const columns = last.length;
    for (let column = 0; column < columns; column++) {
      const mask = compared[column];
      let before = last[column];
      let sums = 0;
      for (let at = from + column; at < to; at += columns) {
        const word = words[at];
        sums = (sums + onesInEachByte(word ^ (before & mask))) | 0;
        before = word;
      }
      last[column] = before;
      for (let at = WORD_BYTES * column; sums !== 0; at++, sums >>>= 8) counts[at] += sums & 0xff;
    }
  }
}

function onesInEachByte(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = ((pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)) | 0;
  return (nibbles + (nibbles >>> 4)) & 0x0f0f0f0f;
}
