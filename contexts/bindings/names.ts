/** Users' names in generated TypeScript. They become identifiers or quoted strings, and never code. */

const IDENTIFIER = /^[A-Za-z_]\w*$/;

export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** A plain `__proto__` in an object would set its prototype. */
export function keyOf(name: string): string {
  if (name === '__proto__') return `[${quoted(name)}]`;
  return IDENTIFIER.test(name) ? name : quoted(name);
}

export function memberOf(object: string, name: string): string {
  return IDENTIFIER.test(name) ? `${object}.${name}` : `${object}[${quoted(name)}]`;
}

/** Gives out names like `IdctRows`, each once. */
export class TypeNames {
  private readonly taken: Set<string>;

  /** Each name is also used with each of `suffixes`. */
  constructor(
    reserved: readonly string[],
    private readonly suffixes: readonly string[],
  ) {
    this.taken = new Set(reserved);
  }

  next(...names: string[]): string {
    const words = names.flatMap((name) => name.match(/[A-Za-z0-9]+/g) ?? []);
    const joined = words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
    const base = /^[A-Z]/.test(joined) ? joined : `Kernel${joined}`;
    const formsOf = (name: string): string[] => ['', ...this.suffixes].map((suffix) => name + suffix);
    let name = base;
    for (let copy = 2; formsOf(name).some((form) => this.taken.has(form)); copy++) name = base + copy;
    for (const form of formsOf(name)) this.taken.add(form);
    return name;
  }
}
