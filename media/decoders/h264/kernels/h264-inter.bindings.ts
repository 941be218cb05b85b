// The ports of the program "h264-inter". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface LumaPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly columns: arac.ParamPort;
    readonly stride: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
  };
  readonly outputs: {
    readonly samples: arac.OutputPort;
  };
}

export function bindLuma(machine: arac.Machine, name = 'luma'): LumaPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      columns: kernel.param('columns'),
      stride: kernel.param('stride'),
    },
    inputs: {
      jobs: arac.expectLayout(kernel.input('jobs'), '5: source u24 0, fractions u4 24, last_row u8 32'),
    },
    outputs: {
      samples: kernel.output('samples'),
    },
  };
}

export interface LumaJobsItem {
  source: number;
  fractions: number;
  last_row: number;
}

export const LumaJobs = {
  bytes: 5,
  blank(): LumaJobsItem {
    return { source: 0, fractions: 0, last_row: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<LumaJobsItem>): number {
    bytes[at] = item.source;
    bytes[at + 1] = item.source >> 8;
    bytes[at + 2] = item.source >> 16;
    bytes[at + 3] = item.fractions & 15;
    bytes[at + 4] = item.last_row;
    return at + 5;
  },
  unpack(bytes: Uint8Array, at: number, item: LumaJobsItem): LumaJobsItem {
    item.source = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.fractions = bytes[at + 3] & 15;
    item.last_row = bytes[at + 4];
    return item;
  },
  get: {
    source(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    fractions(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 15;
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 4];
    },
  },
  set: {
    source(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    fractions(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 240) | (value & 15);
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
    },
  },
} as const;

export interface ChromaPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly stride: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
  };
  readonly outputs: {
    readonly samples: arac.OutputPort;
  };
}

export function bindChroma(machine: arac.Machine, name = 'chroma'): ChromaPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      stride: kernel.param('stride'),
    },
    inputs: {
      jobs: arac.expectLayout(
        kernel.input('jobs'),
        '8: source u24 0, last_row u7 24, begins_above u1 31, weights[0] u7 32, weights[1] u7 40, weights[2] u7 48, weights[3] u7 56',
      ),
    },
    outputs: {
      samples: kernel.output('samples'),
    },
  };
}

export interface ChromaJobsItem {
  source: number;
  last_row: number;
  begins_above: number;
  'weights[0]': number;
  'weights[1]': number;
  'weights[2]': number;
  'weights[3]': number;
}

export const ChromaJobs = {
  bytes: 8,
  blank(): ChromaJobsItem {
    return {
      source: 0,
      last_row: 0,
      begins_above: 0,
      'weights[0]': 0,
      'weights[1]': 0,
      'weights[2]': 0,
      'weights[3]': 0,
    };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ChromaJobsItem>): number {
    bytes[at] = item.source;
    bytes[at + 1] = item.source >> 8;
    bytes[at + 2] = item.source >> 16;
    bytes[at + 3] = (item.last_row & 127) | (item.begins_above << 7);
    bytes[at + 4] = item['weights[0]'] & 127;
    bytes[at + 5] = item['weights[1]'] & 127;
    bytes[at + 6] = item['weights[2]'] & 127;
    bytes[at + 7] = item['weights[3]'] & 127;
    return at + 8;
  },
  unpack(bytes: Uint8Array, at: number, item: ChromaJobsItem): ChromaJobsItem {
    item.source = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.last_row = bytes[at + 3] & 127;
    item.begins_above = bytes[at + 3] >> 7;
    item['weights[0]'] = bytes[at + 4] & 127;
    item['weights[1]'] = bytes[at + 5] & 127;
    item['weights[2]'] = bytes[at + 6] & 127;
    item['weights[3]'] = bytes[at + 7] & 127;
    return item;
  },
  get: {
    source(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 127;
    },
    begins_above(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] >> 7;
    },
    'weights[0]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] & 127;
    },
    'weights[1]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 5] & 127;
    },
    'weights[2]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 6] & 127;
    },
    'weights[3]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 7] & 127;
    },
  },
  set: {
    source(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 128) | (value & 127);
    },
    begins_above(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 127) | (value << 7);
    },
    'weights[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = (bytes[at + 4] & 128) | (value & 127);
    },
    'weights[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 5] = (bytes[at + 5] & 128) | (value & 127);
    },
    'weights[2]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = (bytes[at + 6] & 128) | (value & 127);
    },
    'weights[3]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = (bytes[at + 7] & 128) | (value & 127);
    },
  },
} as const;

export interface PutPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly columns: arac.ParamPort;
    readonly row_move: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
    readonly samples: arac.InputPort;
  };
}

export function bindPut(machine: arac.Machine, name = 'put'): PutPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      columns: kernel.param('columns'),
      row_move: kernel.param('row_move'),
    },
    inputs: {
      jobs: arac.expectLayout(kernel.input('jobs'), '4: corner u24 0, last_row u8 24'),
      samples: arac.expectLayout(kernel.input('samples'), '4: [0] u8 0, [1] u8 8, [2] u8 16, [3] u8 24'),
    },
  };
}

