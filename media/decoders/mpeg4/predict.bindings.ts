// The ports of the program "predict". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../contexts/index.js';

export interface PredictPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly scan: arac.ParamPort;
    readonly quantiser: arac.ParamPort;
    readonly dc_scaler: arac.ParamPort;
  };
  readonly inputs: {
    readonly residuals: arac.InputPort;
    readonly neighbour: arac.InputPort;
  };
  readonly outputs: {
    readonly tokens: arac.OutputPort;
    readonly row: arac.OutputPort;
    readonly column: arac.OutputPort;
  };
}

export function bindPredict(machine: arac.Machine, name = 'predict'): PredictPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      scan: kernel.param('scan'),
      quantiser: kernel.param('quantiser'),
      dc_scaler: kernel.param('dc_scaler'),
    },
    inputs: {
      residuals: arac.expectLayout(kernel.input('residuals'), '3: position u6 0, last u1 6, level s12 8'),
      neighbour: arac.expectLayout(kernel.input('neighbour'), '3: value s18 0'),
    },
    outputs: {
      tokens: arac.expectLayout(kernel.output('tokens'), '3: position u6 0, last u1 6, level s12 8'),
      row: arac.expectLayout(kernel.output('row'), '3: value s18 0'),
      column: arac.expectLayout(kernel.output('column'), '3: value s18 0'),
    },
  };
}

export interface PredictResidualsItem {
  position: number;
  last: number;
  level: number;
}

export const PredictResiduals = {
  bytes: 3,
  blank(): PredictResidualsItem {
    return { position: 0, last: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<PredictResidualsItem>): number {
    bytes[at] = (item.position & 63) | ((item.last & 1) << 6);
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: PredictResidualsItem): PredictResidualsItem {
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

export const PredictNeighbour = {
  bytes: 3,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = (value >> 16) & 3;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (bytes[at + 1] << 8) | (((bytes[at + 2] << 30) >> 30) << 16);
  },
} as const;

export interface PredictTokensItem {
  position: number;
  last: number;
  level: number;
}

export const PredictTokens = {
  bytes: 3,
  blank(): PredictTokensItem {
    return { position: 0, last: 0, level: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<PredictTokensItem>): number {
    bytes[at] = (item.position & 63) | ((item.last & 1) << 6);
    bytes[at + 1] = item.level;
    bytes[at + 2] = (item.level >> 8) & 15;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number, item: PredictTokensItem): PredictTokensItem {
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

export const PredictRow = {
  bytes: 3,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = (value >> 16) & 3;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (bytes[at + 1] << 8) | (((bytes[at + 2] << 30) >> 30) << 16);
  },
} as const;

export const PredictColumn = {
  bytes: 3,
  pack(bytes: Uint8Array, at: number, value: number): number {
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = (value >> 16) & 3;
    return at + 3;
  },
  unpack(bytes: Uint8Array, at: number): number {
    return bytes[at] | (bytes[at + 1] << 8) | (((bytes[at + 2] << 30) >> 30) << 16);
  },
} as const;
