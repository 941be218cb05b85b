/**
 * Passes a stream's items in equal parts, one a cycle. That is how an item gets through a port that is too narrow for
 * it, and it hands a shared unit its operands in turn with no multiplexer.
 *
 *     in x: u8[4]   →   four takes of one byte
 */
import { MAX_ITEM_BYTES } from '../../fabric/architecture.js';
import { BOOLEAN, exactly, rangeOfBits, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { Effect, Field, Kernel, Stream } from '../../frontend/graph.js';
import type { Op, OpList, Source, Use } from './operations.js';

/** The most parts, up to `wanted`, that all hold fields of one shape; or else the fewest that the port can carry. */
export function partsOf(stream: Stream, wanted: number): number {
  const counts = Array.from({ length: stream.bytes }, (_, index) => index + 1);
  const possible = counts.filter((count) => stream.bytes % count === 0 && stream.bytes / count <= MAX_ITEM_BYTES);
  return possible.findLast((count) => count <= wanted && areAlike(stream, count)) ?? possible[0];
}

export function isTooWide({ inputs, outputs }: Kernel): boolean {
  return [...inputs, ...outputs].some(({ bytes }) => bytes > MAX_ITEM_BYTES);
}

function areAlike({ fields, bytes }: Stream, parts: number): boolean {
  const [size, count] = [(8 * bytes) / parts, fields.length / parts];
  return (
    Number.isInteger(count) &&
    fields.every(({ offset, type }, at) => {
      const first = fields[at % count];
      const isInside = first.offset + first.type.bits <= size;
      return isInside && type.bits === first.type.bits && offset === first.offset + size * Math.floor(at / count);
    })
  );
}

/**
 * Gives the fields of the item that a stream shows. Unless the stream moves on in every step, `connect` is told which
 * argument of which operation is the flag that moves it.
 */
export function takeInParts(
  list: OpList,
  kernel: Kernel,
  stream: number,
  wanted: number,
  connect?: (op: Op, position: number) => void,
): Use[] {
  const { name, fields, bytes: whole } = kernel.inputs[stream];
  const source = { name, span: kernel.span };
  const count = partsOf(kernel.inputs[stream], connect ? 1 : wanted);
  const bytes = whole / count;
  const one = list.constant(1n, source);
  // Parts can be seen only by taking them. So the step after one that takes an item fetches the next, and keeps it.
  const isNew =
    connect && count > 1 ? list.add({ op: 'delay', steps: 1 }, [one, one, one], BOOLEAN, source) : undefined;
  if (isNew) connect!(isNew.op, 1);
  const parts = Array.from({ length: count }, () => {
    const part = list.add({ op: 'take', stream, bytes }, [isNew ?? one], rangeOfBits(8 * bytes, false), source);
    if (isNew) return kept(list, part, isNew, source);
    connect?.(part.op, 0);
    return part;
  });
  return fields.map((field) => joined(list, parts, 8 * bytes, field, source));
}

function kept(list: OpList, part: Use, isNew: Use, source: Source): Use {
  const shown = list.select(isNew, part, part, source);
  shown.op.args[2] = { ...shown, steps: 1 };
  return shown;
}

/** A field, from the parts that it lies in. */
function joined(list: OpList, parts: readonly Use[], size: number, { offset, type }: Field, source: Source): Use {
  const end = offset + type.bits;
  let value: Use | undefined;
  for (let part = Math.floor(offset / size); part * size < end; part++) {
    const [from, to] = [Math.max(offset, part * size), Math.min(end, (part + 1) * size)];
    const piece = sliced(list, parts[part], from - part * size, to - from, type.signed && to === end, source);
    value = placed(list, value, piece, from - offset, source);
  }
  return value!;
}

function sliced(list: OpList, value: Use, offset: number, bits: number, signed: boolean, source: Source): Use {
  return list.add({ op: 'field', offset, bits, signed }, [value], rangeOfBits(bits, signed), source);
}

function placed(list: OpList, others: Use | undefined, piece: Use, at: number, source: Source): Use {
  const moved = at > 0 ? list.binary('shl', piece, list.constant(BigInt(at), source), source) : piece;
  return others ? list.binary('or', others, moved, source) : moved;
}

export function emitInParts(
  list: OpList,
  kernel: Kernel,
  { stream, span }: Extract<Effect, { op: 'emit' }>,
  [enable, ...values]: readonly Use[],
  wanted: number,
): void {
  const declared = kernel.outputs[stream];
  const source = { name: declared.name, span };
  const count = partsOf(declared, wanted);
  const bytes = declared.bytes / count;
  const isAlike = areAlike(declared, count);
  const all = isAlike ? values : bytesOf(list, declared, values, source);
  const each = all.length / count;
  const fields = isAlike ? declared.fields.slice(0, each) : byteFields(bytes);
  for (let part = 0; part < count; part++) {
    const args = [enable, ...all.slice(each * part, each * (part + 1))];
    list.add({ op: 'emit', stream, bytes, fields }, args, exactly(0n), source);
  }
}

function byteFields(length: number): Field[] {
  const type = typeOfRange(rangeOfBits(8, false));
  return Array.from({ length }, (_, at) => ({ name: `byte${at}`, type, offset: 8 * at }));
}

function bytesOf(list: OpList, { fields, bytes }: Stream, values: readonly Use[], source: Source): Use[] {
  return Array.from({ length: bytes }, (_, index) => {
    let byte: Use | undefined;
    fields.forEach(({ offset, type }, field) => {
      const [from, to] = [Math.max(offset, 8 * index), Math.min(offset + type.bits, 8 * index + 8)];
      if (from >= to) return;
      const piece = sliced(list, values[field], from - offset, to - from, false, source);
      byte = placed(list, byte, piece, from - 8 * index, source);
    });
    return byte ?? list.constant(0n, source);
  });
}
