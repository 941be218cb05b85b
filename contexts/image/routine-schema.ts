/** The shape of an image's procedures and their plans. The interpreter makes code of a procedure, so all is checked. */
import type { ZodType } from 'zod';
import { loadZod } from '../../fabric/zod.js';
import { MEMORY_BYTES } from '../../frontend/flow/operations.js';
import type { Routine } from '../../frontend/flow/plan.js';
import type { Expression, Statement } from '../../frontend/flow/procedure.js';
import { index, intType, name, param, range, stream } from './port-schema.js';

const z = loadZod();

const span = z.object({ file: name, line: index, column: index, length: index });
const source = z.union([z.bigint(), index]);
const bytes = z.int().min(1).max(4);
const PLAIN = [
  'add',
  'sub',
  'mul',
  'and',
  'or',
  'xor',
  'shl',
  'shr',
  'lt',
  'eq',
  'min',
  'max',
  'abs',
  'clamp',
  'select',
] as const;

const operand = { args: z.lazy(() => z.array(expression)), range, span };
const expression: ZodType<Expression> = z.discriminatedUnion('op', [
  z.object({ ...operand, op: z.enum(PLAIN) }),
  z.object({ ...operand, op: z.literal('const'), value: z.bigint() }),
  z.object({ ...operand, op: z.literal('wrap'), bits: z.int().min(1), signed: z.boolean() }),
  z.object({ ...operand, op: z.enum(['quotient', 'remainder']), rounding: z.enum(['floor', 'truncate']) }),
  z.object({ ...operand, op: z.literal('variable'), variable: index }),
  z.object({ ...operand, op: z.enum(['element', 'length']), array: index }),
  z.object({ ...operand, op: z.literal('input'), stream: index, field: index }),
  z.object({ ...operand, op: z.literal('load'), bytes }),
]);

const body: ZodType<Statement[]> = z.lazy(() => z.array(statement));
const statement = z.discriminatedUnion('kind', [
  z.object({ span, kind: z.literal('assign'), variable: index, value: expression }),
  z.object({ span, kind: z.literal('write'), array: index, index: expression, value: expression }),
  z.object({ span, kind: z.literal('store'), bytes, address: expression, value: expression }),
  z.object({ span, kind: z.literal('take'), stream: index }),
  z.object({ span, kind: z.literal('emit'), stream: index, fields: z.array(expression) }),
  z.object({ span, kind: z.literal('check'), condition: expression, message: z.string() }),
  z.object({ span, kind: z.literal('if'), condition: expression, then: body, otherwise: body }),
  z.object({ span, kind: z.literal('loop'), body, unroll: z.union([z.number(), z.literal('all')]).optional() }),
  z.object({ span, kind: z.literal('block'), label: index, body }),
  z.object({ span, kind: z.literal('exit'), label: index }),
]);

const array = z.object({
  name,
  type: intType,
  length: index.max(MEMORY_BYTES).optional(),
  defaultLength: expression.optional(),
  scope: z.enum(['host', 'local', 'buffer', 'placed']),
  address: expression.optional(),
  initial: z.array(z.bigint()).optional(),
  external: z.boolean().optional(),
  banks: index.optional(),
  notes: z
    .object({
      shape: z.array(index).optional(),
      record: z.object({ name, order: index, entries: index.optional() }).optional(),
    })
    .optional(),
  span,
});

const procedure = z.object({
  name,
  span,
  variables: z.array(z.object({ name: name.optional(), type: intType.extend({ bits: z.int().min(1) }) })),
  arrays: z.array(array),
  params: z.array(param.extend({ variable: index })),
  results: z.array(z.object({ name, type: intType, variable: index })),
  inputs: z.array(stream),
  outputs: z.array(stream),
  body,
});

const jump = z.object({ stage: index.optional(), moves: z.array(z.object({ to: index, from: source })) });

const plan = z
  .object({
    given: z.array(
      z.discriminatedUnion('from', [
        z.object({ slot: index, from: z.literal('param'), index }),
        z.object({ slot: index, from: z.enum(['length', 'address', 'page']), array: index }),
        z.object({ slot: index, from: z.literal('entry'), array: index, index }),
      ]),
    ),
    homes: z.array(
      z.discriminatedUnion('place', [
        z.object({ place: z.literal('external memory'), address: index.max(MEMORY_BYTES).optional() }),
        z.object({ place: z.literal('memory cells'), buffer: name }),
        z.object({ place: z.literal('variables'), written: z.array(z.object({ index, value: source })) }),
        z.object({ place: z.enum(['register cells', 'constant table', 'nowhere']) }),
      ]),
    ),
    start: jump,
    stages: z.array(
      z.object({ context: name, params: z.array(source), results: z.array(index), exits: z.array(jump).min(1) }),
    ),
    results: z.array(source),
    mayFault: z.boolean(),
  })
  .refine(
    ({ start, stages }) =>
      [start, ...stages.flatMap(({ exits }) => exits)].every(({ stage = -1 }) => stage < stages.length),
    'a jump goes to a stage that does not exist',
  );

export const routine: ZodType<Routine> = z
  .object({ procedure, plan })
  .refine(({ procedure, plan }) => procedure.arrays.length === plan.homes.length, 'each array needs a home');
