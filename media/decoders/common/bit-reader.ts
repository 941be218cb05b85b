import type { Machine } from '../../../contexts/index.js';
import { DamageError } from './errors.js';

/** Reads bits, most significant first. Past the end of its bytes it reads zeros, and `bitsLeft` turns negative. */
export class BitReader {
  /** The syntax elements that have been read, and not yet charged. */
  fields = 0;

  constructor(
    readonly bytes: Uint8Array,
    /** In bits from the start of `bytes`. */
    public position = 0,
  ) {}

  get bitsLeft(): number {
    return 8 * this.bytes.length - this.position;
  }

  /** The next 0 to 25 bits, without moving. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >> 3;
    let word = 0;
    if (at + 4 <= bytes.length) word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    else for (let k = 0; at + k < bytes.length; k++) word |= bytes[at + k] << (24 - 8 * k);
    return count === 0 ? 0 : (word << (position & 7)) >>> (32 - count);
  }

  /** One field. */
  read(count: number): number {
    this.fields++;
    return this.take(count);
  }

  /** Bits that are only part of a field. */
  take(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }

  flag(): boolean {
    return this.read(1) === 1;
  }

  skip(count: number): void {
    this.position += count;
  }

  /** The host pays for what it has read, before a launch that depends on that. */
  chargeFields(machine: Machine): void {
    machine.charge('field', this.fields);
    this.fields = 0;
  }

  /** Reads a marker bit, and throws `DamageError` unless it is 1. */
  expectMarker(): void {
    if (!this.flag()) throw new DamageError('a marker bit is 0');
  }

  /** Throws `DamageError` if more has been read than there is. */
  expectInside(): void {
    if (this.bitsLeft < 0) throw new DamageError('the data ends early');
  }
}