export interface PutJobsItem {
  corner: number;
  last_row: number;
}

export const PutJobs = {
  bytes: 4,
  blank(): PutJobsItem {
    return { corner: 0, last_row: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<PutJobsItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.last_row;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: PutJobsItem): PutJobsItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.last_row = bytes[at + 3];
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 3];
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = value;
    },
  },
} as const;

export interface PutSamplesItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const PutSamples = {
  bytes: 4,
  blank(): PutSamplesItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<PutSamplesItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[1]'];
    bytes[at + 2] = item['[2]'];
    bytes[at + 3] = item['[3]'];
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: PutSamplesItem): PutSamplesItem {
    item['[0]'] = bytes[at];
    item['[1]'] = bytes[at + 1];
    item['[2]'] = bytes[at + 2];
    item['[3]'] = bytes[at + 3];
    return item;
  },
  get: {
    '[0]'(bytes: Uint8Array, at: number): number {
      return bytes[at];
    },
    '[1]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 1];
    },
    '[2]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 2];
    },
    '[3]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 3];
    },
  },
  set: {
    '[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
    },
    '[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 1] = value;
    },
    '[2]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = value;
    },
    '[3]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = value;
    },
  },
} as const;

export interface WeighPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly columns: arac.ParamPort;
    readonly row_move: arac.ParamPort;
    readonly 'weights[0]': arac.ParamPort;
    readonly 'weights[1]': arac.ParamPort;
    readonly offset: arac.ParamPort;
    readonly both: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
    readonly first: arac.InputPort;
    readonly second: arac.InputPort;
  };
}

export function bindWeigh(machine: arac.Machine, name = 'weigh'): WeighPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      columns: kernel.param('columns'),
      row_move: kernel.param('row_move'),
      'weights[0]': kernel.param('weights[0]'),
      'weights[1]': kernel.param('weights[1]'),
      offset: kernel.param('offset'),
      both: kernel.param('both'),
    },
    inputs: {
      jobs: arac.expectLayout(kernel.input('jobs'), '4: corner u24 0, last_row u8 24'),
      first: kernel.input('first'),
      second: kernel.input('second'),
    },
  };
}

export interface WeighJobsItem {
  corner: number;
  last_row: number;
}

export const WeighJobs = {
  bytes: 4,
  blank(): WeighJobsItem {
    return { corner: 0, last_row: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<WeighJobsItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.last_row;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: WeighJobsItem): WeighJobsItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.last_row = bytes[at + 3];
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 3];
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = value;
    },
  },
} as const;

export interface CopyPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly stride: arac.ParamPort;
  };
  readonly inputs: {
    readonly jobs: arac.InputPort;
  };
}

export function bindCopy(machine: arac.Machine, name = 'copy'): CopyPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      stride: kernel.param('stride'),
    },
    inputs: {
      jobs: arac.expectLayout(
        kernel.input('jobs'),
        '10: source u24 0, side u2 24, corner u24 32, last_row u8 56, first_moving u8 64, end_moving u8 72',
      ),
    },
  };
}

export interface CopyJobsItem {
  source: number;
  side: number;
  corner: number;
  last_row: number;
  first_moving: number;
  end_moving: number;
}

export const CopyJobs = {
  bytes: 10,
  blank(): CopyJobsItem {
    return { source: 0, side: 0, corner: 0, last_row: 0, first_moving: 0, end_moving: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<CopyJobsItem>): number {
    bytes[at] = item.source;
    bytes[at + 1] = item.source >> 8;
    bytes[at + 2] = item.source >> 16;
    bytes[at + 3] = item.side & 3;
    bytes[at + 4] = item.corner;
    bytes[at + 5] = item.corner >> 8;
    bytes[at + 6] = item.corner >> 16;
    bytes[at + 7] = item.last_row;
    bytes[at + 8] = item.first_moving;
    bytes[at + 9] = item.end_moving;
    return at + 10;
  },
  unpack(bytes: Uint8Array, at: number, item: CopyJobsItem): CopyJobsItem {
    item.source = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.side = bytes[at + 3] & 3;
    item.corner = bytes[at + 4] | (bytes[at + 5] << 8) | (bytes[at + 6] << 16);
    item.last_row = bytes[at + 7];
    item.first_moving = bytes[at + 8];
    item.end_moving = bytes[at + 9];
    return item;
  },
  get: {
    source(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    side(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 3;
    },
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (bytes[at + 5] << 8) | (bytes[at + 6] << 16);
    },
    last_row(bytes: Uint8Array, at: number): number {
      return bytes[at + 7];
    },
    first_moving(bytes: Uint8Array, at: number): number {
      return bytes[at + 8];
    },
    end_moving(bytes: Uint8Array, at: number): number {
      return bytes[at + 9];
    },
  },
  set: {
    source(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    side(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 252) | (value & 3);
    },
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
      bytes[at + 6] = value >> 16;
    },
    last_row(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 7] = value;
    },
    first_moving(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 8] = value;
    },
    end_moving(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 9] = value;
    },
  },
} as const;
