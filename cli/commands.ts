import type { Command } from 'commander';

/** In the order of `arac --help`. A command imports whatever is slow to load inside its action. */
const COMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  compile: async () => (await import('./compile.js')).compileCommand(),
  run: async () => (await import('./run.js')).runCommand(),
  view: async () => (await import('./view.js')).viewCommand(),
  decode: async () => (await import('./decode.js')).decodeCommand(),
  motion: async () => (await import('./motion.js')).motionCommand(),
  bench: async () => (await import('./bench.js')).benchCommand(),
  macrocells: async () => (await import('./macrocells.js')).macrocellsCommand(),
  arch: async () => (await import('./arch.js')).archCommand(),
  system: async () => (await import('./system.js')).systemCommand(),
  verilog: async () => (await import('./verilog.js')).verilogCommand(),
  silicon: async () => (await import('./silicon.js')).siliconCommand(),
  explore: async () => (await import('./explore.js')).exploreCommand(),
  bus: async () => (await import('./bus.js')).busCommand(),
  lsp: async () => (await import('./lsp.js')).lspCommand(),
};

/** The command of that name alone, if there is one, as loading the others takes time. Otherwise all of them. */
export function loadCommands(name = ''): Promise<Command[]> {
  const loaders = Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS);
  return Promise.all(loaders.map((load) => load()));
}
