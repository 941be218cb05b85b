/** The host's side of `h264-cabac.ara`: the context variables of a slice, and a launch for each residual block. */
import type { BufferHandle, Machine, OutputPort } from '../../../../contexts/index.js';
import type { GolombReader } from '../headers/golomb.js';
import type { SliceHeader } from '../headers/slice-header.js';
import { bindBuffers, bindCabac, type CabacPorts, CabacTokens } from '../kernels/h264-cabac.bindings.js';
import { clip3 } from '../pictures/weights.js';
import type { ArithmeticDecoder } from './arithmetic-decoder.js';
import { CONTEXT_GROUPS } from './cabac-initial-values.js';
import { BLOCK_SIZES, CATEGORY } from './elements.js';

const CONTEXTS = 436;

/** By category, the first ctxIdx of coded_block_flag, of the levels, and of the two flags of the significance map. */
const FIRST_CONTEXTS = [
  [85, 227, 105, 166],
  [89, 237, 120, 181],
  [93, 247, 134, 195],
  [97, 257, 149, 210],
  [101, 266, 152, 213],
  [0, 426, 402, 417],
];
/** How many of each the array keeps for a category. An 8 × 8 block has no coded_block_flag, and 9 of the last kind. */
const KEPT_CONTEXTS = [4, 10, 15, 15];
const CATEGORY_STARTS = [0, 44, 88, 132, 176, 216];

/** The ctxIdx of each entry of the array's `contexts`. */
const ARRAY_CONTEXTS = new Uint16Array(256);
for (let category = CATEGORY.luma8x8; category >= 0; category--) {
  const contexts = KEPT_CONTEXTS.flatMap((length, kind) =>
    Array.from({ length }, (_, increment) => FIRST_CONTEXTS[category][kind] + increment),
  );
  ARRAY_CONTEXTS.set(contexts.slice(0, ARRAY_CONTEXTS.length - CATEGORY_STARTS[category]), CATEGORY_STARTS[category]);
}

/** By the size of a block, where its nodes start in `h264-cabac-syntax.ara`. Its 2 * size - 1 first are the map. */
const FIRST_NODES: Readonly<Record<number, number>> = { 4: 42, 15: 53, 16: 86, 64: 121 };
const START_NODES = BLOCK_SIZES.map((size) => FIRST_NODES[size] + (size === 64 ? 0 : 2 * size - 1));

/** 9.3.1.1. */
function initialVariables({ type, cabacInit, qp }: SliceHeader): Uint8Array {
  const variables = new Uint8Array(CONTEXTS);
  for (const { first, values } of CONTEXT_GROUPS) {
    const pairs = values[type === 'I' || values.length === 1 ? 0 : 1 + cabacInit];
    for (let k = 0; 2 * k < pairs.length; k++) {
      const state = clip3(1, 126, ((pairs[2 * k] * qp) >> 4) + pairs[2 * k + 1]);
      variables[first + k] = state < 64 ? 2 * (63 - state) : 2 * (state - 64) + 1;
    }
  }
  return variables;
}

export class CabacBlocks {
  readonly tokens: OutputPort;
  private readonly ports: CabacPorts;
  private readonly contexts: BufferHandle;

  constructor(private readonly machine: Machine) {
    this.ports = bindCabac(machine);
    this.contexts = bindBuffers(machine).contexts;
    this.tokens = this.ports.outputs.tokens;
  }

  /** Gives the array its context variables, and returns them all. */
  beginSlice(header: SliceHeader): Uint8Array {
    const variables = initialVariables(header);
    this.contexts.write(ARRAY_CONTEXTS.map((context) => variables[context]));
    return variables;
  }

  /** `increment` is ctxIdxInc of coded_block_flag. */
  read(reader: GolombReader, decoder: ArithmeticDecoder, category: number, increment: number): number {
    const { kernel, inputs, params, results } = this.ports;
    inputs.bytes.bind(reader.bytes, Math.min(reader.position >> 3, reader.bytes.length));
    params['start.bit'].set(reader.position & 7);
    params['start.range'].set(decoder.range & 255);
    params['start.margin'].set(decoder.margin);
    params.first_node.set(START_NODES[category] + increment);
    params.category_contexts.set(CATEGORY_STARTS[category]);
    reader.chargeFields(this.machine);
    kernel.run();
    reader.position = (reader.position & ~7) + results['end.bit'].get();
    decoder.range = 256 * results['end.valid'].get() + results['end.range'].get();
    decoder.margin = results['end.margin'].get();
    decoder.renormalise();
    return this.tokens.byteLength / CabacTokens.bytes;
  }
}
