/** The digests of modules' code, by module. The bundled command, whose code cannot change, has them filled in. */
export const BUILT_DIGESTS: Readonly<Record<string, string>> = {};
