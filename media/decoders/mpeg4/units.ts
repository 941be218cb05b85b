/** MPEG-4's start codes (Table 6-3). A unit runs from one of them up to the next. */
import { isPictureStart } from '../h263/picture-header.js';
import { BitReader } from '../common/bit-reader.js';
import { type Unit, unitsOf } from '../common/start-codes.js';

export type UnitKind = 'video object' | 'layer' | 'group' | 'visual object' | 'vop' | 'short header' | 'other';

const LAST_VIDEO_OBJECT = 0x1f;
const LAST_LAYER = 0x2f;
const KINDS: Readonly<Record<number, UnitKind>> = { 0xb3: 'group', 0xb5: 'visual object', 0xb6: 'vop' };
const START_CODE_BITS = 32;

/** A resync marker can look like the short header's start code, so that counts only in a video object with no layer. */
export function splitUnits(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Unit> {
  let headers: 'unknown' | 'short' | 'long' = 'unknown';
  return unitsOf(chunks, (third, fourth) => {
    if (third !== 1) return headers === 'short' && isPictureStart(third);
    const kind = kindOfCode(fourth);
    if (kind === 'video object' && headers === 'unknown') headers = 'short';
    if (kind === 'layer') headers = 'long';
    return true;
  });
}

export function kindOf(unit: Uint8Array): UnitKind {
  return isPictureStart(unit[2]) ? 'short header' : kindOfCode(unit[3]);
}

/** The bits that follow the start code. */
export function bodyOf(unit: Uint8Array): BitReader {
  return new BitReader(unit, START_CODE_BITS);
}

function kindOfCode(code: number): UnitKind {
  if (code <= LAST_VIDEO_OBJECT) return 'video object';
  return code <= LAST_LAYER ? 'layer' : (KINDS[code] ?? 'other');
}
