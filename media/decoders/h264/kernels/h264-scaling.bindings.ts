// The ports of the program "h264-scaling". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface HadamardPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly chroma: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
    readonly tokens: arac.InputPort;
  };
  readonly outputs: {
    readonly dcs: arac.OutputPort;
  };
}

export function bindHadamard(machine: arac.Machine, name = 'hadamard'): HadamardPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      chroma: kernel.param('chroma'),
    },
    inputs: {
      jobs: arac.expectLayout(kernel.input('jobs'), '1: value u5 0'),
      tokens: arac.expectLayout(kernel.input('tokens'), '3: magnitude u16 0, place u6 16, negative u1 22'),
    },
    outputs: {
      dcs: arac.expectLayout(kernel.output('dcs'), '2: value s16 0'),
    },
  };
}

export const HadamardJobs = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value & 31;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] & 31;
  },
} as const;

export interface HadamardTokensItem {
  magnitude: number;
  place: number;
  negative: number;
}

export const HadamardTokens = {
  bytes: 3,
  blank(): HadamardTokensItem {
    return { magnitude: 0, place: 0, negative: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<HadamardTokensItem>): number {
    bytes[at] = item.magnitude;
    bytes[at + 1] = item.magnitude >> 8;
    bytes[at + 2] = (item.place & 63) | ((item.negative & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: HadamardTokensItem): HadamardTokensItem {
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

export const HadamardDcs = {
  bytes: 2,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    return at + 2;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
  },
} as const;

export interface ScalePorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly dc_place: arac.ParamPort;
    readonly dc_rounding: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
    readonly tokens: arac.InputPort;
    readonly dcs: arac.InputPort;
  };
  readonly outputs: {
    readonly coefficients: arac.OutputPort;
  };
}

export function bindScale(machine: arac.Machine, name = 'scale'): ScalePorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      dc_place: kernel.param('dc_place'),
      dc_rounding: kernel.param('dc_rounding'),
    },
    inputs: {
      jobs: arac.expectLayout(
        kernel.input('jobs'),
        '4: last_token u6 0, has_dc u1 6, ends_block u1 7, first_place u8 8, weights u8 16, qp_per u4 24, qp_rem u3 28',
      ),
      tokens: arac.expectLayout(kernel.input('tokens'), '3: magnitude u16 0, place u6 16, negative u1 22'),
      dcs: arac.expectLayout(kernel.input('dcs'), '2: value s16 0'),
    },
    outputs: {
      coefficients: arac.expectLayout(kernel.output('coefficients'), '3: value s16 0, position u6 16, last u1 22'),
    },
  };
}

export interface ScaleJobsItem {
  last_token: number;
  has_dc: number;
  ends_block: number;
  first_place: number;
  weights: number;
  qp_per: number;
  qp_rem: number;
}

export const ScaleJobs = {
  bytes: 4,
  blank(): ScaleJobsItem {
    return { last_token: 0, has_dc: 0, ends_block: 0, first_place: 0, weights: 0, qp_per: 0, qp_rem: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ScaleJobsItem>): number {
    bytes[at] = (item.last_token & 63) | ((item.has_dc & 1) << 6) | (item.ends_block << 7);
    bytes[at + 1] = item.first_place;
    bytes[at + 2] = item.weights;
    bytes[at + 3] = (item.qp_per & 15) | ((item.qp_rem & 7) << 4);
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: ScaleJobsItem): ScaleJobsItem {
    item.last_token = bytes[at] & 63;
    item.has_dc = (bytes[at] >> 6) & 1;
    item.ends_block = bytes[at] >> 7;
    item.first_place = bytes[at + 1];
    item.weights = bytes[at + 2];
    item.qp_per = bytes[at + 3] & 15;
    item.qp_rem = (bytes[at + 3] >> 4) & 7;
    return item;
  },
  get: {
    last_token(bytes: Uint8Array, at: number): number {
      return bytes[at] & 63;
    },
    has_dc(bytes: Uint8Array, at: number): number {
      return (bytes[at] >> 6) & 1;
    },
    ends_block(bytes: Uint8Array, at: number): number {
      return bytes[at] >> 7;
    },
    first_place(bytes: Uint8Array, at: number): number {
      return bytes[at + 1];
    },
    weights(bytes: Uint8Array, at: number): number {
      return bytes[at + 2];
    },
    qp_per(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 15;
    },
    qp_rem(bytes: Uint8Array, at: number): number {
      return (bytes[at + 3] >> 4) & 7;
    },
  },
  set: {
    last_token(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 192) | (value & 63);
    },
    has_dc(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 191) | ((value & 1) << 6);
    },
    ends_block(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = (bytes[at] & 127) | (value << 7);
    },
    first_place(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 1] = value;
    },
    weights(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = value;
    },
    qp_per(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 240) | (value & 15);
    },
    qp_rem(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 143) | ((value & 7) << 4);
    },
  },
} as const;

