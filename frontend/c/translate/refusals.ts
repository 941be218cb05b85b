import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';

const HELP = {
  'floating point': 'the array computes on integers: scale the values to fixed point',
  recursion: 'calls are inlined: use a loop, with an array for a stack',
  allocation: 'use an array of fixed length, or a parameter',
  'a function pointer': 'calls are inlined: call the function by name, under a `switch` if there is a choice',
  '`goto`': 'use `break`, `continue`, `return` or a flag',
  'a union': 'use shifts and masks, or a pointer to bytes',
} as Readonly<Record<string, string>>;

/** For C that lies outside the subset. `cause` is the name that brought it in. */
export function refuse(span: Span, what: string, cause?: string): never {
  return fail(span, `${what} is not supported${cause ? ` (${cause})` : ''}`, HELP[what]);
}
