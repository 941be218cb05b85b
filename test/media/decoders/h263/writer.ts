/** Writes a clip as an H.263 stream. MPEG-4's writer shares the fields of the macroblock header. */
import { CBPY, DQUANT, INTER_MCBPC, INTRA_MCBPC, MVD } from '../../../../media/decoders/h263/codes.js';
import type { PrefixCode } from '../../../../media/decoders/common/prefix-code.js';
import { BitWriter } from '../../../support/bit-writer.js';
import type { Clip, Macroblock, Picture } from './clip.js';
import { INTER_EVENTS, writeEvents } from './events.js';

const WIDTHS = [128, 176, 352, 704, 1408];

/** `modes` gives PTYPE's last four bits for each picture. */
export function writeH263(clip: Clip, modes: readonly string[] = []): Buffer {
  return Buffer.concat(clip.pictures.map((_, index) => writePicture(clip, index, modes[index])));
}

export function writePicture({ width, height, pictures }: Clip, index: number, modes = '0000'): Uint8Array {
  const picture = pictures[index];
  const gob = (width / 16) * Math.ceil(height / 288);
  const out = new BitWriter().bits(22, 0b100000).bits(8, index).code('10 000');
  out.bits(3, WIDTHS.indexOf(width) + 1).flags(picture.type === 'P');
  out.code(modes).bits(5, picture.quantiser).code('0');
  for (const byte of picture.supplement ?? []) out.code('1').bits(8, byte);
  out.code('0');
  picture.macroblocks.forEach((macroblock, address) => {
    const { resync } = macroblock;
    if (resync?.aligned) out.bits(-out.length & 7, 0);
    if (resync) out.bits(17, 1).bits(5, address / gob);
    if (resync) out.bits(2, picture.type === 'P').bits(5, resync.quantiser);
    writeMacroblock(out, picture, macroblock);
  });
  return out.bytes();
}

function writeMacroblock(out: BitWriter, picture: Picture, macroblock: Macroblock): void {
  const first = macroblock.type === 'intra' ? 1 : 0;
  writeType(out, picture, macroblock, first);
  if (macroblock.type === 'skipped') return;
  writeCbpy(out, macroblock, first);
  writeDquant(out, macroblock);
  writeDifferences(out, macroblock, 1);
  for (const levels of macroblock.blocks) {
    if (first === 1) out.bits(8, levels[0] === 128 ? 255 : levels[0]);
    writeEvents(out, 'h263', INTER_EVENTS, levels, first, macroblock.mode);
  }
}

function codeOf<T>(code: PrefixCode<T>, wanted: (value: T) => boolean): string {
  return code.rows.find(([, value]) => wanted(value))![0];
}

/** `first` is the position of a block's first event. */
function patternOf({ blocks }: Macroblock, first: number): number {
  return blocks.reduce((pattern, levels) => 2 * pattern + Number(levels.slice(first).some(Boolean)), 0);
}

/** Stuffing, COD and MCBPC. */
export function writeType(out: BitWriter, picture: Picture, macroblock: Macroblock, first: number): void {
  if (macroblock.stuffed) out.code(picture.type === 'P' ? '0 0000 0000 1' : '0000 0000 1');
  if (picture.type === 'P') out.flags(macroblock.type === 'skipped');
  if (macroblock.type === 'skipped') return;
  const vectors = { intra: 0, inter: 1, inter4v: 4 }[macroblock.type];
  const chroma = patternOf(macroblock, first) & 3;
  const code = codeOf(
    picture.type === 'P' ? INTER_MCBPC : INTRA_MCBPC,
    ({ type, cbpc }) => type.vectors === vectors && type.changesQuantiser === !!macroblock.dquant && cbpc === chroma,
  );
  out.code(code);
}

export function writeCbpy(out: BitWriter, macroblock: Macroblock, first: number): void {
  const luma = patternOf(macroblock, first) >> 2;
  out.code(codeOf(CBPY, (value) => value === (macroblock.type === 'intra' ? luma : 15 - luma)));
}

export function writeDquant(out: BitWriter, { dquant }: Macroblock): void {
  if (dquant) out.bits(2, DQUANT.indexOf(dquant));
}

export function writeDifferences(out: BitWriter, { differences = [] }: Macroblock, fcode: number): void {
  for (const difference of differences) {
    const rest = Math.abs(difference) - 1;
    out.code(codeOf(MVD, (value) => value === (rest >> (fcode - 1)) + 1));
    if (difference !== 0) out.flags(difference < 0).bits(fcode - 1, rest);
  }
}
