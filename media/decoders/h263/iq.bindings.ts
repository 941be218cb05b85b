// The ports of the program "iq". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface IqPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
  };
  readonly inputs: {
    readonly blocks: arac.InputPort;
    readonly tokens: arac.InputPort;
  };
  readonly outputs: {
    readonly rows: arac.OutputPort;
  };
}

export function bindIq(machine: arac.Machine, name = 'iq'): IqPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
    },
    inputs: {
      blocks: arac.expectLayout(kernel.input('blocks'), '2: scan u2 0, quantiser u5 2, intra u1 7, dc_scaler u6 8'),
      tokens: arac.expectLayout(kernel.input('tokens'), '3: position u6 0, last u1 6, level s12 8'),
    },
    outputs: {
      rows: arac.expectLayout(kernel.output('rows'), '1: value u7 0'),
    },
  };
}

export interface IqBlocksItem {
  scan: number;
  quantiser: number;
  intra: number;
  dc_scaler: number;
}

export const IqBlocks = {
  bytes: 2,
  blank(): IqBlocksItem {
    return { scan: 0, quantiser: 0, intra: 0, dc_scaler: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IqBlocksItem>): number {
    bytes[at] = (item.scan & 3) | ((item.quantiser & 31) << 2) | (item.intra << 7);
    bytes[at + 1] = item.dc_scaler & 63;
    return at + 2;
  },
  unpack(bytes: Uint8Array, at: number, item: IqBlocksItem): IqBlocksItem {
    item.scan = bytes[at] & 3;
    item.quantiser = (bytes[at] >> 2) & 31;
    item.intra = bytes[at] >> 7;
    item.dc_scaler = bytes[at + 1] & 63;
    return item;
  },
  get: {
    scan(bytes: Uint8Array, at: number): number {
      return bytes[at] & 3;
    },
    quantiser(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 2) & 31;
    },
    intra(bytes: Uint8Array, at: number): number {
      return bytes[at] >> 7;
    },
    dc_scaler(bytes: Uint8Array, at: number): number {
      return bytes[at + 1] & 63;
    },
  },
  set: {
    scan(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 252) | (value & 3);
    },
    quantiser(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 131) | ((value & 31) << 2);
    },
    intra(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 127) | (value << 7);
    },
    dc_scaler(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 1] = (bytes[at + 1] & 192) | (value & 63);
    },
  },
} as const;

export interface IqTokensItem {
  position: number;
  last: number;
  level: number;
}

export const IqTokens = {
  bytes: 3,
  blank(): IqTokensItem {
    return { position: 0, last: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IqTokensItem>): number {
    bytes[at] = (item.position & 63) | ((item.last & 1) << 6);
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: IqTokensItem): IqTokensItem {
    item.position = bytes[at] & 63;
    item.last = (bytes[at] >> 6) & 1;
    item.level = bytes[at + 1] | (((bytes[at + 2] << 28) >> 28) << 8);
    return item;
  },
  get: {
    position(bytes: Uint8Array, at: number): number {
      return bytes[at] & 63;
    },
    last(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 6) & 1;
    },
    level(bytes: Uint8Array, at: number): number {
      return bytes[at + 1] | (((bytes[at + 2] << 28) >> 28) << 8);
    },
  },
  set: {
    position(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 192) | (value & 63);
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 191) | ((value & 1) << 6);
    },
    level(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 1] = value;
      bytes[at + 2] = (bytes[at + 2] & 240) | ((value >> 8) & 15);
    },
  },
} as const;

export const IqRows = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value & 127;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] & 127;
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'dequantised', arac.BufferHandle> {
  return {
    dequantised: machine.buffer('dequantised'),
  };
}
