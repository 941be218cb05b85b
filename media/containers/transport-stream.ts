/** MPEG-2 transport streams (.ts, .m2ts): gives the first video stream that arac can decode. */
import { ByteReader, hasStartCode } from './byte-reader.js';
import { unsupportedCodec } from './foreign.js';
import { probes } from './identify.js';
import { isVideoStreamId, Latecomers, pesPayloadStart, pesStamp, scrambledVideo } from './pes.js';
import type { Piece, Stamp } from './stamps.js';
import { ContainerError, type Codec, type FoundTrack, type Warn } from './track.js';
import { transportPackets, type TransportPacket } from './transport-packets.js';
import { ProgramTables } from './transport-tables.js';

const CODECS: Readonly<Record<number, Codec>> = { 0x01: 'mpeg2', 0x02: 'mpeg2', 0x10: 'mpeg4', 0x1b: 'h264' };
const FOREIGN_CODECS: Readonly<Record<number, string>> = {
  0x21: 'JPEG 2000',
  0x24: 'HEVC (H.265)',
  0x33: 'VVC (H.266)',
  0x42: 'AVS',
  0xd1: 'Dirac',
  0xea: 'VC-1',
};
/** Enough for the length of a packet's header to be known. */
const MIN_PES_HEADER_BYTES = 9;

/** What the start of a stream holds. */
interface Survey {
  readonly streamTypes: ReadonlyMap<number, number>;
  /** The PIDs on which a video packet begins in the clear. A capture may lack programs that its tables list. */
  readonly videoPids: ReadonlySet<number>;
  readonly scrambledPids: ReadonlySet<number>;
}

function startsVideo({ payload, startsUnit, damaged, scrambled }: TransportPacket): boolean {
  return startsUnit && !damaged && !scrambled && !!payload && hasStartCode(payload, 0) && isVideoStreamId(payload[3]);
}

/** A PID keeps the type that it first has, as the tables change where recordings are joined. */
async function surveyHead(head: Uint8Array, stride: number): Promise<Survey> {
  const tables = new ProgramTables();
  const streamTypes = new Map<number, number>();
  const [videoPids, scrambledPids] = [new Set<number>(), new Set<number>()];
  for await (const batch of transportPackets(new ByteReader(head), stride, () => {})) {
    for (const packet of batch) {
      const { pid, payload } = packet;
      tables.add(packet);
      if (!payload || packet.damaged || !packet.startsUnit) continue;
      if (packet.scrambled) scrambledPids.add(pid);
      else if (startsVideo(packet)) videoPids.add(pid);
      for (const [listed, type] of tables.streamTypes) if (!streamTypes.has(listed)) streamTypes.set(listed, type);
    }
  }
  return { streamTypes, videoPids, scrambledPids };
}

function whyNoVideo({ streamTypes, scrambledPids }: Survey): ContainerError {
  const listed = [...streamTypes];
  if (listed.some(([pid, type]) => CODECS[type] && scrambledPids.has(pid))) return scrambledVideo();
  const foreign = listed.map(([, type]) => FOREIGN_CODECS[type]).find(Boolean);
  return foreign ? unsupportedCodec(foreign) : new ContainerError('the transport stream holds no video');
}

interface Choice {
  readonly pid: number;
  readonly codec?: Codec;
}

async function chooseVideo(reader: ByteReader, stride: number, warn: Warn): Promise<Choice> {
  let survey!: Survey;
  for await (const head of probes(reader)) {
    survey = await surveyHead(head, stride);
    const listed = [...survey.streamTypes].find(([pid, type]) => survey.videoPids.has(pid) && !FOREIGN_CODECS[type]);
    if (listed) return { pid: listed[0], codec: CODECS[listed[1]] };
  }
  const [pid] = survey.videoPids;
  if (pid === undefined || survey.streamTypes.has(pid)) throw whyNoVideo(survey);
  warn(`no program table lists the video; taking PID ${pid}`);
  return { pid };
}

/** Turns the packets of one PID into its elementary stream, which begins with the first whole header. */
class PayloadExtractor {
  private last?: TransportPacket;
  private started = false;
  /** The part of a header that has come so far. */
  private header?: Uint8Array;
  /** That of the header which the last packet completed. */
  stamp?: Stamp;

