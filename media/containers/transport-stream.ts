/** MPEG-2 transport streams (.ts, .m2ts): gives the first video stream that arac can decode. */
import { ByteReader, hasStartCode } from './byte-reader.js';
import { unsupportedCodec } from './foreign.js';
import { PROBE_BYTES } from './identify.js';
import { isVideoStreamId, pesPayloadStart, scrambledVideo } from './pes.js';
import { ContainerError, type Codec, type FoundTrack, type Warn } from './track.js';
import { transportPackets, type TransportPacket } from './transport-packets.js';
import { ProgramTables } from './transport-tables.js';

const CODECS: Readonly<Record<number, Codec>> = { 0x01: 'mpeg2', 0x02: 'mpeg2', 0x10: 'mpeg4' };
const FOREIGN_CODECS: Readonly<Record<number, string>> = {
  0x1b: 'H.264',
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

async function surveyHead(head: Uint8Array, stride: number): Promise<Survey> {
  const tables = new ProgramTables();
  const [videoPids, scrambledPids] = [new Set<number>(), new Set<number>()];
  for await (const batch of transportPackets(new ByteReader(head), stride, () => {})) {
    for (const packet of batch) {
      const { pid, payload } = packet;
      tables.add(packet);
      if (!payload || packet.damaged || !packet.startsUnit) continue;
      if (packet.scrambled) scrambledPids.add(pid);
      else if (hasStartCode(payload, 0) && isVideoStreamId(payload[3])) videoPids.add(pid);
    }
  }
  return { streamTypes: tables.streamTypes, videoPids, scrambledPids };
}

function whyNoVideo({ streamTypes, scrambledPids }: Survey): ContainerError {
  const listed = [...streamTypes];
  if (listed.some(([pid, type]) => CODECS[type] && scrambledPids.has(pid))) return scrambledVideo();
  const foreign = listed.map(([, type]) => FOREIGN_CODECS[type]).find(Boolean);
  return foreign ? unsupportedCodec(foreign) : new ContainerError('the transport stream holds no video');
}

async function chooseVideo(reader: ByteReader, stride: number, warn: Warn): Promise<{ pid: number; codec?: Codec }> {
  for (let attempt = 0; ; attempt++) {
    const head = await reader.peek(PROBE_BYTES[attempt]);
    const survey = await surveyHead(head, stride);
    const listed = [...survey.streamTypes].find(([pid, type]) => survey.videoPids.has(pid) && !FOREIGN_CODECS[type]);
    if (listed) return { pid: listed[0], codec: CODECS[listed[1]] };
    if (head.length === PROBE_BYTES[attempt] && attempt + 1 < PROBE_BYTES.length) continue;
    const [pid] = survey.videoPids;
    if (pid === undefined || survey.streamTypes.has(pid)) throw whyNoVideo(survey);
    warn(`no program table lists the video; taking PID ${pid}`);
    return { pid };
  }
}

/** Turns the packets of one PID into its elementary stream, which begins with the first whole header. */
class PayloadExtractor {
  private last?: TransportPacket;
  private started = false;
  /** The part of a header that has come so far. */
  private header?: Uint8Array;

  constructor(private readonly warn: Warn) {}

  take(packet: TransportPacket): Uint8Array | undefined {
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
    return bytes.subarray(start);
  }
}

async function* videoPayloads(reader: ByteReader, stride: number, pid: number, warn: Warn): AsyncGenerator<Uint8Array> {
  const extractor = new PayloadExtractor(warn);
  for await (const batch of transportPackets(reader, stride, warn)) {
    yield Buffer.concat(batch.flatMap((packet) => (packet.pid === pid && extractor.take(packet)) || []));
  }
}

export async function openTransportStream(reader: ByteReader, stride: number, warn: Warn): Promise<FoundTrack> {
  const { pid, codec } = await chooseVideo(reader, stride, warn);
  return { codec, chunks: videoPayloads(reader, stride, pid, warn) };
}
