import {
  CompileError,
  elaborateProgram,
  interpretKernel,
  packItems,
  unpackItems,
  type ElaborateOptions,
  type Kernel,
  type Launch,
  type MixedProgram,
} from '../../frontend/index.js';

export type Files = string | Readonly<Record<string, string>>;

/** Elaborates `main.ara`: the one text, or that entry of several files. */
export function elaborate(files: Files, options: Partial<ElaborateOptions> = {}): MixedProgram {
  const texts = typeof files === 'string' ? { 'main.ara': files } : files;
  return elaborateProgram('main.ara', {
    ...options,
    readSource(name) {
      if (!(name in texts)) throw new Error('there is no such file');
      return { name, text: texts[name] };
    },
  });
}

/** The message with which a source is refused. */
export function refusal(files: Files, options?: Partial<ElaborateOptions>): string {
  try {
    elaborate(files, options);
  } catch (error) {
    if (error instanceof CompileError) return error.message;
    throw error;
  }
  throw new Error('the source was accepted');
}

type Integers = readonly (number | bigint)[];

export interface Run extends Omit<Launch, 'inputs'> {
  /** The fields of all items, one after another. */
  readonly inputs?: Readonly<Record<string, Integers>>;
}

export interface Ran {
  readonly outputs: Record<string, bigint[]>;
  readonly results: Record<string, bigint>;
  readonly steps: number;
}

/** Runs a kernel, and checks on the way that every node keeps to its range in every step. */
export function runKernel(kernel: Kernel, { inputs = {}, ...launch }: Run = {}): Ran {
  const packed = kernel.inputs.map((stream) => {
    const [values, width] = [inputs[stream.name] ?? [], stream.fields.length];
    const items = Array.from({ length: values.length / width }, (_, i) => values.slice(i * width, (i + 1) * width));
    return [stream.name, packItems(stream, items)] as const;
  });
  const { outputs, results, steps } = interpretKernel(kernel).launch({
    maxSteps: 10_000,
    ...launch,
    inputs: Object.fromEntries(packed),
    trace(step, _, values) {
      const id = kernel.nodes.findIndex(({ range }, i) => values[i] < range.lo || values[i] > range.hi);
      if (id >= 0) throw new Error(`node ${id} is ${values[id]} in step ${step}, outside its range`);
    },
  });
  const unpacked = kernel.outputs.map((stream) => [stream.name, unpackItems(stream, outputs[stream.name]).flat()]);
  return { outputs: Object.fromEntries(unpacked), results, steps };
}

/** What the first kernel of a source emits on its stream `y`. */
export function emitted(files: Files, run?: Run, options?: Partial<ElaborateOptions>): number[] {
  return runKernel(elaborate(files, options).kernels[0], run).outputs.y.map(Number);
}
