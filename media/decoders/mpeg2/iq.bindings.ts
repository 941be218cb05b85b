// The ports of the program "iq". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface IqPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly alternate_scan: arac.ParamPort;
    readonly intra_dc_mult: arac.ParamPort;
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
      alternate_scan: kernel.param('alternate_scan'),
      intra_dc_mult: kernel.param('intra_dc_mult'),
    },
    inputs: {
      blocks: arac.expectLayout(kernel.input('blocks'), '1: quantiser_scale u7 0, intra u1 7'),
      tokens: arac.expectLayout(kernel.input('tokens'), '3: place u6 0, level s12 8'),
    },
    outputs: {
      rows: arac.expectLayout(kernel.output('rows'), '1: value u7 0'),
    },
  };
}

export interface IqBlocksItem {
  quantiser_scale: number;
  intra: number;
}

export const IqBlocks = {
  bytes: 1,
  blank(): IqBlocksItem {
    return { quantiser_scale: 0, intra: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IqBlocksItem>): number {
    bytes[at] = (item.quantiser_scale & 127) | (item.intra << 7);
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number, item: IqBlocksItem): IqBlocksItem {
    item.quantiser_scale = bytes[at] & 127;
    item.intra = bytes[at] >> 7;
    return item;
  },
  get: {
    quantiser_scale(bytes: Uint8Array, at: number): number {
      return bytes[at] & 127;
    },
    intra(bytes: Uint8Array, at: number): number {
      return bytes[at] >> 7;
    },
  },
  set: {
    quantiser_scale(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 128) | (value & 127);
    },
    intra(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 127) | (value << 7);
    },
  },
} as const;

export interface IqTokensItem {
  place: number;
  level: number;
}

export const IqTokens = {
  bytes: 3,
  blank(): IqTokensItem {
    return { place: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IqTokensItem>): number {
    bytes[at] = item.place & 63;
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: IqTokensItem): IqTokensItem {
    item.place = bytes[at] & 63;
    item.level = bytes[at + 1] | (((bytes[at + 2] << 28) >> 28) << 8);
    return item;
  },
  get: {
    place(bytes: Uint8Array, at: number): number {
      return bytes[at] & 63;
    },
    level(bytes: Uint8Array, at: number): number {
      return bytes[at + 1] | (((bytes[at + 2] << 28) >> 28) << 8);
    },
  },
  set: {
    place(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 192) | (value & 63);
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

export function bindBuffers(machine: arac.Machine): Record<'quantiser_matrices' | 'dequantised', arac.BufferHandle> {
  return {
    quantiser_matrices: machine.buffer('quantiser_matrices'),
    dequantised: machine.buffer('dequantised'),
  };
}
