// The ports of the program "vld". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface VldPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly first_byte: arac.ParamPort;
    readonly first_bit: arac.ParamPort;
    readonly last_block: arac.ParamPort;
    readonly macroblock_intra: arac.ParamPort;
    readonly use_table_one: arac.ParamPort;
  };
  readonly inputs: {
    readonly bytes: arac.InputPort;
    readonly dc_predictors: arac.InputPort;
  };
  readonly outputs: {
    readonly tokens: arac.OutputPort;
    readonly lengths: arac.OutputPort;
  };
  readonly results: {
    readonly end_bit: arac.ResultPort;
    readonly damaged: arac.ResultPort;
  };
}

export function bindVld(machine: arac.Machine, name = 'vld'): VldPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      first_byte: kernel.param('first_byte'),
      first_bit: kernel.param('first_bit'),
      last_block: kernel.param('last_block'),
      macroblock_intra: kernel.param('macroblock_intra'),
      use_table_one: kernel.param('use_table_one'),
    },
    inputs: {
      bytes: arac.expectLayout(kernel.input('bytes'), '1: value u8 0'),
      dc_predictors: arac.expectLayout(kernel.input('dc_predictors'), '2: value s12 0'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: place u6 0, level s12 8'),
      lengths: arac.expectLayout(kernel.output('lengths'), '1: value u8 0'),
    },
    results: {
      end_bit: kernel.result('end_bit'),
      damaged: kernel.result('damaged'),
    },
  };
}

export const VldBytes = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export const VldDcPredictors = {
  bytes: 2,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = (value >> 8) & 15;
    return at + 2;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (((bytes[at + 1] << 28) >> 28) << 8);
  },
} as const;

export interface VldTokensItem {
  place: number;
  level: number;
}

export const VldTokens = {
  bytes: 3,
  blank(): VldTokensItem {
    return { place: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<VldTokensItem>): number {
    bytes[at] = item.place & 63;
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: VldTokensItem): VldTokensItem {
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

export const VldLengths = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;
