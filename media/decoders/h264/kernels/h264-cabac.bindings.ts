// The ports of the program "h264-cabac". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface CabacPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly 'start.range': arac.ParamPort;
    readonly 'start.margin': arac.ParamPort;
    readonly 'start.bit': arac.ParamPort;
    readonly first_node: arac.ParamPort;
    readonly category_contexts: arac.ParamPort;
  };
  readonly inputs: {
    readonly bytes: arac.InputPort;
  };
  readonly outputs: {
    readonly tokens: arac.OutputPort;
  };
  readonly results: {
    readonly 'end.valid': arac.ResultPort;
    readonly 'end.range': arac.ResultPort;
    readonly 'end.margin': arac.ResultPort;
    readonly 'end.bit': arac.ResultPort;
  };
}

export function bindCabac(machine: arac.Machine, name = 'cabac'): CabacPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      'start.range': kernel.param('start.range'),
      'start.margin': kernel.param('start.margin'),
      'start.bit': kernel.param('start.bit'),
      first_node: kernel.param('first_node'),
      category_contexts: kernel.param('category_contexts'),
    },
    inputs: {
      bytes: arac.expectLayout(kernel.input('bytes'), '1: value u8 0'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: magnitude u16 0, place u6 16, negative u1 22'),
    },
    results: {
      'end.valid': kernel.result('end.valid'),
      'end.range': kernel.result('end.range'),
      'end.margin': kernel.result('end.margin'),
      'end.bit': kernel.result('end.bit'),
    },
  };
}

export const CabacBytes = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface CabacTokensItem {
  magnitude: number;
  place: number;
  negative: number;
}

export const CabacTokens = {
  bytes: 3,
  blank(): CabacTokensItem {
    return { magnitude: 0, place: 0, negative: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<CabacTokensItem>): number {
    bytes[at] = item.magnitude;
    bytes[at + 1] = item.magnitude >> 8;
    bytes[at + 2] = (item.place & 63) | ((item.negative & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: CabacTokensItem): CabacTokensItem {
    item.magnitude = bytes[at] | (bytes[at + 1] << 8);
    item.place = bytes[at + 2] & 63;
    item.negative = (bytes[at + 2] >> 6) & 1;
    return item;
  },
  get: {
    magnitude(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8);
    },
    place(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] & 63;
    },
    negative(bytes: Uint8Array, at: number): number {
      return (bytes[at + 2] >> 6) & 1;
    },
  },
  set: {
    magnitude(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    place(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 192) | (value & 63);
    },
    negative(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 191) | ((value & 1) << 6);
    },
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'contexts' | 'significant_places', arac.BufferHandle> {
  return {
    contexts: machine.buffer('contexts'),
    significant_places: machine.buffer('significant_places'),
  };
}
