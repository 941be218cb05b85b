/** A library program written against release 0.1. `expected.json` is what each function gave with that release. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import * as arac from 'arac';

const ramp = (length: number, step: number, first = 0) => Array.from({ length }, (_, i) => first + i * step);

/** Fills every stream and parameter with values of its type that depend on nothing but their places. */
function exercise(machine: arac.Machine) {
  const valueOf = ({ range: { lo, hi } }: arac.IntType, place: number) =>
    lo + (((BigInt(place + 1) * 0x9e3779b97f4a7c15n) >> 7n) % (hi - lo + 1n));
  return machine.kernels.map((kernel) => {
    for (const { layout } of kernel.inputs) {
      const bytes = new Uint8Array(12 * layout.bytes);
      for (let at = 0; at < bytes.length; at += layout.bytes) {
        for (const field of layout.fields) arac.writeField(bytes, at, field, valueOf(field.type, at + field.offset));
      }
      kernel.input(layout.name).bind(bytes);
    }
    for (const param of kernel.params) if (param.declaration.fallback === undefined) param.set(3);
    kernel.run();
    const outputs = kernel.outputs.map(
      (port) => `${port.layout.name}: ${port.bytes.subarray(0, Math.min(port.byteLength, 48))} of ${port.byteLength}`,
    );
    return [kernel.name, ...outputs, ...kernel.results.map((port) => `${port.declaration.name}: ${port.getBigInt()}`)];
  });
}

function cyclesOf(machine: arac.Machine) {
  const { cycles, hostTransferCycles, clockMHz, arch, contexts } = machine.report();
  const accounts = contexts.map((c) =>
    [c.name, c.area, c.launches, c.switches, c.activeCycles, c.stallCycles, c.overheadCycles].join(' '),
  );
  return { arch, cycles, hostTransferCycles, clockMHz, accounts };
}

export async function runSource(file: string, engine: arac.EngineName) {
  return exercise(await arac.openMachine(file, { engine }));
}

export async function runImage(file: string, engine: arac.EngineName) {
  const image = arac.decodeImage(readFileSync(file));
  const machine = await arac.openMachine(image, { engine });
  machine.memory.set(ramp(32, 7));
  machine.overlap();
  const launches = [0, 1, 0].map((copy) => {
    machine.useCopy(copy as 0 | 1);
    return exercise(machine);
  });
  machine.wait();
  const values = { launch: launches[2], memory: machine.memory.subarray(0, 70).join() };
  const lines = image.debug.contexts.map(({ kernel }) => `${basename(kernel.span.file)}:${kernel.span.line}`);
  return { values, lines, timing: engine === 'dataflow' ? undefined : cyclesOf(machine) };
}

export async function hostProgram(folder: string) {
  const architecture: arac.Architecture = arac.loadArchitecture(`${folder}/three-tracks.json`);
  const events: arac.LaunchEvent[] = [];
  const options: arac.CompileOptions & arac.MachineOptions = {
    arch: architecture,
    seed: 2,
    onLaunch: (event) => events.push(event),
  };
  const image: arac.Image = await arac.loadImage(`${folder}/pipeline.ara`, options);
  const machine = await arac.openMachine(arac.decodeImage(arac.encodeImage(image)), options);
  const x = ramp(32, 7, -100).map((level) => ({ level, twice: level % 2 === 0 }));
  const { results } = machine.kernel('fill').launch({ inputs: { x }, params: { gain: 5 } });
  machine.buffer('line').write([-1, -2], 30);
  machine.memory.set(ramp(32, 3));
  const spill = machine.kernel('spill');
  spill.param('at').set(256);
  spill.run();
  const refusal = await arac.loadGraphs(`${folder}/missing.ara`).catch((error) => error instanceof arac.InputError);
  return {
    results,
    y: arac.unpackItems(spill.output('y').layout, spill.output('y').copy()).join(),
    stored: machine.memory.subarray(288, 304).join(),
    line: machine.buffer('line').read(0, 4).join(),
    launches: events.map(({ context }) => context),
    contexts: arac.compileReport(image).contexts.map(({ name }) => name),
    merged: arac.mergeReports([machine.report(), machine.report()]).cycles / machine.cycles,
    refusal,
  };
}

export async function mediaProgram() {
  const options = { engine: 'dataflow' } as const;
  const video = arac.decodeVideo('samples/h263.263', { ...options, frames: 1 });
  const frames = [];
  for await (const { planes, format, type } of video)
    frames.push(`${type} ${format.width} ${planes[0].reduce((a, b) => a + b, 0)}`);
  const picture = (shift: number) => ({
    width: 16,
    height: 8,
    maxValue: 255,
    pixels: Uint8Array.from(ramp(128, 1, shift), (i) => (i * i) % 251),
  });
  const { y } = (await arac.openFilter('wiener', options)).apply(
    { x: arac.readPgm(arac.writePgm({ ...picture(0), pixels: Uint16Array.from(picture(0).pixels) })) },
    { h0: 1 },
  );
  const estimator = await arac.openMotionEstimator({ ...options, search: 'diamond', block: 8 });
  estimator.add(picture(0));
  const vectors = estimator.add(picture(1))!.blocks.map(({ dx, dy, sad }) => [dx, dy, sad].join());
  const idct = await arac.openMachine('builtin:idct', options);
  idct.buffer('coefficients').write(ramp(64, 37).map((value) => (value % 101) - 50));
  for (const pass of idct.kernels) pass.launch({ params: { blocks: 1 } });
  return {
    frames,
    block: idct.buffer('coefficients').read(0, 64).join(),
    row: arac.isPicture(y) && y.pixels.subarray(0, 16).join(),
    vectors,
  };
}
