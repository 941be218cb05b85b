/** MPEG-4's visual object and video object layer headers (clauses 6.2.2 and 6.2.3). */
import { type Ratio, ratio } from '../../containers/track.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError, UnsupportedError } from '../common/errors.js';

/** What a video object layer's header says about its VOPs. */
export interface Layer {
  readonly width: number;
  readonly height: number;
  readonly pixelAspect?: Ratio;
  /** Only with fixed_vop_rate. */
  readonly frameRate?: Ratio;
  /** Ticks of vop_time_increment in a second, and the size of that field. */
  readonly timeResolution: number;
  readonly timeBits: number;
  readonly dataPartitioned: boolean;
  /** The header rules out B-VOPs, though some encoders write them even so. */
  readonly lowDelay: boolean;
}

const VIDEO = 1;
const VISUAL_OBJECT_TYPES: Record<number, string> = {
  2: 'still texture',
  3: 'mesh',
  4: 'face and body animation',
  5: '3D mesh',
};

const SIMPLE = 0x01;
const OTHER_SYNTAXES: Record<number, string> = {
  0x0e: 'the Studio profiles',
  0x0f: 'the Studio profiles',
  0x10: 'the Studio profiles',
  0x12: 'fine granularity scalability',
};

const EXTENDED_PAR = 15;
const PIXEL_ASPECTS = [undefined, ratio(1, 1), ratio(12, 11), ratio(10, 11), ratio(16, 11), ratio(40, 33)];
const CHROMA_420 = 1;
const VBV_PARAMETER_BITS = 79;
const PRIORITY_BITS = 3;
const SPRITES = [undefined, 'static sprites', 'global motion compensation (GMC)', 'sprites'];

/** The size of a field that counts from 0 up to, but not including, `limit`. */
export function bitsFor(limit: number): number {
  return Math.max(1, 32 - Math.clz32(limit - 1));
}

/** Reads a visual object's header, from just after its start code, and refuses anything but video. */
export function checkVisualObject(reader: BitReader): void {
  readVersion(reader);
  const type = reader.read(4);
  if (type in VISUAL_OBJECT_TYPES) throw new UnsupportedError(`MPEG-4's ${VISUAL_OBJECT_TYPES[type]} objects`);
  if (type !== VIDEO) throw new DamageError(`invalid visual object type ${type}`);
}

/** Reads a video object layer's header, from just after its start code. */
export function readLayer(reader: BitReader): Layer {
  reader.skip(1); // random_accessible_vol
  const objectType = reader.read(8);
  refuseIf(reader, objectType in OTHER_SYNTAXES, OTHER_SYNTAXES[objectType]);
  const version = readVersion(reader);
  const aspect = reader.read(4);
  const pixelAspect = aspect === EXTENDED_PAR ? ratio(reader.read(8), reader.read(8)) : PIXEL_ASPECTS[aspect];
  const lowDelay = reader.flag() ? readControlParameters(reader) : objectType === SIMPLE;
  refuseIf(reader, reader.read(2) !== 0, 'shape coding');
  const timing = readTiming(reader);
  const size = readSize(reader);
  const dataPartitioned = readTools(reader, version);
  reader.expectInside();
  return { ...size, ...timing, pixelAspect, dataPartitioned, lowDelay };
}

function readVersion(reader: BitReader): number {
  if (!reader.flag()) return 1;
  const version = reader.read(4);
  reader.skip(PRIORITY_BITS);
  return version;
}

/** Returns low_delay. */
function readControlParameters(reader: BitReader): boolean {
  if (reader.read(2) !== CHROMA_420) throw new DamageError('invalid chroma format');
  const lowDelay = reader.flag();
  if (reader.flag()) reader.skip(VBV_PARAMETER_BITS);
  return lowDelay;
}

function readTiming(reader: BitReader): Pick<Layer, 'timeResolution' | 'timeBits' | 'frameRate'> {
  reader.expectMarker();
  const timeResolution = reader.read(16);
  reader.expectMarker();
  if (timeResolution === 0) throw new DamageError('the time resolution is 0');
  const timeBits = bitsFor(timeResolution);
  const frameRate = reader.flag() ? ratio(timeResolution, reader.read(timeBits)) : undefined;
  return { timeResolution, timeBits, frameRate };
}

function readSize(reader: BitReader): Pick<Layer, 'width' | 'height'> {
  reader.expectMarker();
  const width = reader.read(13);
  reader.expectMarker();
  const height = reader.read(13);
  reader.expectMarker();
  if (width === 0 || height === 0) throw new DamageError('the size is 0');
  return { width, height };
}

/** Refuses every tool that is beyond the Simple profile, and returns data_partitioned. */
function readTools(reader: BitReader, version: number): boolean {
  refuseIf(reader, reader.flag(), 'interlaced video');
  refuseIf(reader, !reader.flag(), 'overlapped motion compensation (OBMC)');
  const sprites = SPRITES[reader.read(version === 1 ? 1 : 2)];
  if (sprites !== undefined) refuseIf(reader, true, sprites);
  refuseIf(reader, reader.flag(), 'samples of other than 8 bits');
  refuseIf(reader, reader.flag(), 'MPEG quantisation (matrices)');
  refuseIf(reader, version !== 1 && reader.flag(), 'quarter pixels');
  refuseIf(reader, !reader.flag(), 'complexity estimation');
  reader.skip(1); // resync_marker_disable: markers are recognised wherever they are
  const dataPartitioned = reader.flag();
  refuseIf(reader, dataPartitioned && reader.flag(), 'reversible codes (RVLC)');
  refuseIf(reader, version !== 1 && reader.flag(), 'NEWPRED');
  refuseIf(reader, version !== 1 && reader.flag(), 'reduced-resolution VOPs');
  refuseIf(reader, reader.flag(), 'scalability');
  return dataPartitioned;
}

/** A header that is cut short asks for nothing. */
function refuseIf(reader: BitReader, used: boolean, tool: string): void {
  reader.expectInside();
  if (used) throw new UnsupportedError(`MPEG-4's ${tool}`);
}
