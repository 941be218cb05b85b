// The ports of the program "h264-deblock". `arac compile --types` wrote this file; edit the kernels instead.
import * as arac from '../../../../contexts/index.js';

export interface GatherPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly stride: arac.ParamPort;
    readonly turns: arac.ParamPort;
  };
  readonly inputs: {
    readonly sources: arac.InputPort;
  };
  readonly outputs: {
    readonly lines: arac.OutputPort;
  };
}

export function bindGather(machine: arac.Machine, name = 'gather'): GatherPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      stride: kernel.param('stride'),
      turns: kernel.param('turns'),
    },
    inputs: {
      sources: arac.expectLayout(kernel.input('sources'), '4: corner u24 0, wanted u1 24'),
    },
    outputs: {
      lines: arac.expectLayout(kernel.output('lines'), '4: [0] u8 0, [1] u8 8, [2] u8 16, [3] u8 24'),
    },
  };
}

export interface GatherSourcesItem {
  corner: number;
  wanted: number;
}

export const GatherSources = {
  bytes: 4,
  blank(): GatherSourcesItem {
    return { corner: 0, wanted: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<GatherSourcesItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.wanted & 1;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: GatherSourcesItem): GatherSourcesItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.wanted = bytes[at + 3] & 1;
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    wanted(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 1;
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    wanted(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 254) | (value & 1);
    },
  },
} as const;

export interface GatherLinesItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const GatherLines = {
  bytes: 4,
  blank(): GatherLinesItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<GatherLinesItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[1]'];
    bytes[at + 2] = item['[2]'];
    bytes[at + 3] = item['[3]'];
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: GatherLinesItem): GatherLinesItem {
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

export interface ScatterPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly stride: arac.ParamPort;
    readonly turns: arac.ParamPort;
  };
  readonly inputs: {
    readonly targets: arac.InputPort;
    readonly lines: arac.InputPort;
  };
}

export function bindScatter(machine: arac.Machine, name = 'scatter'): ScatterPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      stride: kernel.param('stride'),
      turns: kernel.param('turns'),
    },
    inputs: {
      targets: arac.expectLayout(kernel.input('targets'), '4: corner u24 0, wanted u1 24'),
      lines: arac.expectLayout(kernel.input('lines'), '4: [0] u8 0, [1] u8 8, [2] u8 16, [3] u8 24'),
    },
  };
}

export interface ScatterTargetsItem {
  corner: number;
  wanted: number;
}

export const ScatterTargets = {
  bytes: 4,
  blank(): ScatterTargetsItem {
    return { corner: 0, wanted: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ScatterTargetsItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.wanted & 1;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: ScatterTargetsItem): ScatterTargetsItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.wanted = bytes[at + 3] & 1;
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    wanted(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 1;
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    wanted(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 254) | (value & 1);
    },
  },
} as const;

