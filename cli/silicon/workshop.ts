/**
 * Yosys and OpenSTA, at work in a temporary folder. Their scripts name only files of our own there, the library's copy
 * among them, so that no path of the user's needs quoting.
 */
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../../contexts/errors.js';
import { fileError } from '../../contexts/node/files.js';
import type { Files } from '../../fabric/verilog/index.js';
import { GateSimulator, type GateNetlist } from './gate-simulator.js';
import type { Library } from './library.js';

export interface Design {
  /** Its module lies in `rtl/`, in a file of its name. */
  readonly files: Files;
  readonly top: string;
  readonly parameters?: Readonly<Record<string, number>>;
}

export interface Synthesised {
  readonly top: string;
  /** It holds `netlist.v`. */
  readonly folder: string;
  readonly ports: readonly string[];
  readonly gates: GateSimulator;
}

const TOOLS = {
  yosys: { name: 'Yosys', debian: 'yosys' },
  sta: { name: 'OpenSTA', debian: 'opensta' },
};
type Tool = keyof typeof TOOLS;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Each output of a part drives this many inputs of the library's smallest buffer. */
const FAN_OUT = 4;
const MOST_CORES = 8;
const FF_IN_PF = 1000;

export async function inWorkshop<T>(library: Library, work: (workshop: Workshop) => Promise<T>): Promise<T> {
  const workshop = new Workshop(library);
  const abandon = (signal: NodeJS.Signals): void => {
    workshop.close();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, abandon);
  try {
    await workshop.open();
    return await work(workshop);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abandon);
    workshop.close();
  }
}

export class Workshop {
  readonly loadFF: number;
  /** Called as each synthesis ends, with the number that have been asked for so far. */
  onProgress?: (done: number, total: number) => void;

  private root?: string;
  private readonly closing = new AbortController();
  private readonly waiting: (() => void)[] = [];
  private freeCores = Math.min(availableParallelism(), MOST_CORES);
  private analyses = 0;
  private syntheses = 0;
  private readonly done = new Map<string, Promise<Synthesised>>();

  constructor(readonly library: Library) {
    this.loadFF = FAN_OUT * FF_IN_PF * library.gate(library.buffer).inputs[0].pF;
  }

  async open(): Promise<void> {
    try {
      // Yosys makes the library's path absolute, and puts it in a script for ABC.
      if (/["';#\n]/.test(realpathSync(tmpdir()))) {
        throw new InputError(`Yosys cannot work in ${tmpdir()}; set TMPDIR to a folder whose path has none of " ' ; #`);
      }
      this.root = mkdtempSync(join(tmpdir(), 'arac-silicon-'));
    } catch (error) {
      throw fileError('write to', tmpdir(), error);
    }
    this.write('.', { 'cells.lib': this.library.text });
    await this.run('yosys', ['-V'], '.');
    await this.run('sta', ['-version'], '.');
  }

  close(): void {
    this.closing.abort();
    if (this.root) rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  synthesise(design: Design): Promise<Synthesised> {
    const key = JSON.stringify(design);
    if (!this.done.has(key)) this.done.set(key, this.runYosys(design, `part-${this.done.size}`));
    return this.done.get(key)!;
  }

  /** Runs Tcl commands on the linked netlist, and gives what they print. */
  async analyse({ top, folder }: Synthesised, commands: readonly string[]): Promise<string> {
    const script = ['read_liberty ../cells.lib', 'read_verilog netlist.v', `link_design ${top}`, ...commands, ''];
    const name = `analysis-${this.analyses++}.tcl`;
    this.write(folder, { [name]: script.join('\n') });
    return this.run('sta', ['-no_init', '-no_splash', '-exit', name], folder);
  }

  private async runYosys({ files, top, parameters = {} }: Design, folder: string): Promise<Synthesised> {
    const settings = Object.entries(parameters).map(([name, value]) => ` -chparam ${name} ${value}`);
    const script = [
      'verilog_defaults -add -I rtl',
      `read_verilog -defer rtl/${top}.v`,
      `hierarchy -libdir rtl -top ${top}${settings.join('')}`,
      `rename -top ${top}`,
      `synth -noshare -noabc -flatten -top ${top}`,
      'dfflibmap -liberty ../cells.lib',
      'abc -liberty ../cells.lib -constr loads.txt',
      'opt_clean -purge',
      'write_json netlist.json',
      'splitnets',
      'write_verilog -noattr -noexpr -simple-lhs netlist.v',
      '',
    ];
    const loads = `set_driving_cell ${this.library.buffer}\nset_load ${this.loadFF}\n`;
    this.write(folder, { ...files, 'synthesise.ys': script.join('\n'), 'loads.txt': loads });
    await this.run('yosys', ['-q', '-s', 'synthesise.ys'], folder);
    this.onProgress?.(++this.syntheses, this.done.size);
    const json = readFileSync(join(this.root!, folder, 'netlist.json'), 'utf8');
    const netlist = (JSON.parse(json) as { modules: Record<string, GateNetlist> }).modules[top];
    return { top, folder, ports: Object.keys(netlist.ports), gates: new GateSimulator(netlist, this.library) };
  }

  private write(folder: string, files: Files): void {
    this.closing.signal.throwIfAborted();
    for (const [name, text] of Object.entries(files)) {
      const path = join(this.root!, folder, name);
      try {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, text);
      } catch (error) {
        throw fileError('write', path, error);
      }
    }
  }

  /** Waits its turn for a core. */
  private async run(command: Tool, args: readonly string[], folder: string): Promise<string> {
    if (--this.freeCores < 0) await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      this.closing.signal.throwIfAborted();
      return await this.execute(command, args, folder);
    } finally {
      this.freeCores++;
      this.waiting.shift()?.();
    }
  }

  private execute(command: Tool, args: readonly string[], folder: string): Promise<string> {
    const { name, debian } = TOOLS[command];
    // Yosys gives ABC its temporary folder's name unquoted.
    const env = { ...process.env, TMPDIR: '.' };
    const options = { cwd: join(this.root!, folder), env, signal: this.closing.signal, maxBuffer: 2 ** 28 };
    return new Promise((resolve, reject) => {
      const child = execFile(command, args, options, (error, stdout, stderr) => {
        if (error?.code === 'ENOENT') {
          return reject(
            new InputError(`cannot find ${name}: put \`${command}\` on the PATH (Debian's package is ${debian})`),
          );
        }
        // OpenSTA goes on after an error, and exits with 0.
        const complaint = /^error\b.*/im.exec(`${stderr}\n${stdout}`)?.[0];
        if (!error && !complaint) return resolve(stdout);
        const cause =
          complaint ?? (stderr.trim().split('\n').at(-1) || `it ended with ${error?.signal ?? error?.code}`);
        const { file } = this.library;
        reject(new InputError(`${name} failed with ${file}: ${cause.replace(/(\.\.\/)?cells\.lib/g, () => file)}`));
      });
      child.stdin?.end();
    });
  }
}
