/** JSON that carries bigints, as `{ "bigint": "-12" }`. */

export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? { bigint: String(inner) } : inner));
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, (_, inner: { bigint?: unknown } | null) =>
    typeof inner?.bigint === 'string' && /^-?\d+$/.test(inner.bigint) ? BigInt(inner.bigint) : inner,
  );
}
