/** What the page shows beside a context's source in each cycle: its named values, and what passes its ports. */
import type { CycleView, DebugContext } from '../contexts/index.js';
import type { Span, Stream } from '../frontend/graph.js';
import { memoryProbes, readyCycleOf, streamProbes, valueProbes } from './probes.js';
import { sourceLine } from './text.js';

/** An unrolled line can name hundreds of values. */
const MAX_VALUES_A_LINE = 16;

export interface Watch {
  readonly label: string;
  readonly line: string;
  /** For a named value: the cycles from the start of a step until it is complete. */
  readonly ready?: number;
  /** Called once in every cycle of a launch. Gives null when there is nothing to show. */
  read(view: CycleView): string | null;
}

export function watchesOf(context: DebugContext): Watch[] {
  return [
    ...streamWatches(context, 'inputs'),
    ...valueWatches(context),
    ...streamWatches(context, 'outputs'),
    ...memoryWatches(context),
  ];
}

function decimal(digits: string, { bits = digits.length, signed = false, offset = 0 } = {}): string {
  return String((signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(`0b0${digits}`) >> BigInt(offset)));
}

/** A port that several lines share is shown at the head of its kernel. */
function lineOf(users: readonly { readonly span: Span }[], { kernel }: DebugContext): string {
  const lines = [...new Set(users.map(({ span }) => sourceLine(span)))];
  return lines.length === 1 ? lines[0] : sourceLine(kernel.span);
}

function valueWatches(context: DebugContext): Watch[] {
  const { kernel, netlist } = context;
  const watches = valueProbes(context).flatMap((probe, index) => {
    const source = netlist.probes![index];
    if (!source.span || kernel.inputs.some(({ name }) => name === probe.name)) return [];
    const read = (view: CycleView): string | null => {
      probe.observe!(view);
      const digits = probe.read(view);
      return digits === 'x' ? null : decimal(digits, { signed: source.signed });
    };
    return { label: `${probe.name} =`, line: sourceLine(source.span), ready: readyCycleOf(source), read };
  });
  const rank = (index: number): number =>
    watches.slice(0, index).filter(({ line }) => line === watches[index].line).length;
  return watches.filter((_, index) => rank(index) < MAX_VALUES_A_LINE);
}

function itemText(digits: string, { fields }: Stream): string {
  const values = fields.map(({ type, offset }) => decimal(digits, { ...type, offset }));
  return values.length === 1 ? values[0] : `(${values.join(', ')})`;
}

function streamWatches(context: DebugContext, port: 'inputs' | 'outputs'): Watch[] {
  const { kernel } = context;
  const verb = port === 'inputs' ? 'take' : 'emit';
  return streamProbes(context, port).map(({ data, strobe }, index) => ({
    label: `${verb}s ${data.name} =`,
    line: lineOf(
      kernel.effects.filter((effect) => effect.op === verb && effect.stream === index),
      context,
    ),
    read: (view) => (strobe.read(view) === '1' ? itemText(data.read(view), kernel[port][index]) : null),
  }));
}

/** A load's data comes cycles after its address, so only the address is shown. */
function memoryWatches(context: DebugContext): Watch[] {
  const { nodes, effects } = context.kernel;
  const loads = memoryProbes(context, 'reads').map(({ address, enable }): Watch => ({
    label: 'loads from',
    line: lineOf(
      nodes.filter(({ op }) => op === 'load'),
      context,
    ),
    read: (view) => (enable.read(view) === '1' ? `address ${decimal(address.read(view))}` : null),
  }));
  const stores = memoryProbes(context, 'writes').map(({ address, data, enable }): Watch => ({
    label: 'stores',
    line: lineOf(
      effects.filter(({ op }) => op === 'store'),
      context,
    ),
    read: (view) =>
      enable.read(view) === '1' ? `${decimal(data.read(view))} at address ${decimal(address.read(view))}` : null,
  }));
  return [...loads, ...stores];
}
