/** H.263's picture layer (clause 5.1), which is also MPEG-4's short header. */
import type { BitReader } from '../common/bit-reader.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import { type PictureHeader, readQuantiser } from './segment-reader.js';

export interface H263Header extends PictureHeader {
  /** The picture's time, in ticks of the picture clock, modulo 256. */
  readonly temporalReference: number;
  readonly width: number;
  readonly height: number;
}

const PSC_BITS = 22;
const TR_BITS = 8;
const PSUPP_BITS = 8;

/** Sub-QCIF, QCIF, CIF, 4CIF and 16CIF are source formats 1 to 5. */
const SOURCE_FORMATS = [
  { width: 128, height: 96 },
  { width: 176, height: 144 },
  { width: 352, height: 288 },
  { width: 704, height: 576 },
  { width: 1408, height: 1152 },
];
const EXTENDED_PTYPE = 7;

const VERSION_1_MODES = [
  'unrestricted motion vectors (Annex D)',
  'arithmetic coding (Annex E)',
  'advanced prediction (Annex F)',
];

/** What bits 10 to 13 of PTYPE switch on. */
const PTYPE_MODES = [...VERSION_1_MODES, 'PB-frames (Annex G)'];

/** What bits 5 to 14 of OPPTYPE switch on. */
const OPPTYPE_MODES = [
  ...VERSION_1_MODES,
  'advanced intra coding (Annex I)',
  'the deblocking filter (Annex J)',
  'slices (Annex K)',
  'reference picture selection (Annex N)',
  'independent segments (Annex R)',
  'the alternative inter VLC (Annex S)',
  'modified quantisation (Annex T)',
];

export function isPictureStart(third: number): boolean {
  return (third & 0xfc) === 0x80;
}

/** Reads from the picture start code up to the first macroblock. */
export function readPictureHeader(reader: BitReader): H263Header {
  reader.skip(PSC_BITS);
  const temporalReference = reader.read(TR_BITS);
  if (reader.read(2) !== 0b10) throw new DamageError('invalid PTYPE');
  reader.skip(3); // split screen, document camera and freeze release, which concern only the display
  const format = reader.read(3);
  if (format === EXTENDED_PTYPE) refuseVersion2(reader);
  if (format === 0 || format > SOURCE_FORMATS.length) throw new DamageError(`invalid source format ${format}`);
  const type = reader.flag() ? 'P' : 'I';
  const modes = PTYPE_MODES.filter(() => reader.flag());
  const quantiser = readQuantiser(reader);
  if (reader.flag()) modes.push('continuous presence multipoint (Annex C)');
  if (modes.length > 0) throw new UnsupportedError(`H.263's ${modes.join(', ')}`);
  while (reader.flag()) reader.skip(PSUPP_BITS);
  return { ...SOURCE_FORMATS[format - 1], type, quantiser, temporalReference };
}

function refuseVersion2(reader: BitReader): never {
  const hasOptions = reader.read(3) === 1;
  reader.skip(4); // the source format, and whether the picture clock is custom
  const modes = hasOptions ? OPPTYPE_MODES.filter(() => reader.flag()) : [];
  throw new UnsupportedError(`H.263 version 2 (PLUSPTYPE)${modes.length > 0 ? ` with ${modes.join(', ')}` : ''}`);
}
