/** The host's side of a VLD context: says which parts the bits hold, launches, and files the tokens by block. */
import type { InputPort, KernelHandle, OutputPort, ParamPort, ResultPort } from '../../../contexts/index.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';
import { type CodedMacroblock, type CodedPicture, LUMA_BLOCKS } from './coded-picture.js';

/** The `token` record of `events.ara`: its size, and `last` in its first byte. */
const TOKEN_BYTES = 3;
const TOKEN_LAST = 1 << 6;

/** The `part` record of `events.ara`. */
const EVENTS = 0;
const [DC, CHROMA, LAST, FINAL] = [1, 2, 4, 8];

/** More than a macroblock can fill: 64 escapes of 30 bits in each block. */
const MAX_BYTES = 1536;

export class BlockReader {
  private readonly parts = new Uint8Array(2 * BLOCKS);
  private readonly ports: {
    bytes: InputPort;
    firstBit: ParamPort;
    parts: InputPort;
    tokens: OutputPort;
    endBit: ResultPort;
    damaged: ResultPort;
  };

  constructor(private readonly kernel: KernelHandle) {
    this.ports = {
      bytes: kernel.input('bytes'),
      firstBit: kernel.param('first_bit'),
      parts: kernel.input('parts'),
      tokens: kernel.output('tokens'),
      endBit: kernel.result('end_bit'),
      damaged: kernel.result('damaged'),
    };
  }

  /**
   * Reads the DC values of all blocks if `dc` is set, and the events of those in `pattern`. The new tokens
   * join the end of the picture's.
   */
  read(reader: BitReader, macroblock: CodedMacroblock, dc: boolean, pattern: number, picture: CodedPicture): void {
    if (!dc && pattern === 0) return;
    macroblock.cycles += this.launch(reader, this.listParts(dc, pattern));
    const { bytes, byteLength } = this.ports.tokens;
    const base = picture.tokens.length;
    picture.tokens.append(bytes, 0, byteLength);
    for (let index = 0, from = 0; index < BLOCKS; index++) {
      if (!dc && (pattern & patternBit(index)) === 0) continue;
      const to = endOfBlock(bytes, from);
      picture.fill(macroblock, index, base + from, base + to);
      from = to;
    }
  }

  private listParts(dc: boolean, pattern: number): number {
    const { parts } = this;
    let count = 0;
    for (let block = 0; block < BLOCKS; block++) {
      const coded = (pattern & patternBit(block)) !== 0;
      if (dc) parts[count++] = DC | (block < LUMA_BLOCKS ? 0 : CHROMA) | (coded ? 0 : LAST);
      if (coded) parts[count++] = EVENTS;
    }
    parts[count - 1] |= FINAL;
    return count;
  }

  private launch(reader: BitReader, parts: number): number {
    const { ports } = this;
    const start = reader.position >> 3;
    reader.expectInside();
    ports.bytes.bind(reader.bytes, start, Math.min(start + MAX_BYTES, reader.bytes.length));
    ports.firstBit.set(reader.position & 7);
    ports.parts.bind(this.parts, 0, parts);
    const cycles = this.kernel.run();
    if (ports.damaged.get() !== 0) throw new DamageError('invalid coefficients');
    reader.position = 8 * start + ports.endBit.get();
    return cycles;
  }
}

function endOfBlock(tokens: Uint8Array, from: number): number {
  let at = from;
  while (at < tokens.length && (tokens[at] & TOKEN_LAST) === 0) at += TOKEN_BYTES;
  return at + TOKEN_BYTES;
}
