/** Compares a run on the array with the same run in the dataflow engine. */
import type { Machine, Stream } from '../../contexts/index.js';
import type { Value } from '../../contexts/image/integers.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import { describeValue, fieldValues, plainStream, type Values } from '../values.js';
import type { Execution } from './execute.js';
import { MEMORY_STREAM } from './job.js';

/** The first value in which the array's run differs from the dataflow engine's, in words. It reads every buffer. */
export function firstDifference(array: Execution, dataflow: Execution): string | undefined {
  const end = endOfOwnMemory(array.machine, dataflow.machine);
  const streams = array.outputs.map(({ name, layout, bytes }, index) =>
    compare({ ...layout, name }, fieldValues(layout, bytes), fieldValues(layout, dataflow.outputs[index].bytes)),
  );
  const results = array.results.map(({ name, value }, index) => mismatch(name, value, dataflow.results[index].value));
  const buffers = array.machine.buffers.map((buffer, index) =>
    compare(plainStream(buffer.declaration), buffer.read(), dataflow.machine.buffers[index].read()),
  );
  const [ours, theirs] = [array, dataflow].map(({ machine }) => machine.memory.subarray(0, end));
  const memory = Buffer.compare(ours, theirs) === 0 ? undefined : compare(MEMORY_STREAM, ours, theirs);
  return [...streams, ...results, ...buffers, memory].find((difference) => difference !== undefined);
}

/** On the array, a procedure's arrays lie above whatever the program itself puts in memory. */
function endOfOwnMemory(array: Machine, { memory }: Machine): number {
  return array.report().procedures.length > 0 ? memory.findLastIndex((byte) => byte !== 0) + 1 : memory.length;
}

function compare(stream: Stream, found: Values, expected: Values): string | undefined {
  const { fields } = stream;
  for (let index = 0; index < Math.min(found.length, expected.length); index++) {
    const [ours, theirs] = [found.at(index)!, expected.at(index)!];
    if (ours !== theirs) return mismatch(describeValue(stream, index), ours, theirs);
  }
  if (found.length === expected.length) return undefined;
  const [has, wanted] = [found, expected].map(({ length }) => formatCount(length / fields.length, 'item'));
  return `${stream.name} has ${has} on the array, and ${wanted} in the dataflow engine`;
}

function mismatch(place: string, found: Value, expected: Value): string | undefined {
  if (found === expected) return undefined;
  return `${place} is ${formatInteger(found)} on the array, and ${formatInteger(expected)} in the dataflow engine`;
}
