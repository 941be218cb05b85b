// The ports of the program "mc". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface McPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly rounding_control: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
  };
}

export function bindMc(machine: arac.Machine, name = 'mc'): McPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      rounding_control: kernel.param('rounding_control'),
    },
    inputs: {
      jobs: arac.expectLayout(
        kernel.input('jobs'),
        '9: source u24 0, pitch u8 24, destination u24 32, last_row u5 56, wide u1 61, first u1 62, second u1 63, offset u2 64, half_x u1 66, half_y u1 67, final u1 68',
      ),
    },
  };
}

export interface McJobsItem {
  source: number;
  pitch: number;
  destination: number;
  last_row: number;
  wide: number;
  first: number;
  second: number;
  offset: number;
  half_x: number;
  half_y: number;
  final: number;
}

export const McJobs = {
  bytes: 9,
  blank(): McJobsItem {
    return {
      source: 0,
      pitch: 0,
      destination: 0,
      last_row: 0,
      wide: 0,
      first: 0,
      second: 0,
      offset: 0,
      half_x: 0,
      half_y: 0,
      final: 0,
    };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<McJobsItem>): number {
    bytes[at] = item.source;
    bytes[at + 1] = item.source >> 8;
    bytes[at + 2] = item.source >> 16;
    bytes[at + 3] = item.pitch;
    bytes[at + 4] = item.destination;
    bytes[at + 5] = item.destination >> 8;
    bytes[at + 6] = item.destination >> 16;
    bytes[at + 7] = (item.last_row & 31) | ((item.wide & 1) << 5) | ((item.first & 1) << 6) | (item.second << 7);
    bytes[at + 8] = (item.offset & 3) | ((item.half_x & 1) << 2) | ((item.half_y & 1) << 3) | ((item.final & 1) << 4);
    return at + 9;
  },
  unpack(bytes: Uint8Array, at: number, item: McJobsItem): McJobsItem {
    item.source = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.pitch = bytes[at + 3];
    item.destination = bytes[at + 4] | (bytes[at + 5] << 8) | (bytes[at + 6] << 16);
    item.last_row = bytes[at + 7] & 31;
    item.wide = (bytes[at + 7] >> 5) & 1;
    item.first = (bytes[at + 7] >> 6) & 1;
    item.second = bytes[at + 7] >> 7;
    item.offset = bytes[at + 8] & 3;
    item.half_x = (bytes[at + 8] >> 2) & 1;
    item.half_y = (bytes[at + 8] >> 3) & 1;
    item.final = (bytes[at + 8] >> 4) & 1;
    return item;
  },
  get: {
    source(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    pitch(bytes: Uint8Array, at: number): number {
      return bytes[at + 3];
    },
    destination(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (bytes[at + 5] << 8) | (bytes[at + 6] << 16);
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 7] & 31;
    },
    wide(bytes: Uint8Array, at: number): number {
      return (bytes[at + 7] >> 5) & 1;
    },
    first(bytes: Uint8Array, at: number): number {
      return (bytes[at + 7] >> 6) & 1;
    },
    second(bytes: Uint8Array, at: number): number {
      return bytes[at + 7] >> 7;
    },
    offset(bytes: Uint8Array, at: number): number {
      return bytes[at + 8] & 3;
    },
    half_x(bytes: Uint8Array, at: number): number {
      return (bytes[at + 8] >> 2) & 1;
    },
    half_y(bytes: Uint8Array, at: number): number {
      return (bytes[at + 8] >> 3) & 1;
    },
    final(bytes: Uint8Array, at: number): number {
      return (bytes[at + 8] >> 4) & 1;
    },
  },
  set: {
    source(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    pitch(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = value;
    },
    destination(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
      bytes[at + 6] = value >> 16;
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = (bytes[at + 7] & 224) | (value & 31);
    },
    wide(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = (bytes[at + 7] & 223) | ((value & 1) << 5);
    },
    first(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = (bytes[at + 7] & 191) | ((value & 1) << 6);
    },
    second(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = (bytes[at + 7] & 127) | (value << 7);
    },
    offset(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 8] = (bytes[at + 8] & 252) | (value & 3);
    },
    half_x(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 8] = (bytes[at + 8] & 251) | ((value & 1) << 2);
    },
    half_y(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 8] = (bytes[at + 8] & 247) | ((value & 1) << 3);
    },
    final(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 8] = (bytes[at + 8] & 239) | ((value & 1) << 4);
    },
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'held', arac.BufferHandle> {
  return {
    held: machine.buffer('held'),
  };
}
