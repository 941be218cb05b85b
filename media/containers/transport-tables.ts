/** The program association and program map tables of a transport stream (ISO/IEC 13818-1, 2.4.4). */
import type { TransportPacket } from './transport-packets.js';

const ASSOCIATION_PID = 0;
const ASSOCIATION_TABLE = 0;
const MAP_TABLE = 2;
const CRC_BYTES = 4;
const LAST_SECTION_AT = 7;

/** 0 over a whole, undamaged section. */
function sectionCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

const numberAt = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];
const pidAt = (bytes: Uint8Array, at: number): number => ((bytes[at] & 0x1f) << 8) | bytes[at + 1];
const lengthAt = (bytes: Uint8Array, at: number): number => ((bytes[at] & 15) << 8) | bytes[at + 1];

/** Gathers the tables from packets given in order. */
export class ProgramTables {
  /** By program, the stream_type of each PID, as its latest table has them. */
  private readonly programs = new Map<number, Map<number, number>>();
  private readonly everListed = new Set<number>();
  private tablePids = new Set([ASSOCIATION_PID]);
  private readonly unfinished = new Map<number, Uint8Array>();

  /** In the tables' order. */
  get streamTypes(): Map<number, number> {
    return new Map([...this.programs.values()].flatMap((streams) => [...streams]));
  }

  hasListed(pid: number): boolean {
    return this.everListed.has(pid);
  }

  add({ pid, payload, startsUnit }: TransportPacket): void {
    if (!payload || !this.tablePids.has(pid)) return;
    const earlier = this.unfinished.get(pid);
    if (earlier) this.readSections(pid, Buffer.concat([earlier, payload.subarray(startsUnit ? 1 : 0)]));
    if (startsUnit) this.readSections(pid, payload.subarray(1 + payload[0]));
  }

  private readSections(pid: number, bytes: Uint8Array): void {
    this.unfinished.delete(pid);
    while (bytes.length > 0 && bytes[0] !== 0xff) {
      const length = 3 + lengthAt(bytes, 1);
      if (bytes.length < length) return void this.unfinished.set(pid, bytes);
      if (sectionCrc(bytes.subarray(0, length)) === 0) this.readTable(bytes.subarray(0, length - CRC_BYTES));
      bytes = bytes.subarray(length);
    }
  }

  private readTable(table: Uint8Array): void {
    if (table[0] === ASSOCIATION_TABLE) this.readAssociation(table);
    if (table[0] !== MAP_TABLE) return;
    const streams = new Map<number, number>();
    for (let at = 12 + lengthAt(table, 10); at + 5 <= table.length; at += 5 + lengthAt(table, at + 3)) {
      streams.set(pidAt(table, at + 1), table[at]);
      this.everListed.add(pidAt(table, at + 1));
    }
    this.programs.set(numberAt(table, 3), streams);
  }

  /** A table that has only one section lists all the programs that there still are. */
  private readAssociation(table: Uint8Array): void {
    const listed = new Set<number>();
    const isWhole = table[LAST_SECTION_AT] === 0;
    if (isWhole) this.tablePids = new Set([ASSOCIATION_PID]);
    for (let at = 8; at + 4 <= table.length; at += 4) {
      listed.add(numberAt(table, at));
      this.tablePids.add(pidAt(table, at + 2));
    }
    for (const program of this.programs.keys()) if (isWhole && !listed.has(program)) this.programs.delete(program);
  }
}
