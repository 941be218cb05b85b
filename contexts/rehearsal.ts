/**
 * The array cannot tell that a divisor is 0, or that a load has run ahead of the store that it needed. So a launch
 * that could do either is first rehearsed on its kernel's graph, which refuses it with the line. This takes no cycles.
 */
import type { InputBytes } from '../fabric/engine.js';
import { rehearseKernel, StepLimitError } from '../frontend/core.js';
import type { BufferStorage, Kernel, KernelRunner } from '../frontend/core.js';
import { isUserFacing } from './errors.js';
import type { Value } from './image/integers.js';
import { copyName, type Image } from './image/program.js';
import type { Backend, ContextRunner } from './runtime/backend.js';

/** The backend of an image, with each kernel that needs it rehearsed before it runs. */
export function withRehearsals(backend: Backend, image: Image): Backend {
  const kernels = kernelsOf(image);
  const watch = (runner: ContextRunner): ContextRunner => {
    const kernel = kernels.find(({ name }) => name === runner.declaration.name);
    const rehearsal = kernel && rehearseKernel(kernel);
    if (!rehearsal) return runner;
    return {
      declaration: runner.declaration,
      run(params, inputs, limit, account): void {
        rehearse(rehearsal, kernel, backend, params, inputs, limit);
        runner.run(params, inputs, limit, account);
      },
      taken: (index) => runner.taken(index),
      output: (index) => runner.output(index),
      result: (index) => runner.result(index),
    };
  };
  return { ...backend, watch };
}

/** Kernels as their sources give them. An image whose graphs cannot be read still runs. */
function kernelsOf(image: Image): Kernel[] {
  try {
    const { contexts, wholes = [] } = image.debug;
    const parts = new Set(image.splits.flatMap((split) => split.contexts));
    return [...wholes, ...contexts.map(({ kernel }) => kernel).filter(({ name }) => !parts.has(name))];
  } catch (error) {
    if (isUserFacing(error)) return [];
    throw error;
  }
}

function rehearse(
  rehearsal: KernelRunner,
  kernel: Kernel,
  backend: Backend,
  values: readonly Value[],
  streams: readonly InputBytes[],
  maxSteps: number,
): void {
  const params = Object.fromEntries(kernel.params.map(({ name }, index) => [name, values[index]]));
  const inputs = Object.fromEntries(
    streams.map(({ bytes, start, end }, index) => [kernel.inputs[index].name, bytes.subarray(start, end)]),
  );
  try {
    rehearsal.launch({ params, inputs, buffers: copyBuffers(kernel, backend), memory: backend.memory, maxSteps });
  } catch (error) {
    // The array reaches its own limit next, and reports that.
    if (!(error instanceof StepLimitError)) throw error;
  }
}

function copyBuffers(kernel: Kernel, { buffers, stages }: Backend): Record<string, BufferStorage> {
  const contents: Record<string, BufferStorage> = {};
  for (const { name, type, length } of kernel.buffers) {
    const copy = stages?.copy ? buffers.find(({ declaration }) => declaration.name === copyName(name)) : undefined;
    const store = copy ?? buffers.find(({ declaration }) => declaration.name === name);
    if (!store) continue;
    const values = new Array<Value>(length);
    store.read(0, values);
    contents[name] = type.bits > 48 ? values.map(BigInt) : Float64Array.from(values, Number);
  }
  return contents;
}
