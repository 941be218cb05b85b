/** An array's entries as little-endian bytes, which is how external memory holds them. */
import type { IntType } from '../../graph.js';
import { entryBytes } from '../operations.js';

export function allocate(type: IntType, length: number, initial: readonly bigint[] = []): DataView {
  const view = new DataView(new ArrayBuffer(length * entryBytes(type)));
  initial.slice(0, length).forEach((value, index) => setEntry(view, type, index, value));
  return view;
}

export function lengthOf(view: DataView, type: IntType): number {
  return Math.floor(view.byteLength / entryBytes(type));
}

export function bytesOf({ buffer, byteOffset, byteLength }: DataView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A number if the type has at most 32 bits. */
export function getEntry(view: DataView, type: IntType, index: number): number | bigint {
  const { bits, signed } = type;
  if (bits > 32) return (signed ? BigInt.asIntN : BigInt.asUintN)(bits, view.getBigUint64(8 * index, true));
  const pattern =
    bits > 16 ? view.getUint32(4 * index, true) : bits > 8 ? view.getUint16(2 * index, true) : view.getUint8(index);
  const aligned = pattern << (32 - bits);
  return signed ? aligned >> (32 - bits) : aligned >>> (32 - bits);
}

export function setEntry(view: DataView, { bits }: IntType, index: number, value: number | bigint): void {
  if (bits > 32) view.setBigUint64(8 * index, BigInt(value), true);
  else if (bits > 16) view.setUint32(4 * index, Number(value), true);
  else if (bits > 8) view.setUint16(2 * index, Number(value), true);
  else view.setUint8(index, Number(value));
}
