/** Instances of the multiplexers between lines and pins, which cells and ports share. */
import * as v from './text.js';

export interface Pins {
  /** The instance's name. */
  readonly name: string;
  /** The configuration bits that choose each pin's line. */
  readonly bits: string;
  /** Each is a vector, with the number of words or flags in it. */
  readonly pins: readonly [vector: string, count: number];
  readonly lines: readonly [vector: string, count: number];
}

export function wordReader({ name, bits, pins, lines }: Pins): string[] {
  const type = v.withParameters('aram_reader', { BYTES: pins[1], LINES: lines[1] });
  return v.instance(type, name, Object.entries({ selects: bits, lines: lines[0], data: pins[0] }));
}

export function wordDriver({ name, bits, pins, lines }: Pins): string[] {
  const type = v.withParameters('aram_driver', { BYTES: pins[1], LINES: lines[1] });
  return v.instance(type, name, Object.entries({ selects: bits, data: pins[0], drive: lines[0] }));
}

export function flagReader({ name, bits, pins, lines }: Pins): string[] {
  const type = v.withParameters('aram_flag_reader', { FLAGS: pins[1], LINES: lines[1] });
  return v.instance(type, name, Object.entries({ taps: bits, lines: lines[0], flags: pins[0] }));
}
