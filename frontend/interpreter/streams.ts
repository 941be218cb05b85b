/** Stream items as the host packs them. */
import { contains, exactly, hull } from '../dataflow/ranges.js';
import { formatInteger } from '../diagnostics.js';
import type { Field, Range, Stream } from '../graph.js';

/** A fault in what a launch was given or in what it did. */
export class LaunchError extends Error {
  readonly userFacing = true;
  override readonly name: string = 'LaunchError';
}

/** A launch did not end within its limit. */
export class StepLimitError extends LaunchError {
  override readonly name = 'StepLimitError';
}

/** `what` names the value in the message. */
export function checkRange(value: bigint, { lo, hi }: Range, what: string): void {
  if (value >= lo && value <= hi) return;
  throw new LaunchError(
    `${what} is ${formatInteger(value)}, but must be from ${formatInteger(lo)} to ${formatInteger(hi)}`,
  );
}

/** Checks a field of an item. Every field may be 0, as it is past the stream's end. */
export function checkField(stream: Stream, field: Field, item: number, value: bigint): void {
  if (contains(hull(field.type.range, exactly(0n)), exactly(value))) return;
  const part = stream.fields.length > 1 ? `\`${field.name}\` of ` : '';
  checkRange(value, field.type.range, `${part}item ${item} of \`${stream.name}\``);
}

/** Each item is one value for each of the stream's fields. */
export function packItems(stream: Stream, items: readonly (readonly (bigint | number)[])[]): Uint8Array {
  const bytes = new Uint8Array(items.length * stream.bytes);
  items.forEach((item, index) => {
    if (item.length !== stream.fields.length) {
      throw new LaunchError(
        `item ${index} of \`${stream.name}\` has ${item.length} values, but needs ${stream.fields.length}`,
      );
    }
    stream.fields.forEach((field, position) => {
      const value = BigInt(item[position]);
      checkField(stream, field, index, value);
      let pattern = BigInt.asUintN(field.type.bits, value) << BigInt(field.offset % 8);
      for (let at = index * stream.bytes + (field.offset >> 3); pattern !== 0n; pattern >>= 8n) {
        bytes[at++] |= Number(pattern & 255n);
      }
    });
  });
  return bytes;
}

export function unpackItems(stream: Stream, bytes: Uint8Array): bigint[][] {
  return Array.from({ length: countItems(stream, bytes) }, (_, index) =>
    stream.fields.map(({ offset, type: { bits, signed } }) => {
      const start = index * stream.bytes;
      const covered = bytes.subarray(start + (offset >> 3), start + Math.ceil((offset + bits) / 8));
      const pattern = covered.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n) >> BigInt(offset % 8);
      return signed ? BigInt.asIntN(bits, pattern) : BigInt.asUintN(bits, pattern);
    }),
  );
}

export function countItems(stream: Stream, bytes: Uint8Array): number {
  if (bytes.length % stream.bytes === 0) return bytes.length / stream.bytes;
  throw new LaunchError(
    `\`${stream.name}\` has ${bytes.length} bytes, which is no whole number of ${stream.bytes}-byte items`,
  );
}
