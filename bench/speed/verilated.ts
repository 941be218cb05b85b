/** A context's own module under Verilator, built for speed and driven by `harness.cpp`. */
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { cellName } from '../../fabric/verilog/cells.js';
import type { ContextModule } from '../../fabric/verilog/context-module.js';
import { cellLibrary, type Files } from '../../fabric/verilog/library.js';
import * as v from '../../fabric/verilog/text.js';
import type { PassTime } from './measure.js';
import type { Loop, Patch, Replay } from './replay.js';

const BUILDS = resolve('node_modules/.cache/verilated');
const VERILATOR_FLAGS = '--cc -O3 --x-assign fast --x-initial fast --noassert --output-split 0 -Wno-fatal'.split(' ');
const COMPILER_FLAGS = '-O3 -march=native -fno-stack-protector -fwhole-program'.split(' ');

/** It reads a duration from each line, and answers with a line once the harness has gone and left the core free. */
const SERVER = 'while read -r seconds; do echo "$(./harness launches.bin "$seconds" 2>&1)"; done';

export interface VerilatedTimer {
  /** Repeats the pass for at least `duration`. */
  time(duration: number): Promise<PassTime>;
  close(): void;
}

export function verilatorVersion(): string | undefined {
  try {
    return run('verilator', ['--version']).split(' ')[1];
  } catch {
    return undefined;
  }
}

/**
 * The harness checks every launch against the recording before it times them. A shell starts it for each round: if this
 * process forked, it would then take a fault on every page that it wrote, and `jit` would be charged for those.
 */
