/** An export's test bench under Verilator, built once by its own Makefile and then given any number of scripts. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeFolder } from '../../../cli/verilog/folder.js';
import type { Files } from '../../../fabric/verilog/index.js';

export interface Ran {
  readonly passed: boolean;
  readonly output: string;
}

export function runTool(folder: string, command: string, ...args: string[]): Promise<Ran> {
  return new Promise((resolve) => {
    execFile(command, args, { cwd: folder, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ passed: !error, output: stdout + stderr + (error?.message ?? '') }),
    );
  });
}

export class Simulator {
  private readonly folder = mkdtempSync(join(tmpdir(), 'arac-verilog-'));
  private readonly model: string;
  private built?: Promise<Ran>;

  constructor(private readonly design: 'fabric' | 'contexts') {
    this.model = `build/${design}/Varam_tb`;
  }

  /** The first export makes the model. Of later ones, only the script and the bits count. */
  async run(files: Files): Promise<Ran> {
    await writeFolder(this.folder, files);
    const optimisation = this.design === 'contexts' ? ['OPT=-O0'] : [];
    const built = await (this.built ??= runTool(this.folder, 'make', this.model, ...optimisation));
    if (!built.passed) throw new Error(built.output);
    return runTool(this.folder, this.model);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true });
  }
}
