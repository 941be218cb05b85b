/** The fabric: architectures, their geometry, configuration bits, and the engines that run them. */
import type { Engine, EngineName } from './engine.js';
import { loadJit } from './jit/engine.js';
import { loadStep } from './step/engine.js';

export * from './architecture.js';
export { decode, decodeCircuit, readConfiguration } from './bits/decode.js';
export { encode } from './bits/encode.js';
export { readBits, writeBits, type BitRecord, type Field, type Meaning } from './bits/fields.js';
export * from './bits/layout.js';
export * from './bus.js';
export * from './cells.js';
export * from './circuit.js';
export * from './configuration.js';
export * from './device.js';
export * from './engine.js';
export * from './errors.js';
export * from './ordering.js';
export * from './presets.js';
export * from './semantics.js';
export { withSlotValues } from './slots.js';
export { EXTERNAL_BYTES, seatsFor, Storage, type Seat } from './storage.js';

export const ENGINES: Readonly<Record<EngineName, Engine>> = { step: loadStep, jit: loadJit };