export function verilatedTimer(module: ContextModule, { setUp, replays }: Loop): VerilatedTimer {
  const folder = build({
    ...cellLibrary(),
    [`rtl/${module.name}.v`]: module.text,
    'top.v': topModule(module),
    'top.vlt': '`verilator_config\npublic_flat_rd -module "aram_memory_cell" -var "bytes"\n',
    'ports.h': portLists(module),
    'harness.cpp': readFileSync(new URL('harness.cpp', import.meta.url), 'utf8'),
  });
  const launches = Buffer.concat([list(setUp, packPatch), list(replays, packReplay)]);
  writeFileSync(join(folder, 'launches.bin'), launches);
  const shell = spawn('sh', ['-c', SERVER], { cwd: folder, stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  return {
    async time(duration) {
      shell.stdin.write(`${duration}\n`);
      const line = String((await lines.next()).value);
      const [whole, patching] = line.split(' ').map(Number);
      if (!(whole > 0)) throw new Error(`under Verilator, ${module.context.name} failed: ${line}`);
      return { whole, patching };
    },
    close: () => shell.stdin.end(),
  };
}

function run(command: string, args: readonly string[], cwd?: string): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Builds are kept by content. */
function cached(contents: unknown, product: string, make: (folder: string) => void): string {
  const hash = createHash('sha256').update(JSON.stringify([verilatorVersion(), contents]));
  const folder = join(BUILDS, hash.digest('hex').slice(0, 16));
  if (!existsSync(join(folder, product))) {
    mkdirSync(folder, { recursive: true });
    make(folder);
    renameSync(join(folder, 'built'), join(folder, product));
  }
  return folder;
}

function build(files: Files): string {
  const include = join(run('verilator', ['--getenv', 'VERILATOR_ROOT']), 'include');
  const paths = ['-I', include, '-I', join(include, 'vltstd')];
  const runtime = cached('runtime', 'runtime.o', (folder) => {
    writeFileSync(
      join(folder, 'runtime.cpp'),
      includes(['verilated.cpp', 'verilated_threads.cpp', 'verilated_dpi.cpp']),
    );
    run('g++', [...paths, '-c', 'runtime.cpp', '-o', 'built'], folder);
  });
  return cached([files, VERILATOR_FLAGS, COMPILER_FLAGS], 'harness', (folder) => {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    run('verilator', [...VERILATOR_FLAGS, '-y', 'rtl', '--Mdir', 'model', 'top.vlt', 'top.v'], folder);
    const sources = readdirSync(join(folder, 'model')).filter((name) => name.endsWith('.cpp'));
    writeFileSync(join(folder, 'model.h'), includes([...sources.map((name) => `model/${name}`), 'ports.h']));
    run(
      'g++',
      [...paths, ...COMPILER_FLAGS, 'harness.cpp', join(runtime, 'runtime.o'), '-pthread', '-o', 'built'],
      folder,
    );
  });
}

function includes(paths: readonly string[]): string {
  return v.fileText(paths.map((path) => `#include "${path}"`));
}

/** Ties off what a launch does not use, and puts a register on every input, so that no logic hangs on a pin. */
function topModule({ name, ports }: ContextModule): string {
  // The harness also sets the slots' registers directly, so that a launch needs only its one clock to restore.
  const sampled = ports.filter(({ direction, name }) => direction === 'input' && /^(slot|in|read)_/.test(name));
  const outputs = ports.filter(({ direction, name }) => direction === 'output' && !name.startsWith('host_'));
  const host = ports.filter(({ name }) => name.startsWith('host_'));
  const registers = sampled.flatMap(({ name, bits }) =>
    name.startsWith('slot_')
      ? [
          `reg [${bits - 1}:0] ${name} /*verilator public_flat_rd*/;`,
          `always @(posedge clk) if (restore) ${name} <= next_${name};`,
        ]
      : [`reg [${bits - 1}:0] ${name};`, `always @(posedge clk) ${name} <= next_${name};`],
  );
  // The clock edge that restores the registers is no cycle: what they held before it must not be written to memory.
  const core = v.instance(
    name,
    'core',
    [['advance', '!restore'], ...v.sameNames('clk', 'restore', ...[...sampled, ...outputs].map(({ name }) => name))],
    host.map(({ direction, name, bits }) => [name, direction === 'input' ? v.literal(bits, 0) : '']),
  );
  const inputs = [
    v.input('clk'),
    v.input('restore'),
    ...sampled.map(({ name, bits }) => v.input(`next_${name}`, bits)),
  ];
  return v.verilogModule([], 'top', [...inputs, ...outputs], [...registers, ...core]);
}

function portLists({ circuit, context, memories }: ContextModule): string {
  const { device } = circuit;
  const entries = (sizes: readonly number[]): string => sizes.map((size, index) => `X(${index}, ${size})`).join(' ');
  const cellOf = (index: number): string => cellName(device, device.cellsOfKind.memory[index].id);
  return v.fileText([
    `#define SLOTS(X) ${entries(context.slots.map(() => 1))}`,
    `#define INPUTS(X) ${entries(circuit.inputs.map(({ bytes }) => bytes.length))}`,
    `#define OUTPUTS(X) ${entries(circuit.outputs.map(({ bytes }) => bytes.length))}`,
    `#define READS(X) ${entries(circuit.reads.map(({ data }) => data.length))}`,
    `#define WRITES(X) ${entries(circuit.writes.map(({ data }) => data.length))}`,
    `#define RESULTS(X) ${entries(context.results.map(() => 1))}`,
    `#define MEMORIES(X) ${memories.map((index) => `X(${index}, ${cellOf(index)})`).join(' ')}`,
    `#define RESULT_COUNT ${context.results.length}`,
    `#define MEMORY_WORDS ${device.architecture.buses.memoryWords}`,
    `#define HOST_WORDS ${device.architecture.buses.hostWords}`,
  ]);
}

function packReplay({ before, after, values, results, inputs, outputs, activeCycles, stallCycles }: Replay): Buffer {
  const parts = [list(before, packPatch), list(after, packPatch), counted(values), counted(results)];
  return Buffer.concat([
    ...parts,
    list(inputs, counted),
    list(outputs, counted),
    ...[activeCycles, stallCycles].map(number),
  ]);
}

function packPatch({ address, bytes }: Patch): Buffer {
  return Buffer.concat([number(address), counted(bytes)]);
}

function number(value: number): Uint8Array {
  return new Uint8Array(Uint32Array.of(value).buffer);
}

function counted(bytes: Uint8Array): Buffer {
  return Buffer.concat([number(bytes.length), bytes]);
}

function list<Item>(items: readonly Item[], pack: (item: Item) => Uint8Array): Buffer {
  return Buffer.concat([number(items.length), ...items.map(pack)]);
}
