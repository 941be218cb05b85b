/** The shape of an image's program section. docs/reference/image-format.md describes each field. */
import { GREATEST_DEPTHS } from '../../fabric/architecture.js';
import { loadZod } from '../../fabric/zod.js';
import { fromBase64 } from './base64.js';
import { index, intType, name, param, stream } from './port-schema.js';
import { routine } from './routine-schema.js';

const z = loadZod();

const MAX_BUFFER_LENGTH = 2 ** 20;

const fraction = z.number().min(0).max(1);

const slot = z.object({
  cell: index,
  field: z.enum(['a', 'b', 'y', 'select', 'carryIn']),
  bits: z
    .array(z.union([z.literal([0, 1]), z.object({ param: index, addend: z.int(), bit: index, invert: z.boolean() })]))
    .max(8),
});

const report = z.object({
  cells: z.object({ basic: index, multiplier: index, register: index, memory: index }),
  area: index,
  utilization: fraction,
  wiringOnly: index,
  macrocells: z.record(name, index),
  operations: z.record(name, index).optional(),
  macrocellShare: fraction,
  fmaxMHz: z.number().positive(),
  interval: index,
  latency: index,
  limitedBy: z.string().optional(),
});

const kernelInterface = {
  name,
  inputs: z.array(stream),
  outputs: z.array(stream),
  params: z.array(param),
  results: z.array(z.object({ name, type: intType })),
};

const split = z.object({
  ...kernelInterface,
  reason: z.string(),
  stepCycles: z.number().optional(),
  bytesThroughHost: index.optional(),
  contexts: z.array(name).min(1),
  buffers: z.array(name),
  cuts: z.array(
    z.object({
      after: name,
      name,
      file: name,
      line: index,
      bytes: index,
      through: z.enum(['memory cells', 'host']),
    }),
  ),
});

const context = z
  .object({
    ...kernelInterface,
    bits: z.base64().transform(fromBase64),
    slots: z.array(slot),
    resultCells: z.array(z.array(index).max(8)),
    memoryCells: z.array(z.object({ cell: index, contents: index })),
    report,
    sites: z.array(index).optional(),
    copy: index.max(3).optional(),
  })
  .refine(({ results, resultCells }) => results.length === resultCells.length, 'each result needs its cells')
  .refine(
    ({ slots, params }) => slots.every(({ bits }) => bits.every((b) => typeof b === 'number' || b.param in params)),
    'a slot takes a parameter that does not exist',
  );

const buffer = z
  .object({
    name,
    type: intType,
    length: z.int().min(1).max(MAX_BUFFER_LENGTH),
    banks: z.int().min(1).max(MAX_BUFFER_LENGTH),
    initial: z.array(z.bigint()),
  })
  .refine(({ initial, length }) => initial.length <= length, 'more initial entries than the buffer holds');

const memory = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('table'), name, bytes: z.array(z.int().min(0).max(255)).max(GREATEST_DEPTHS.memory) }),
  z.object({ kind: z.literal('buffer'), name, bank: index, page: index, byte: index }),
]);

export const programSection = z.object({
  name,
  builtin: name.optional(),
  /** Checked by `parseArchitecture`. */
  architecture: z.unknown(),
  targetMHz: z.number().positive(),
  constants: z.record(name, z.number()),
  assumptions: z.array(z.string()),
  warnings: z.array(z.string()).optional(),
  routines: z.array(routine).optional(),
  order: z.array(name).optional(),
  buffers: z.array(buffer),
  memories: z.array(memory),
  contexts: z.array(context).min(1),
  splits: z.array(split).default([]),
  twins: z.array(context).default([]),
});

const nodes = z.looseObject({ nodes: z.array(z.unknown()) });

/** The compiler's own structures, which the checksum guards. */
export const debugSection = z.object({
  version: z.int(),
  sources: z.record(name, z.string()),
  contexts: z.array(z.object({ kernel: nodes, netlist: z.looseObject({}), layout: z.looseObject({}) })),
  twins: z.array(z.object({ netlist: z.looseObject({}), layout: z.looseObject({}) })).optional(),
  wholes: z.array(nodes).optional(),
});
