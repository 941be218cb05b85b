/** Launches for hosts that hand one kernel's bytes to the next. */
import { packItems, unpackItems, type Item, type KernelHandle } from '../../contexts/index.js';

/** Packed bytes, which go as they lie, or else items to pack. */
export type Feed = ArrayBufferView | readonly Item[];

export interface Launched {
  /** An output's packed items, to keep. */
  bytes(output: string): Uint8Array;
  items<T = Record<string, number>>(output: string): T[];
  result(name: string): number;
}

/** What it gives holds until the kernel runs again. */
export function launch(
  kernel: KernelHandle,
  feeds: Readonly<Record<string, Feed>> = {},
  params: Readonly<Record<string, Item>> = {},
): Launched {
  for (const [name, value] of Object.entries(params)) setParam(kernel, name, value);
  for (const [name, feed] of Object.entries(feeds)) {
    const port = kernel.input(name);
    port.bind(ArrayBuffer.isView(feed) ? bytesOf(feed) : packItems(port.layout, feed));
  }
  kernel.run();
  const bytes = (output: string): Uint8Array => kernel.output(output).copy();
  return {
    bytes,
    items: <T>(output: string) => unpackItems(kernel.output(output).layout, bytes(output)) as T[],
    result: (name) => Number(kernel.result(name).getBigInt()),
  };
}

/** A list or record has a port for each of its integers. */
function setParam(kernel: KernelHandle, name: string, value: Item): void {
  if (typeof value !== 'object') return kernel.param(name).set(typeof value === 'boolean' ? Number(value) : value);
  for (const [key, part] of Object.entries(value))
    setParam(kernel, Array.isArray(value) ? `${name}[${key}]` : `${name}.${key}`, part);
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Consecutive parts of a list, of `size` entries but for the last. */
export function batchesOf<T>(entries: readonly T[], size: number): T[][] {
  const count = Math.ceil(entries.length / size);
  return Array.from({ length: count }, (_, batch) => entries.slice(batch * size, (batch + 1) * size));
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}