export interface ScaleTokensItem {
  magnitude: number;
  place: number;
  negative: number;
}

export const ScaleTokens = {
  bytes: 3,
  blank(): ScaleTokensItem {
    return { magnitude: 0, place: 0, negative: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ScaleTokensItem>): number {
    bytes[at] = item.magnitude;
    bytes[at + 1] = item.magnitude >> 8;
    bytes[at + 2] = (item.place & 63) | ((item.negative & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: ScaleTokensItem): ScaleTokensItem {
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

export const ScaleDcs = {
  bytes: 2,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    return at + 2;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
  },
} as const;

export interface ScaleCoefficientsItem {
  value: number;
  position: number;
  last: number;
}

export const ScaleCoefficients = {
  bytes: 3,
  blank(): ScaleCoefficientsItem {
    return { value: 0, position: 0, last: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ScaleCoefficientsItem>): number {
    bytes[at] = item.value;
    bytes[at + 1] = item.value >> 8;
    bytes[at + 2] = (item.position & 63) | ((item.last & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: ScaleCoefficientsItem): ScaleCoefficientsItem {
    item.value = bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    item.position = bytes[at + 2] & 63;
    item.last = (bytes[at + 2] >> 6) & 1;
    return item;
  },
  get: {
    value(bytes: Uint8Array, at: number): number {
      return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    },
    position(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] & 63;
    },
    last(bytes: Uint8Array, at: number): number {
      return (bytes[at + 2] >> 6) & 1;
    },
  },
  set: {
    value(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    position(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 192) | (value & 63);
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 191) | ((value & 1) << 6);
    },
  },
} as const;

export interface SpreadPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly last_read: arac.ParamPort;
  };
  readonly inputs: {
    readonly coefficients: arac.InputPort;
  };
  readonly outputs: {
    readonly rows: arac.OutputPort;
  };
}

export function bindSpread(machine: arac.Machine, name = 'spread'): SpreadPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      last_read: kernel.param('last_read'),
    },
    inputs: {
      coefficients: arac.expectLayout(kernel.input('coefficients'), '3: value s16 0, position u6 16, last u1 22'),
    },
    outputs: {
      rows: kernel.output('rows'),
    },
  };
}

export interface SpreadCoefficientsItem {
  value: number;
  position: number;
  last: number;
}

export const SpreadCoefficients = {
  bytes: 3,
  blank(): SpreadCoefficientsItem {
    return { value: 0, position: 0, last: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<SpreadCoefficientsItem>): number {
    bytes[at] = item.value;
    bytes[at + 1] = item.value >> 8;
    bytes[at + 2] = (item.position & 63) | ((item.last & 1) << 6);
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: SpreadCoefficientsItem): SpreadCoefficientsItem {
    item.value = bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    item.position = bytes[at + 2] & 63;
    item.last = (bytes[at + 2] >> 6) & 1;
    return item;
  },
  get: {
    value(bytes: Uint8Array, at: number): number {
      return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    },
    position(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] & 63;
    },
    last(bytes: Uint8Array, at: number): number {
      return (bytes[at + 2] >> 6) & 1;
    },
  },
  set: {
    value(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    position(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 192) | (value & 63);
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 191) | ((value & 1) << 6);
    },
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'weight_scale', arac.BufferHandle> {
  return {
    weight_scale: machine.buffer('weight_scale'),
  };
}
