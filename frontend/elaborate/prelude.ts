import type { Macrocell } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { Builtins } from './builtins/builtin.js';
import { CELL_BUILTINS } from './builtins/cells.js';
import { COMPILE_TIME_BUILTINS } from './builtins/compile-time.js';
import { INTEGER_BUILTINS } from './builtins/integers.js';
import { HOLD, TIME_BUILTINS } from './builtins/time.js';
import { Scope } from './scope.js';
import { bitsType } from './types.js';
import type { Value } from './values.js';

/** Built-ins whose names a source may take for a value that refers to itself, as in `let hold: u8 = c ? x : hold@1`. */
class YieldingScope extends Scope {
  constructor(builtins: Builtins) {
    super();
    for (const [name, builtin] of Object.entries(builtins))
      this.define(name, () => ({ kind: 'builtin', name, builtin }));
  }

  override has(): boolean {
    return false;
  }
}

/** The scope around every file: a library and constants, and around those the built-ins. */
export function createPrelude(
  library: readonly Macrocell[],
  constants: ReadonlyMap<string, bigint> = new Map(),
): Scope {
  const scope = new Scope(new YieldingScope({ hold: HOLD }));
  const define = (name: string, value: Value): void => scope.define(name, () => value);
  const builtins = { ...INTEGER_BUILTINS, ...COMPILE_TIME_BUILTINS, ...TIME_BUILTINS, ...CELL_BUILTINS };
  for (const [name, builtin] of Object.entries(builtins)) define(name, { kind: 'builtin', name, builtin });
  for (let bits = 1; bits <= LIMITS.typeBits; bits++) {
    for (const type of [bitsType(bits, false), bitsType(bits, true)]) define(type.name, { kind: 'type', type });
  }
  define('bool', { kind: 'type', type: bitsType(1, false, 'bool') });
  define('true', 1n);
  define('false', 0n);
  define('pi', { kind: 'real', value: Math.PI });
  const outer = new Scope(scope);
  for (const macrocell of library) outer.define(macrocell.name, () => ({ kind: 'macrocell', macrocell }));
  for (const [name, value] of constants) outer.define(name, () => value);
  return outer;
}
