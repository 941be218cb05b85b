/** The headers of a group of VOPs, a VOP and a video packet (clauses 6.2.4 and 6.2.5). */
import { type PictureHeader, readQuantiser } from '../h263/segment-reader.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import type { Layer } from './layer-header.js';

export interface VopTime {
  /** Whole seconds since the previous VOP's, or since the time code of a group that starts here. */
  readonly seconds: number;
  /** Within the second, in units of the layer's resolution. */
  readonly ticks: number;
}

export interface VopHeader extends PictureHeader {
  readonly layer: Layer;
  readonly roundingType: number;
  /** Intra DC values have codes of their own while the quantiser is below this. */
  readonly dcVlcLimit: number;
  readonly fcode: number;
}

export interface Vop {
  readonly time: VopTime;
  /** Absent if vop_coded is 0. */
  readonly coded?: VopHeader;
}

const [I_VOP, P_VOP, B_VOP] = [0, 1, 2];

/** Table 6-21, by intra_dc_vlc_thr. */
const DC_VLC_LIMITS = [32, 13, 15, 17, 19, 21, 23, 0];

/** Reads a group's time code, in seconds, from just after its start code. */
export function readTimeCode(reader: BitReader): number {
  const minutes = 60 * reader.read(5) + reader.read(6);
  reader.skip(1); // a marker, which some encoders leave out
  return 60 * minutes + reader.read(6);
}

/** Reads from just after the start code. */
export function readVopHeader(reader: BitReader, layer: Layer): Vop {
  const codingType = reader.read(2);
  if (codingType === B_VOP) throw new UnsupportedError("MPEG-4's B-VOPs");
  if (codingType > P_VOP) throw new DamageError(`invalid coding type ${codingType}`);
  const time = readTime(reader, layer);
  if (!reader.flag()) return { time };
  const roundingType = codingType === P_VOP ? reader.read(1) : 0;
  const dcVlcLimit = DC_VLC_LIMITS[reader.read(3)];
  const quantiser = readQuantiser(reader);
  const fcode = codingType === P_VOP ? reader.read(3) : 1;
  if (fcode === 0) throw new DamageError('vop_fcode_forward is 0');
  const type = codingType === I_VOP ? 'I' : 'P';
  return { time, coded: { type, layer, roundingType, dcVlcLimit, quantiser, fcode } };
}

/** Reads what a video packet repeats of its VOP's header, and checks that the two agree on how to decode it. */
export function checkHeaderExtension(reader: BitReader, header: VopHeader): void {
  readTime(reader, header.layer);
  const sameType = reader.read(2) === (header.type === 'I' ? I_VOP : P_VOP);
  const sameLimit = DC_VLC_LIMITS[reader.read(3)] === header.dcVlcLimit;
  const sameRange = header.type === 'I' || reader.read(3) === header.fcode;
  if (!(sameType && sameLimit && sameRange)) throw new DamageError("a packet contradicts its VOP's header");
}

function readTime(reader: BitReader, layer: Layer): VopTime {
  let seconds = 0;
  while (reader.flag()) seconds++;
  reader.expectMarker();
  const ticks = reader.read(layer.timeBits);
  reader.expectMarker();
  return { seconds, ticks };
}