export interface ScatterLinesItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const ScatterLines = {
  bytes: 4,
  blank(): ScatterLinesItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<ScatterLinesItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[1]'];
    bytes[at + 2] = item['[2]'];
    bytes[at + 3] = item['[3]'];
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: ScatterLinesItem): ScatterLinesItem {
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

export interface FilterPorts {
  readonly kernel: arac.KernelHandle;
  readonly params: {
    readonly count: arac.ParamPort;
    readonly chroma: arac.ParamPort;
    readonly stride: arac.ParamPort;
    readonly turns: arac.ParamPort;
  };
  readonly inputs: {
    readonly edges: arac.InputPort;
    readonly lines: arac.InputPort;
    readonly sources: arac.InputPort;
  };
  readonly outputs: {
    readonly filtered: arac.OutputPort;
  };
}

export function bindFilter(machine: arac.Machine, name = 'filter'): FilterPorts {
  const kernel = machine.kernel(name);
  return {
    kernel,
    params: {
      count: kernel.param('count'),
      chroma: kernel.param('chroma'),
      stride: kernel.param('stride'),
      turns: kernel.param('turns'),
    },
    inputs: {
      edges: arac.expectLayout(kernel.input('edges'), '4: alpha u8 0, beta u8 8, tc0[0] s6 16, tc0[1] s6 24'),
      lines: arac.expectLayout(kernel.input('lines'), '4: [0] u8 0, [1] u8 8, [2] u8 16, [3] u8 24'),
      sources: arac.expectLayout(kernel.input('sources'), '4: corner u24 0, wanted u1 24'),
    },
    outputs: {
      filtered: arac.expectLayout(kernel.output('filtered'), '4: [0] u8 0, [1] u8 8, [2] u8 16, [3] u8 24'),
    },
  };
}

export interface FilterEdgesItem {
  alpha: number;
  beta: number;
  'tc0[0]': number;
  'tc0[1]': number;
}

export const FilterEdges = {
  bytes: 4,
  blank(): FilterEdgesItem {
    return { alpha: 0, beta: 0, 'tc0[0]': 0, 'tc0[1]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<FilterEdgesItem>): number {
    bytes[at] = item.alpha;
    bytes[at + 1] = item.beta;
    bytes[at + 2] = item['tc0[0]'] & 63;
    bytes[at + 3] = item['tc0[1]'] & 63;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: FilterEdgesItem): FilterEdgesItem {
    item.alpha = bytes[at];
    item.beta = bytes[at + 1];
    item['tc0[0]'] = (bytes[at + 2] << 26) >> 26;
    item['tc0[1]'] = (bytes[at + 3] << 26) >> 26;
    return item;
  },
  get: {
    alpha(bytes: Uint8Array, at: number): number {
      return bytes[at];
    },
    beta(bytes: Uint8Array, at: number): number {
      return bytes[at + 1];
    },
    'tc0[0]'(bytes: Uint8Array, at: number): number {
      return (bytes[at + 2] << 26) >> 26;
    },
    'tc0[1]'(bytes: Uint8Array, at: number): number {
      return (bytes[at + 3] << 26) >> 26;
    },
  },
  set: {
    alpha(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
    },
    beta(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 1] = value;
    },
    'tc0[0]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 2] = (bytes[at + 2] & 192) | (value & 63);
    },
    'tc0[1]'(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 192) | (value & 63);
    },
  },
} as const;

export interface FilterLinesItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const FilterLines = {
  bytes: 4,
  blank(): FilterLinesItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<FilterLinesItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[1]'];
    bytes[at + 2] = item['[2]'];
    bytes[at + 3] = item['[3]'];
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: FilterLinesItem): FilterLinesItem {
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

export interface FilterSourcesItem {
  corner: number;
  wanted: number;
}

export const FilterSources = {
  bytes: 4,
  blank(): FilterSourcesItem {
    return { corner: 0, wanted: 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<FilterSourcesItem>): number {
    bytes[at] = item.corner;
    bytes[at + 1] = item.corner >> 8;
    bytes[at + 2] = item.corner >> 16;
    bytes[at + 3] = item.wanted & 1;
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: FilterSourcesItem): FilterSourcesItem {
    item.corner = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    item.wanted = bytes[at + 3] & 1;
    return item;
  },
  get: {
    corner(bytes: Uint8Array, at: number): number {
      return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    },
    wanted(bytes: Uint8Array, at: number): number {
      return bytes[at + 3] & 1;
    },
  },
  set: {
    corner(bytes: Uint8Array, at: number, value: number): void {
      bytes[at] = value;
      bytes[at + 1] = value >> 8;
      bytes[at + 2] = value >> 16;
    },
    wanted(bytes: Uint8Array, at: number, value: number): void {
      bytes[at + 3] = (bytes[at + 3] & 254) | (value & 1);
    },
  },
} as const;

export interface FilterFilteredItem {
  '[0]': number;
  '[1]': number;
  '[2]': number;
  '[3]': number;
}

export const FilterFiltered = {
  bytes: 4,
  blank(): FilterFilteredItem {
    return { '[0]': 0, '[1]': 0, '[2]': 0, '[3]': 0 };
  },
  pack(bytes: Uint8Array, at: number, item: Readonly<FilterFilteredItem>): number {
    bytes[at] = item['[0]'];
    bytes[at + 1] = item['[1]'];
    bytes[at + 2] = item['[2]'];
    bytes[at + 3] = item['[3]'];
    return at + 4;
  },
  unpack(bytes: Uint8Array, at: number, item: FilterFilteredItem): FilterFilteredItem {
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
