/** How bindings notice that a kernel's records have changed since they were written. */
import type { Stream } from '../../frontend/graph.js';
import { InputError } from '../errors.js';

/** For example `3: place u6 0, level s12 8`: an item's bytes, then each field's name, type and first bit. */
export function layoutText({ bytes, fields }: Stream): string {
  const parts = fields.map(({ name, type, offset }) => `${name} ${type.signed ? 's' : 'u'}${type.bits} ${offset}`);
  return `${bytes}: ${parts.join(', ')}`;
}

/** Gives the port back if its items are laid out as generated bindings expect. */
export function expectLayout<Port extends { readonly layout: Stream }>(port: Port, expected: string): Port {
  const actual = layoutText(port.layout);
  if (actual === expected) return port;
  throw new InputError(
    `the items of \`${port.layout.name}\` are (${actual}), but its bindings expect (${expected}); ` +
      'write them again with `arac compile --types`, for the same array and constants',
  );
}
