import type { Machine } from '../../../contexts/index.js';

/** Tells the system's cache that memory is one tall picture from a line on, as every frame has the same stride. */
export function describeFrames(machine: Machine, stride: number, firstLine = 0): void {
  const lines = Math.floor(machine.memory.length / stride) - firstLine;
  machine.describeMemory([{ address: firstLine * stride, shape: [lines, stride] }]);
}
