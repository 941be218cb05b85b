/** The shapes of types and ports in an image. */
import { loadZod } from '../../fabric/zod.js';

const z = loadZod();

/** The array moves a large item in equal parts. */
const LARGEST_ITEM = 256;

export const name = z.string();
export const index = z.int().min(0);
export const range = z.object({ lo: z.bigint(), hi: z.bigint() });

export const intType = z.object({
  bits: z.int().min(1).max(64),
  signed: z.boolean(),
  range,
  fraction: z.int().min(1).max(64).optional(),
});

export const stream = z
  .object({
    name,
    fields: z.array(z.object({ name, type: intType, offset: index })),
    bytes: z.int().min(1).max(LARGEST_ITEM),
  })
  .refine(({ fields, bytes }) => fields.every((f) => f.offset + f.type.bits <= 8 * bytes), 'a field lies outside');

export const param = z.object({
  name,
  type: intType,
  fallback: z.union([z.bigint(), z.object({ lengthOf: name })]).optional(),
  idle: z.object({ from: z.bigint(), results: z.array(z.bigint()) }).optional(),
});
