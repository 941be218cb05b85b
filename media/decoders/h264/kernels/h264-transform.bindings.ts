// The ports of the program "h264-transform". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface Transform4x4Ports {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly steps: arac.ParamPort;
  };
  readonly inputs: {
    readonly rows: arac.InputPort;
  };
  readonly outputs: {
    readonly columns: arac.OutputPort;
  };
}

export function bindTransform4x4(machine: arac.Machine, name = 'transform_4x4'): Transform4x4Ports {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      steps: kernel.param('steps'),
    },
    inputs: {
      rows: arac.expectLayout(kernel.input('rows'), '8: [0] s16 0, [1] s16 16, [2] s16 32, [3] s16 48'),
    },
    outputs: {
      columns: arac.expectLayout(kernel.output('columns'), '8: [0] s16 0, [1] s16 16, [2] s16 32, [3] s16 48'),
    },
  };
}

export interface Transform4x4RowsItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const Transform4x4Rows = {
  bytes: 8,
  blank(): Transform4x4RowsItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<Transform4x4RowsItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[0]'] >> 8;
    bytes[at + 2] = item['[1]'];
    bytes[at + 3] = item['[1]'] >> 8;
    bytes[at + 4] = item['[2]'];
    bytes[at + 5] = item['[2]'] >> 8;
    bytes[at + 6] = item['[3]'];
    bytes[at + 7] = item['[3]'] >> 8;
    return at + 8;
  },
  unpack(bytes: Uint8Array, at: number, item: Transform4x4RowsItem): Transform4x4RowsItem {
    item['[0]'] = bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    item['[1]'] = bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    item['[2]'] = bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    item['[3]'] = bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    return item;
  },
  get: {
    '[0]'(bytes: Uint8Array, at: number): number {
      return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    },
    '[1]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    },
    '[2]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    },
    '[3]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    },
  },
  set: {
    '[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    '[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = value;
      bytes[at + 3] = value >> 8;
    },
    '[2]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
    },
    '[3]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = value;
      bytes[at + 7] = value >> 8;
    },
  },
} as const;

export interface Transform4x4ColumnsItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const Transform4x4Columns = {
  bytes: 8,
  blank(): Transform4x4ColumnsItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<Transform4x4ColumnsItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[0]'] >> 8;
    bytes[at + 2] = item['[1]'];
    bytes[at + 3] = item['[1]'] >> 8;
    bytes[at + 4] = item['[2]'];
    bytes[at + 5] = item['[2]'] >> 8;
    bytes[at + 6] = item['[3]'];
    bytes[at + 7] = item['[3]'] >> 8;
    return at + 8;
  },
  unpack(bytes: Uint8Array, at: number, item: Transform4x4ColumnsItem): Transform4x4ColumnsItem {
    item['[0]'] = bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    item['[1]'] = bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    item['[2]'] = bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    item['[3]'] = bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    return item;
  },
  get: {
    '[0]'(bytes: Uint8Array, at: number): number {
      return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    },
    '[1]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    },
    '[2]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    },
    '[3]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    },
  },
  set: {
    '[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    '[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = value;
      bytes[at + 3] = value >> 8;
    },
    '[2]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
    },
    '[3]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = value;
      bytes[at + 7] = value >> 8;
    },
  },
} as const;

export interface Transform8x8Ports {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly steps: arac.ParamPort;
  };
  readonly inputs: {
    readonly rows: arac.InputPort;
  };
  readonly outputs: {
    readonly columns: arac.OutputPort;
  };
}

export function bindTransform8x8(machine: arac.Machine, name = 'transform_8x8'): Transform8x8Ports {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      steps: kernel.param('steps'),
    },
    inputs: {
      rows: arac.expectLayout(kernel.input('rows'), '2: value s16 0'),
    },
    outputs: {
      columns: arac.expectLayout(kernel.output('columns'), '2: value s16 0'),
    },
  };
}

export const Transform8x8Rows = {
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

export const Transform8x8Columns = {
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

export interface AddResidualPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly last_step: arac.ParamPort;
    readonly even_move: arac.ParamPort;
    readonly odd_move: arac.ParamPort;
  };
  readonly inputs: {
    readonly corners: arac.InputPort;
    readonly residual: arac.InputPort;
  };
}

export function bindAddResidual(machine: arac.Machine, name = 'add_residual'): AddResidualPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      last_step: kernel.param('last_step'),
      even_move: kernel.param('even_move'),
      odd_move: kernel.param('odd_move'),
    },
    inputs: {
      corners: arac.expectLayout(kernel.input('corners'), '3: value u24 0'),
      residual: arac.expectLayout(kernel.input('residual'), '8: [0] s16 0, [1] s16 16, [2] s16 32, [3] s16 48'),
    },
  };
}

export const AddResidualCorners = {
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

export interface AddResidualResidualItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const AddResidualResidual = {
  bytes: 8,
  blank(): AddResidualResidualItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<AddResidualResidualItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[0]'] >> 8;
    bytes[at + 2] = item['[1]'];
    bytes[at + 3] = item['[1]'] >> 8;
    bytes[at + 4] = item['[2]'];
    bytes[at + 5] = item['[2]'] >> 8;
    bytes[at + 6] = item['[3]'];
    bytes[at + 7] = item['[3]'] >> 8;
    return at + 8;
  },
  unpack(bytes: Uint8Array, at: number, item: AddResidualResidualItem): AddResidualResidualItem {
    item['[0]'] = bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    item['[1]'] = bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    item['[2]'] = bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    item['[3]'] = bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    return item;
  },
  get: {
    '[0]'(bytes: Uint8Array, at: number): number {
      return bytes[at] | (((bytes[at + 1] << 24) >> 24) << 8);
    },
    '[1]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 2] | (((bytes[at + 3] << 24) >> 24) << 8);
    },
    '[2]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] | (((bytes[at + 5] << 24) >> 24) << 8);
    },
    '[3]'(bytes: Uint8Array, at: number): number {
      return bytes[at + 6] | (((bytes[at + 7] << 24) >> 24) << 8);
    },
  },
  set: {
    '[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
    },
    '[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = value;
      bytes[at + 3] = value >> 8;
    },
    '[2]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = value;
      bytes[at + 5] = value >> 8;
    },
    '[3]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 6] = value;
      bytes[at + 7] = value >> 8;
    },
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'turning', arac.BufferHandle> {
  return {
    turning: machine.buffer('turning'),
  };
}