  constructor(private readonly warn: Warn) {}

  take(packet: TransportPacket): Uint8Array | undefined {
    this.stamp = undefined;
    if (!packet.payload || packet.damaged || packet.scrambled || this.isRepeat(packet)) return undefined;
    this.reportLoss(packet);
    this.last = packet;
    if (packet.startsUnit) this.header = new Uint8Array(0);
    if (this.header) return this.afterHeader(Buffer.concat([this.header, packet.payload]), packet.position);
    return this.started ? packet.payload : undefined;
  }

  private isRepeat({ counter, payload }: TransportPacket): boolean {
    return counter === this.last?.counter && Buffer.compare(payload!, this.last.payload!) === 0;
  }

  private reportLoss({ counter, discontinuous, position }: TransportPacket): void {
    const lost = this.last && !discontinuous ? (counter - this.last.counter - 1) & 15 : 0;
    if (lost > 0) this.warn(`lost ${lost} or more video packets before byte ${position}`);
  }

  private afterHeader(bytes: Uint8Array, position: number): Uint8Array | undefined {
    const start = bytes.length < MIN_PES_HEADER_BYTES ? Infinity : pesPayloadStart(bytes);
    this.header = start !== undefined && start > bytes.length ? bytes : undefined;
    if (this.header) return undefined;
    if (start === undefined || !hasStartCode(bytes, 0)) {
      this.warn(`skipped the packet at byte ${position}, whose header is damaged`);
      return undefined;
    }
    this.started = true;
    this.stamp = pesStamp(bytes, start);
    return bytes.subarray(start);
  }
}

/** Stays with a PID while the tables list it, and then moves to the next that has the same codec. */
class VideoFollower {
  readonly latecomers = new Latecomers();
  extractor: PayloadExtractor;
  private readonly tables = new ProgramTables();
  private pid?: number;
  private hasWarned = false;

  constructor(
    private readonly choice: Choice,
    private readonly warn: Warn,
  ) {
    this.pid = choice.pid;
    this.extractor = new PayloadExtractor(warn);
  }

  accepts(packet: TransportPacket): boolean {
    this.tables.add(packet);
    if (startsVideo(packet)) {
      this.follow(packet);
      this.latecomers.note(packet.pid, packet.position, packet.pid === this.pid || this.pid === undefined);
    }
    return packet.pid === this.pid;
  }

  private follow({ pid, position }: TransportPacket): void {
    const types = this.tables.streamTypes;
    const fits = (type: number | undefined): boolean =>
      type !== undefined && !FOREIGN_CODECS[type] && CODECS[type] === (this.choice.codec ?? CODECS[type]);
    if (!types.has(pid) || (this.pid !== undefined && fits(types.get(this.pid)))) return;
    // The chosen program's table may be yet to come.
    if (pid !== this.pid && this.pid === this.choice.pid && !this.tables.hasListed(this.pid)) return;
    this.pid = fits(types.get(pid)) ? pid : undefined;
    this.extractor = new PayloadExtractor(this.warn);
    if (this.pid !== undefined || this.hasWarned) return;
    this.hasWarned = true;
    this.warn(`the video changes to another codec at byte ${position}, which is left out`);
  }
}

async function* videoPieces(reader: ByteReader, stride: number, choice: Choice, warn: Warn): AsyncGenerator<Piece> {
  const follower = new VideoFollower(choice, warn);
  for await (const batch of transportPackets(reader, stride, warn)) {
    const payloads: Uint8Array[] = [];
    for (const packet of batch) {
      const payload = follower.accepts(packet) ? follower.extractor.take(packet) : undefined;
      if (payload && follower.extractor.stamp) yield* [Buffer.concat(payloads.splice(0)), follower.extractor.stamp];
      if (payload) payloads.push(payload);
    }
    yield Buffer.concat(payloads);
  }
  follower.latecomers.report(warn);
}

export async function openTransportStream(reader: ByteReader, stride: number, warn: Warn): Promise<FoundTrack> {
  const choice = await chooseVideo(reader, stride, warn);
  return { codec: choice.codec, pieces: videoPieces(reader, stride, choice, warn) };
}
