/** Runs a kernel that the compiler split: its contexts in turn, each with the streams that bear its ports' names. */
import type { InputBytes, OutputBytes } from '../../fabric/engine.js';
import { NO_OUTPUT, type ContextRunner } from './backend.js';
import { damagedImage } from '../image/image-file.js';
import type { Value } from '../image/integers.js';
import type { Handle } from './kernel-handle.js';
import type { Split } from '../image/program.js';

/** Each context keeps its own account. */
export class SplitRunner implements ContextRunner {
  constructor(
    readonly declaration: Split,
    private readonly parts: readonly Handle[],
  ) {}

  run(params: readonly Value[], inputs: readonly InputBytes[], limit: number): void {
    const streams = new Map(this.declaration.inputs.map(({ name }, index) => [name, inputs[index]]));
    for (const part of this.parts) {
      part.params.forEach((param, index) => param.set(params[index]));
      for (const port of part.inputs) {
        const stream = streams.get(port.layout.name);
        if (!stream) throw damagedImage('the image', `nothing feeds \`${port.layout.name}\` of \`${part.name}\``);
        port.bind(stream.bytes, stream.start, stream.end);
      }
      part.run(limit);
      for (const port of part.outputs)
        streams.set(port.layout.name, { bytes: port.copy(), start: 0, end: port.byteLength });
    }
  }

  taken(index: number): number {
    const { name } = this.declaration.inputs[index];
    const ports = this.parts.flatMap(({ inputs }) => inputs).filter(({ layout }) => layout.name === name);
    return Math.max(0, ...ports.map(({ taken }) => taken));
  }

  output(index: number): OutputBytes {
    const { name } = this.declaration.outputs[index];
    const port = this.parts.flatMap(({ outputs }) => outputs).find(({ layout }) => layout.name === name);
    return port ? { bytes: port.bytes, length: port.byteLength } : NO_OUTPUT;
  }

  result(index: number): Value {
    const { name } = this.declaration.results[index];
    return (
      this.parts.flatMap(({ results }) => results).find(({ declaration }) => declaration.name === name)?.value ?? 0
    );
  }
}
