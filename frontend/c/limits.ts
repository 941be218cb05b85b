/** Sizes past which a C source is refused. docs/use/c.md lists them. */
export const C_LIMITS = {
  fileCharacters: 4_000_000,
  /** `#include` lines followed, and how many may be open at once. */
  includes: 1024,
  includeDepth: 64,
  /** Tokens read from files, and tokens that macros put in their place. */
  tokens: 1_000_000,
  /** Macro calls in one another's arguments, and macros that expand to one another. */
  macroDepth: 200,
  /** Characters of a token that `#` or `##` makes. */
  tokenCharacters: 65_536,
  /** Statements, expressions and declarators inside one another, counted through calls. */
  nesting: 400,
  callDepth: 64,
  /** Expressions and statements, once calls are inlined. Numbers are not counted. */
  operations: 100_000,
  /** Entries of an array, and of one that has an initialiser. */
  entries: 1 << 24,
  initialisedEntries: 1 << 20,
  /** Members of a struct, with those of the structs in it. */
  members: 1024,
  /** Arrays that one pointer may point into. */
  targets: 256,
  /** Translations of a function, each of which follows addresses through at least one more pointer. */
  rounds: 32,
  cases: 512,
} as const;
