/** The sizes of an architecture's buses. A bus of no ports or no cells still has one lane, which stays idle. */
import { depthsOf, MAX_STREAMS } from '../architecture.js';
import { bitLayout } from '../bits/layout.js';
import type { Device } from '../device.js';
import { fileText, snakeCase } from './text.js';

/** A context's bits arrive in this many rows, one a clock. */
const CONFIGURATION_ROWS = 32;

export interface Sizes {
  readonly configurationBits: number;
  /** A whole number of bytes. */
  readonly rowBits: number;
  readonly streams: number;
  readonly reads: number;
  readonly writes: number;
  readonly memories: number;
  /** Of an address within a memory cell. */
  readonly memoryIndexBits: number;
  readonly memoryWords: number;
  readonly hostWords: number;
  /** The most parameter slots that a context can have: a basic cell has four, and a multiplier two. */
  readonly slots: number;
}

export function sizesOf(device: Device): Sizes {
  const { ports, buses } = device.architecture;
  const { basic, multiplier, memory } = device.cellsOfKind;
  const { size } = bitLayout(device);
  return {
    configurationBits: size,
    rowBits: 8 * Math.ceil(size / 8 / CONFIGURATION_ROWS),
    streams: MAX_STREAMS,
    reads: Math.max(1, ports.read),
    writes: Math.max(1, ports.write),
    memories: Math.max(1, memory.length),
    memoryIndexBits: Math.log2(depthsOf(device.architecture).memory),
    ...buses,
    slots: Math.max(1, 4 * basic.length + 2 * multiplier.length),
  };
}

/** `aram_sizes.vh`. */
export function sizesHeader(device: Device): string {
  const sizes = Object.entries(sizesOf(device));
  const macros = sizes.map(([name, size]) => `\`define ARAM_${snakeCase(name).toUpperCase()} ${size}`);
  return fileText([
    '// The sizes of this architecture.',
    '`ifndef ARAM_SIZES',
    '`define ARAM_SIZES',
    ...macros,
    '`endif',
  ]);
}
