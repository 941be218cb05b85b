/** NumPy's `.npy` files, through `npyjs`. Byte order and Fortran's order of axes, which it leaves, are undone here. */
import { tagAt, viewOf } from '../containers/byte-reader.js';
import { FormatError } from './format-error.js';

export type Numbers =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface NumberArray {
  /** A complex array has a further axis, for the real and the imaginary part. */
  readonly shape: readonly number[];
  /** The last axis varies fastest. Booleans are 0 and 1. */
  readonly data: Numbers;
}

const MAX_AXES = 64;
const TYPE = /['"]descr['"]\s*:\s*['"]([<>|=]?)(b1|[iu][1248]|f[248]|c8|c16)['"]/;

export async function readNpy(bytes: Uint8Array): Promise<NumberArray> {
  const { header, body } = split(bytes);
  const [, order, type] = TYPE.exec(header) ?? [];
  if (type === undefined) {
    const found = /descr['"]\s*:\s*(\[|['"][^'"]{0,20}['"])/.exec(header)?.[1] ?? 'unknown';
    const what = found === '[' ? 'records' : `the type ${found}`;
    throw new FormatError(`the array holds ${what}; save integers, booleans, floats or complex numbers`);
  }
  const shape = shapeOf(header);
  const [parts, size] = [type[0] === 'c' ? 2 : 1, Number(type.slice(1))];
  const length = shape.reduce((product, side) => product * side, size);
  if (!(body.length >= length)) {
    throw new FormatError(`the .npy file is cut short: it has ${body.length} of ${length} bytes`);
  }
  const plain = inRowOrder(body.subarray(0, length), /True/.test(header) ? shape : [], size);
  if (order === '>') for (let at = 0; at < length; at += size / parts) plain.subarray(at, at + size / parts).reverse();

  const { dump, parse } = await import('npyjs');
  const file = dump(plain, [length / size], { dtype: type === 'b1' ? 'u1' : type } as Parameters<typeof dump>[2]);
  return { shape: parts === 2 ? [...shape, 2] : shape, data: parse(file).data as Numbers };
}

export async function writeNpy({ shape, data }: NumberArray): Promise<Uint8Array> {
  if (shape.reduce((product, side) => product * side, 1) !== data.length) {
    throw new FormatError(`${data.length} numbers do not make an array of ${shape.join(' × ')}`);
  }
  const { dump } = await import('npyjs');
  return new Uint8Array(dump(data, [...shape]));
}

function split(bytes: Uint8Array): { header: string; body: Uint8Array } {
  if (tagAt(bytes, 0, 2) === 'PK') throw new FormatError('this is an .npz archive; save one array with numpy.save');
  if (tagAt(bytes, 1, 5) !== 'NUMPY' || bytes.length < 12) throw new FormatError('not a NumPy .npy file');
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + (bytes[6] === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  if (end > bytes.length) throw new FormatError('the .npy file is cut short in its header');
  return { header: new TextDecoder().decode(bytes.subarray(start, end)), body: bytes.subarray(end) };
}

function shapeOf(header: string): number[] {
  const sides = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  const shape = sides === undefined ? undefined : (sides.match(/\d+/g) ?? []).map(Number);
  if (!shape || shape.length > MAX_AXES) throw new FormatError('the .npy file is damaged: its header has no shape');
  return shape;
}

/** A copy of elements of `size` bytes, whose first axis varies fastest, in which the last does. */
function inRowOrder(bytes: Uint8Array, shape: readonly number[], size: number): Uint8Array {
  const copy = new Uint8Array(bytes);
  for (let index = 0; shape.length > 1 && index < bytes.length / size; index++) {
    let [rest, to] = [index, 0];
    for (const side of shape) [rest, to] = [Math.floor(rest / side), to * side + (rest % side)];
    copy.set(bytes.subarray(index * size, (index + 1) * size), to * size);
  }
  return copy;
}
