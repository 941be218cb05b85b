/** The export of arrays with added operations and other depths. */
import { expect, test } from 'vitest';
import { writeFolder } from '../../../cli/verilog/folder.js';
import { range } from '../../../fabric/index.js';
import { behaviourOf } from '../../../fabric/operations/added.js';
import { pairIndex } from '../../../fabric/operations/behaviour.js';
import { resultLines } from '../../../fabric/verilog/operations.js';
import { BEHAVIOURS, randomBehaviour } from '../../support/random-architecture.js';
import { Random } from '../../support/random-source.js';
import { workspace } from '../../workspace.js';
import { ODD, passLine, randomContextsRun } from './runs.js';
import { runTool } from './simulator.js';

const random = new Random(1);
const behaviours = [...Object.values(BEHAVIOURS), ...range(4).map(() => randomBehaviour(random))];

test.for([
  [{ register: 4, memory: 512 }, behaviours.slice(0, 10)],
  [{ register: 256, memory: 16 }, behaviours.slice(10)],
] as const)('Icarus agrees with the emulator at depths of %j', async ([depths, chosen]) => {
  const operations = Object.fromEntries(chosen.map((behaviour, at) => [`op${at}`, { behaviour, delay: 1 }]));
  const run = randomContextsRun({ ...ODD, depths, operations }, range(3, 1));
  const { folder } = workspace();
  await writeFolder(folder, run.files);
  expect((await runTool(folder, 'make', 'icarus')).output.split(passLine(run))).toHaveLength(3);
  const lint = await runTool(folder, 'verilator', '--lint-only', '-y', 'rtl', 'rtl/aram_fabric.v');
  expect(lint).toEqual({ passed: true, output: '' });
});

test("Icarus gives each operation's result for every kind of operand", async () => {
  const { folder, write } = workspace();
  const operands = [-128, -77, -1, 0, 1, 2, 7, 100, 127, 128, 200, 255];
  const operations = behaviours.map((behaviour, at) => ({ name: `op${at}`, behaviour, delay: 1 }));
  const checks = operations.flatMap((operation, code) =>
    operands.flatMap((a) =>
      operands.map((b) => `check(${code}, ${a}, ${b}, ${behaviourOf(operation).results[pairIndex(a, b)]});`),
    ),
  );
  const codes = operations.map((_, code) => `localparam OP_OP${code} = ${code};`);
  write(
    'alu.v',
    `module alu;
      reg [8:0] op, left, b_operand, standard; integer right = 0;
      ${[...codes, ...resultLines(operations)].join('\n')}
      task check(input [8:0] code, a, b, wanted);
        begin op = code; left = a; b_operand = b; #1 if (result === wanted) right = right + 1; end
      endtask
      initial begin ${checks.join('\n')} $display("%0d right", right); end
    endmodule`,
  );
  expect((await runTool(folder, 'iverilog', '-o', 'alu', 'alu.v')).output).toBe('');
  expect((await runTool(folder, 'vvp', 'alu')).output).toBe(`${checks.length} right\n`);
});
