/** An image's contexts for the exporter, with the source's names as notes. */
import type { DebugContext, Image, ImageContext } from '../../contexts/index.js';
import type { ExportedContext } from '../../fabric/verilog/index.js';
import type { ParameterBit } from '../../mapper/netlist.js';

/** In the order in which a machine loads them, so each twin follows its context. */
export function exportedContexts({ contexts, twins, debug }: Image): ExportedContext[] {
  return contexts.flatMap((context, index) => [
    { ...exported(context), cellNotes: cellNotes(debug.contexts[index]) },
    ...twins
      .filter(({ name }) => name === context.name)
      .map((twin) => ({ ...exported(twin), name: `${twin.name} twin${twin.copy ? ` ${twin.copy}` : ''}` })),
  ]);
}

function exported(context: ImageContext): ExportedContext {
  return {
    name: context.name,
    bits: context.bits,
    slots: context.slots,
    results: context.resultCells.flat(),
    inputNames: context.inputs.map(({ name }) => name),
    outputNames: context.outputs.map(({ name }) => name),
    slotNotes: context.slots.map(({ bits }) => slotNote(context, bits)),
    resultNotes: context.resultCells.flatMap((cells, result) =>
      cells.map((_, byte) => `byte ${byte} of ${context.results[result].name}`),
    ),
  };
}

function cellNotes({ netlist, layout }: DebugContext): Map<number, string> {
  return new Map(
    netlist.cells.map(({ name, span }, cell) => [layout.placement[cell], `${name}, ${span.file}:${span.line}`]),
  );
}

/** In Verilog's manner, such as `{0, 0, (count - 1)[13:8]}`. */
function slotNote({ params }: ImageContext, bits: readonly ParameterBit[]): string {
  const runs: { value: string; high?: number; low?: number }[] = [];
  for (const source of bits.toReversed()) {
    if (typeof source === 'number') {
      runs.push({ value: String(source) });
      continue;
    }
    const { param, addend, bit, invert } = source;
    const { name } = params[param];
    const value =
      (invert ? '~' : '') + (addend === 0 ? name : `(${name} ${addend < 0 ? '-' : '+'} ${Math.abs(addend)})`);
    const last = runs.at(-1);
    if (last?.value === value && last.low === bit + 1) last.low = bit;
    else runs.push({ value, high: bit, low: bit });
  }
  const parts = runs.map(({ value, high, low }) =>
    low === undefined ? value : `${value}[${high === low ? low : `${high}:${low}`}]`,
  );
  return parts.length === 1 ? parts[0] : `{${parts.join(', ')}}`;
}
