// The ports of the program "sparse-idct". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface IdctRowsPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
  };
  readonly inputs: {
    readonly rows: arac.InputPort;
  };
}

export function bindIdctRows(machine: arac.Machine, name = 'idct_rows'): IdctRowsPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
    },
    inputs: {
      rows: arac.expectLayout(kernel.input('rows'), '1: value u7 0'),
    },
  };
}

export const IdctRowsRows = {
  bytes: 1,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value & 127;
    return at + 1;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] & 127;
  },
} as const;

export interface IdctColumnsPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
  };
  readonly inputs: {
    readonly places: arac.InputPort;
  };
}

export function bindIdctColumns(machine: arac.Machine, name = 'idct_columns'): IdctColumnsPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
    },
    inputs: {
      places: arac.expectLayout(kernel.input('places'), '5: address u24 0, pitch u8 24, intra u1 32'),
    },
  };
}

export interface IdctColumnsPlacesItem {
  address: number;
  pitch: number;
  intra: number;
}

export const IdctColumnsPlaces = {
  bytes: 5,
  blank(): IdctColumnsPlacesItem {
    return { address: 0, pitch: 0, intra: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<IdctColumnsPlacesItem>): number {
    bytes[at] = item.address;
    bytes[at + 1] = item.address >> 8;
    bytes[at + 2] = item.address >> 16;
    bytes[at + 3] = item.pitch;
    bytes[at + 4] = item.intra & 1;
    return at + 5;
  },
  unpack(bytes: Uint8Array, at: number, item: IdctColumnsPlacesItem): IdctColumnsPlacesItem {
    item.address = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.pitch = bytes[at + 3];
    item.intra = bytes[at + 4] & 1;
    return item;
  },
  get: {
    address(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    pitch(bytes: Uint8Array, at: number): number {
      return bytes[at + 3];
    },
    intra(bytes: Uint8Array, at: number): number {
      return bytes[at + 4] & 1;
    },
  },
  set: {
    address(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    pitch(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = value;
    },
    intra(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 4] = (bytes[at + 4] & 254) | (value & 1);
    },
  },
} as const;

export function bindBuffers(machine: arac.Machine): Record<'dequantised' | 'half_done', arac.BufferHandle> {
  return {
    dequantised: machine.buffer('dequantised'),
    half_done: machine.buffer('half_done'),
  };
}
