// The ports of the program "h264-cavlc". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface CavlcPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly first_bit: arac.ParamPort;
    readonly coeff_token_page: arac.ParamPort;
    readonly coeff_token_root: arac.ParamPort;
    readonly chroma_dc: arac.ParamPort;
    readonly max_num_coeff: arac.ParamPort;
  };
  readonly inputs: {
    readonly bytes: arac.InputPort;
  };
  readonly outputs: {
    readonly tokens: arac.OutputPort;
  };
  readonly results: {
    readonly end_bit: arac.ResultPort;
    readonly damaged: arac.ResultPort;
  };
}

export function bindCavlc(machine: arac.Machine, name = 'cavlc'): CavlcPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      first_bit: kernel.param('first_bit'),
      coeff_token_page: kernel.param('coeff_token_page'),
      coeff_token_root: kernel.param('coeff_token_root'),
      chroma_dc: kernel.param('chroma_dc'),
      max_num_coeff: kernel.param('max_num_coeff'),
    },
    inputs: {
      bytes: arac.expectLayout(kernel.input('bytes'), '1: value u8 0'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: magnitude u16 0, place u6 16, negative u1 22'),
    },
    results: {
      end_bit: kernel.result('end_bit'),
      damaged: kernel.result('damaged'),
    },
  };
}

export const CavlcBytes = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface CavlcTokensItem {
  magnitude: number;
  place: number;
  negative: number;
}

export const CavlcTokens = {
  bytes: 3,
  blank(): CavlcTokensItem {
    return { magnitude: 0, place: 0, negative: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<CavlcTokensItem>): number {
    bytes[at] = item.magnitude;
    bytes[at + 1] = item.magnitude >> 8;
    bytes[at + 2] = (item.place & 63) | ((item.negative & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: CavlcTokensItem): CavlcTokensItem {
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

export function bindBuffers(machine: arac.Machine): Record<'code_trees' | 'zeros_roots', arac.BufferHandle> {
  return {
    code_trees: machine.buffer('code_trees'),
    zeros_roots: machine.buffer('zeros_roots'),
  };
}
