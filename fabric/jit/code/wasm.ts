/** Just enough of WebAssembly's binary format for a module of one function on 32-bit integers and one memory. */

const OPCODE = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  drop: 0x1a,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  constant: 0x41,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  below: 0x49,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  sar: 0x75,
  shr: 0x76,
  extend8: 0xc0,
  extend16: 0xc1,
} as const;

type Mnemonic = keyof typeof OPCODE;

const I32 = 0x7f;
const NO_VALUE = 0x40;
const MAX_PAGES = 2 ** 16;
/** By the number of bytes. */
const UNSIGNED_LOAD: Readonly<Record<number, number>> = { 1: 0x2d, 2: 0x2f, 4: 0x28 };
const SIGNED_LOAD: Readonly<Record<number, number>> = { 1: 0x2c, 2: 0x2e, 4: 0x28 };
const STORE: Readonly<Record<number, number>> = { 1: 0x3a, 2: 0x3b, 4: 0x36 };
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };

/** LEB128. A signed number ends when the rest is its sign, and an unsigned one when the rest is 0. */
function appendNumber(bytes: number[], value: number, signed = false): number[] {
  for (;;) {
    const low = value & 0x7f;
    value >>= 7;
    const isLast = value === (signed && low >= 0x40 ? -1 : 0);
    bytes.push(isLast ? low : low | 0x80);
    if (isLast) return bytes;
  }
}

/** LEB128 in five bytes, so that one number can be written over another. */
function padded(value: number): number[] {
  return [0, 7, 14, 21, 28].map((from) => ((value >>> from) & 0x7f) | (from < 28 ? 0x80 : 0));
}

const sized = (bytes: readonly number[]): number[] => appendNumber([], bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, onlyEntry: readonly number[]): number[] => [id].concat(sized([1].concat(onlyEntry)));

export interface FunctionBody {
  readonly parameterCount: number;
  readonly code: Uint8Array;
  /** Where in `code` each offset into `Storage.bytes` is written, and its value. */
  readonly offsets: readonly (readonly [at: number, offset: number])[];
}

/** The body of a function that returns one integer. Its parameters are its first locals. */
export class Assembler {
  private readonly code: number[] = [];
  private readonly offsets: [at: number, offset: number][] = [];
  private localCount: number;
  /** The constructs that are open. */
  private depth = 0;

  constructor(private readonly parameterCount: number) {
    this.localCount = parameterCount;
  }

  newLocal(): number {
    return this.localCount++;
  }

  useLocal(local: number): number {
    this.localCount = Math.max(this.localCount, local + 1);
    return local;
  }

  op(mnemonic: Mnemonic, immediate?: number): this {
    this.code.push(OPCODE[mnemonic]);
    if (mnemonic === 'end') this.depth--;
    if (immediate !== undefined) appendNumber(this.code, immediate, mnemonic === 'constant');
    return this;
  }

  /** Opens a construct, which `end` closes, and gives its label. A jump goes to a loop's start, or else to the end. */
  open(mnemonic: 'block' | 'loop' | 'if'): number {
    this.code.push(OPCODE[mnemonic], NO_VALUE);
    return ++this.depth;
  }

  jump(mnemonic: 'br' | 'brIf', label: number): this {
    return this.op(mnemonic, this.depth - label);
  }

  /** The value on the stack picks the label. */
  jumpAmong(labels: readonly number[]): this {
    this.op('brTable', labels.length - 1);
    for (const label of labels) appendNumber(this.code, this.depth - label);
    return this;
  }

  /** An access that is not `external` moves with the array's seat. */
  load(bytes: number, offset: number, { signed = false, external = false } = {}): this {
    return this.access((signed ? SIGNED_LOAD : UNSIGNED_LOAD)[bytes], offset, external);
  }

  store(bytes: number, offset: number, { external = false } = {}): this {
    return this.access(STORE[bytes], offset, external);
  }

  body(): FunctionBody {
    const locals = [1, ...appendNumber([], this.localCount - this.parameterCount), I32];
    return {
      parameterCount: this.parameterCount,
      code: Uint8Array.from(locals.concat(this.code, OPCODE.end)),
      offsets: this.offsets.map(([at, offset]) => [locals.length + at, offset]),
    };
  }

  private access(opcode: number, offset: number, external: boolean): this {
    const unaligned = 0;
    this.code.push(opcode, unaligned);
    if (!external) this.offsets.push([this.code.length, offset]);
    this.code.push(...padded(offset));
    return this;
  }
}

/** A module that imports `host.memory` and exports the function as `run`, for an array that has these `bytes` of it. */
export function link({ parameterCount, code, offsets }: FunctionBody, bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  // Most web pages have no `SharedArrayBuffer` to compare with.
  const isShared = bytes.buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
  const limits = isShared ? [3, 0, ...appendNumber([], MAX_PAGES)] : [0, 0];
  const bodySize = appendNumber([], code.length);
  const head = [
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(SECTION.type, [0x60, ...sized(Array<number>(parameterCount).fill(I32)), 1, I32]),
    ...section(SECTION.import, [...name('host'), ...name('memory'), 2, ...limits]),
    ...section(SECTION.function, [0]),
    ...section(SECTION.export, [...name('run'), 0, 0]),
    ...[SECTION.code, ...appendNumber([], 1 + bodySize.length + code.length), 1, ...bodySize],
  ];
  const module = new Uint8Array(head.length + code.length);
  module.set(head);
  module.set(code, head.length);
  if (bytes.byteOffset === 0) return module;
  for (const [at, offset] of offsets) module.set(padded(bytes.byteOffset + offset), head.length + at);
  return module;
}
