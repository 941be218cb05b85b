import { archCommand } from './arch.js';
import { benchCommand } from './bench.js';
import { compileCommand } from './compile.js';
import { decodeCommand } from './decode.js';
import { exploreCommand } from './explore.js';
import { macrocellsCommand } from './macrocells.js';
import { motionCommand } from './motion.js';
import { runCommand } from './run.js';
import { verilogCommand } from './verilog.js';
import { viewCommand } from './view.js';

/** In the order of `arac --help`. A command imports whatever is slow to load inside its action. */
export const COMMANDS = [
  compileCommand,
  runCommand,
  viewCommand,
  decodeCommand,
  motionCommand,
  benchCommand,
  macrocellsCommand,
  archCommand,
  verilogCommand,
  exploreCommand,
];
