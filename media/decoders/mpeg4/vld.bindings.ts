// The ports of the program "vld". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface InterVldPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly first_byte: arac.ParamPort;
    readonly first_bit: arac.ParamPort;
  };
  readonly inputs: {
    readonly bytes: arac.InputPort;
    readonly parts: arac.InputPort;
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

export function bindInterVld(machine: arac.Machine, name = 'inter_vld'): InterVldPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      first_byte: kernel.param('first_byte'),
      first_bit: kernel.param('first_bit'),
    },
    inputs: {
      bytes: arac.expectLayout(kernel.input('bytes'), '1: value u8 0'),
      parts: arac.expectLayout(kernel.input('parts'), '1: dc u1 0, chroma u1 1, last u1 2, final u1 3'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: position u6 0, last u1 6, level s12 8'),
      lengths: arac.expectLayout(kernel.output('lengths'), '1: value u8 0'),
    },
    results: {
      end_bit: kernel.result('end_bit'),
      damaged: kernel.result('damaged'),
    },
  };
}

export const InterVldBytes = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface InterVldPartsItem {
  dc: number;
  chroma: number;
  last: number;
  final: number;
}

export const InterVldParts = {
  bytes: 1,
  blank(): InterVldPartsItem {
    return { dc: 0, chroma: 0, last: 0, final: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<InterVldPartsItem>): number {
    bytes[at] = (item.dc & 1) | ((item.chroma & 1) << 1) | ((item.last & 1) << 2) | ((item.final & 1) << 3);
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number, item: InterVldPartsItem): InterVldPartsItem {
    item.dc = bytes[at] & 1;
    item.chroma = (bytes[at] >> 1) & 1;
    item.last = (bytes[at] >> 2) & 1;
    item.final = (bytes[at] >> 3) & 1;
    return item;
  },
  get: {
    dc(bytes: Uint8Array, at: number): number {
      return bytes[at] & 1;
    },
    chroma(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 1) & 1;
    },
    last(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 2) & 1;
    },
    final(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 3) & 1;
    },
  },
  set: {
    dc(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 254) | (value & 1);
    },
    chroma(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 253) | ((value & 1) << 1);
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 251) | ((value & 1) << 2);
    },
    final(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 247) | ((value & 1) << 3);
    },
  },
} as const;

export interface InterVldTokensItem {
  position: number;
  last: number;
  level: number;
}

export const InterVldTokens = {
  bytes: 3,
  blank(): InterVldTokensItem {
    return { position: 0, last: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<InterVldTokensItem>): number {
    bytes[at] = (item.position & 63) | ((item.last & 1) << 6);
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: InterVldTokensItem): InterVldTokensItem {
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

export const InterVldLengths = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface IntraVldPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly first_byte: arac.ParamPort;
    readonly first_bit: arac.ParamPort;
    readonly first_position: arac.ParamPort;
  };
  readonly inputs: {
    readonly bytes: arac.InputPort;
    readonly parts: arac.InputPort;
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

export function bindIntraVld(machine: arac.Machine, name = 'intra_vld'): IntraVldPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      first_byte: kernel.param('first_byte'),
      first_bit: kernel.param('first_bit'),
      first_position: kernel.param('first_position'),
    },
    inputs: {
      bytes: arac.expectLayout(kernel.input('bytes'), '1: value u8 0'),
      parts: arac.expectLayout(kernel.input('parts'), '1: dc u1 0, chroma u1 1, last u1 2, final u1 3'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: position u6 0, last u1 6, level s12 8'),
      lengths: arac.expectLayout(kernel.output('lengths'), '1: value u8 0'),
    },
    results: {
      end_bit: kernel.result('end_bit'),
      damaged: kernel.result('damaged'),
    },
  };
}

export const IntraVldBytes = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface IntraVldPartsItem {
  dc: number;
  chroma: number;
  last: number;
  final: number;
}

export const IntraVldParts = {
  bytes: 1,
  blank(): IntraVldPartsItem {
    return { dc: 0, chroma: 0, last: 0, final: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IntraVldPartsItem>): number {
    bytes[at] = (item.dc & 1) | ((item.chroma & 1) << 1) | ((item.last & 1) << 2) | ((item.final & 1) << 3);
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number, item: IntraVldPartsItem): IntraVldPartsItem {
    item.dc = bytes[at] & 1;
    item.chroma = (bytes[at] >> 1) & 1;
    item.last = (bytes[at] >> 2) & 1;
    item.final = (bytes[at] >> 3) & 1;
    return item;
  },
  get: {
    dc(bytes: Uint8Array, at: number): number {
      return bytes[at] & 1;
    },
    chroma(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 1) & 1;
    },
    last(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 2) & 1;
    },
    final(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 3) & 1;
    },
  },
  set: {
    dc(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 254) | (value & 1);
    },
    chroma(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 253) | ((value & 1) << 1);
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 251) | ((value & 1) << 2);
    },
    final(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 247) | ((value & 1) << 3);
    },
  },
} as const;

export interface IntraVldTokensItem {
  position: number;
  last: number;
  level: number;
}

export const IntraVldTokens = {
  bytes: 3,
  blank(): IntraVldTokensItem {
    return { position: 0, last: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IntraVldTokensItem>): number {
    bytes[at] = (item.position & 63) | ((item.last & 1) << 6);
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: IntraVldTokensItem): IntraVldTokensItem {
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

export const IntraVldLengths = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;
