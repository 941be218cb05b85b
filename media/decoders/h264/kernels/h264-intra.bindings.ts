// The ports of the program "h264-intra". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface NeighboursPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
  };
  readonly inputs: {
    readonly runs: arac.InputPort;
  };
  readonly outputs: {
    readonly samples: arac.OutputPort;
  };
}

export function bindNeighbours(machine: arac.Machine, name = 'neighbours'): NeighboursPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
    },
    inputs: {
      runs: arac.expectLayout(
        kernel.input('runs'),
        '7: start u24 0, last u5 24, skipped u2 29, move s16 32, smooth u1 48, grey u1 49',
      ),
    },
    outputs: {
      samples: arac.expectLayout(kernel.output('samples'), '1: value u8 0'),
    },
  };
}

export interface NeighboursRunsItem {
  start: number;
  last: number;
  skipped: number;
  move: number;
  smooth: number;
  grey: number;
}

export const NeighboursRuns = {
  bytes: 7,
  blank(): NeighboursRunsItem {
    return { start: 0, last: 0, skipped: 0, move: 0, smooth: 0, grey: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<NeighboursRunsItem>): number {
    bytes[at] = item.start;
    bytes[at + 1] = item.start >> 8;
    bytes[at + 2] = item.start >> 16;
    bytes[at + 3] = (item.last & 31) | ((item.skipped & 3) << 5);
    bytes[at + 4] = item.move;
    bytes[at + 5] = item.move >> 8;
    bytes[at + 6] = (item.smooth & 1) | ((item.grey & 1) << 1);
    return at + 7;
  },
  unpack(bytes: Uint8Array, at: number, item: NeighboursRunsItem): NeighboursRunsItem {
    item.start = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.last = bytes[at + 3] & 31;
    item.skipped = (bytes[at + 3] >> 5) & 3;
    item.move = bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    item.smooth = bytes[at + 6] & 1;
    item.grey = (bytes[at + 6] >> 1) & 1;
    return item;
  },
  get: {
    start(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    last(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 31;
    },
    skipped(bytes: Uint8Array, at: number): number {
      return (bytes[at + 3] >> 5) & 3;
    },
    move(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    },
    smooth(bytes: Uint8Array, at: number): number {
      return bytes[at + 6] & 1;
    },
    grey(bytes: Uint8Array, at: number): number {
      return (bytes[at + 6] >> 1) & 1;
    },
  },
  set: {
    start(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    last(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 224) | (value & 31);
    },
    skipped(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 159) | ((value & 3) << 5);
    },
    move(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
    },
    smooth(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = (bytes[at + 6] & 254) | (value & 1);
    },
    grey(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = (bytes[at + 6] & 253) | ((value & 1) << 1);
    },
  },
} as const;

export const NeighboursSamples = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface DirectionalPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly row_move: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
    readonly samples: arac.InputPort;
  };
}

export function bindDirectional(machine: arac.Machine, name = 'directional'): DirectionalPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      row_move: kernel.param('row_move'),
    },
    inputs: {
      jobs: arac.expectLayout(
        kernel.input('jobs'),
        '5: corner u24 0, first_step s6 24, pattern u3 32, dc_weight u4 35',
      ),
      samples: arac.expectLayout(kernel.input('samples'), '1: value u8 0'),
    },
  };
}

export interface DirectionalJobsItem {
  corner: number;
  first_step: number;
  pattern: number;
  dc_weight: number;
}

export const DirectionalJobs = {
  bytes: 5,
  blank(): DirectionalJobsItem {
    return { corner: 0, first_step: 0, pattern: 0, dc_weight: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<DirectionalJobsItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.first_step & 63;
    bytes[at + 4] = (item.pattern & 7) | ((item.dc_weight & 15) << 3);
    return at + 5;
  },
  unpack(bytes: Uint8Array, at: number, item: DirectionalJobsItem): DirectionalJobsItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.first_step = (bytes[at + 3] << 26) >> 26;
    item.pattern = bytes[at + 4] & 7;
    item.dc_weight = (bytes[at + 4] >> 3) & 15;
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    first_step(bytes: Uint8Array, at: number): number {
      return (bytes[at + 3] << 26) >> 26;
    },
    pattern(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] & 7;
    },
    dc_weight(bytes: Uint8Array, at: number): number {
      return (bytes[at + 4] >> 3) & 15;
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    first_step(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 192) | (value & 63);
    },
    pattern(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = (bytes[at + 4] & 248) | (value & 7);
    },
    dc_weight(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = (bytes[at + 4] & 135) | ((value & 15) << 3);
    },
  },
} as const;

export const DirectionalSamples = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export interface PlanePorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly row_move: arac.ParamPort;
  };
  readonly inputs: {
    readonly corners: arac.InputPort;
    readonly samples: arac.InputPort;
  };
}

export function bindPlane(machine: arac.Machine, name = 'plane'): PlanePorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      row_move: kernel.param('row_move'),
    },
    inputs: {
      corners: arac.expectLayout(kernel.input('corners'), '3: value u24 0'),
      samples: arac.expectLayout(kernel.input('samples'), '1: value u8 0'),
    },
  };
}

export const PlaneCorners = {
  bytes: 3,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = value >> 16;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
  },
} as const;

export const PlaneSamples = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at];
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'a_line' | 'b_line' | 'c_line', arac.BufferHandle> {
  return {
    a_line: machine.buffer('a_line'),
    b_line: machine.buffer('b_line'),
    c_line: machine.buffer('c_line'),
  };
}
