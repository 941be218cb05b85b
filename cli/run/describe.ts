/** What `arac run` prints: results, the streams that were not saved, and the report. */
import { unpackItems, type RunReport } from '../../contexts/index.js';
import { formatValue, valueOf } from '../../data/fixed-point.js';
import { formatDataFile, type Emitted, type Execution } from '../../data/index.js';
import { answersTo } from '../../data/run/execute.js';
import { formatRunReport } from '../report-text.js';
import { formatCount, indent } from '../table.js';
import { formatJson } from '../terminal.js';
import type { RunFlags } from './flags.js';

const MAX_PRINTED = { stream: 1024, array: 64 };

export async function describeRun(execution: Execution, report: RunReport, flags: RunFlags): Promise<string> {
  const { out = [], real } = flags;
  const { figures = {} } = execution;
  const unsaved = execution.outputs.filter((output) => !out.some(([name]) => answersTo(output, name)));
  if (flags.json) {
    const results = execution.results.map(({ name, type, value }) => [name, real ? valueOf(value, type) : value]);
    const outputs = unsaved.map((output) => [output.name, itemsOf(output, real)]);
    return formatJson({
      ...report,
      results: { ...Object.fromEntries(results), ...figures },
      outputs: Object.fromEntries(outputs),
    });
  }
  const lines = execution.results.map(({ name, type, value }) => `${name} = ${formatValue(value, real ? type : {})}`);
  lines.push(
    ...Object.entries(figures).map(
      ([name, value]) => `${name} = ${Number.isInteger(value) ? value : Number(value.toPrecision(6))}`,
    ),
  );
  const parts = lines.length > 0 ? [lines.join('\n')] : [];
  for (const output of unsaved) parts.push(await preview(output, real));
  const verdict = flags.check ? '\nThe array agrees with the dataflow engine.' : '';
  return [...parts, formatRunReport(report) + verdict].join('\n\n');
}

/** The integers of an item lie in the order of its fields. */
function itemsOf({ layout, bytes }: Emitted, real?: boolean): unknown[] {
  const items = unpackItems(layout, bytes);
  let index = 0;
  const convert = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(convert);
    if (typeof part !== 'object') return valueOf(part as number, layout.fields[index++ % layout.fields.length].type);
    return Object.fromEntries(Object.entries(part!).map(([name, inner]) => [name, convert(inner)]));
  };
  return real ? items.map(convert) : items;
}

async function preview(
  { name, layout, bytes, isArray, passedItems = 0, shape }: Emitted,
  real?: boolean,
): Promise<string> {
  const most = MAX_PRINTED[isArray ? 'array' : 'stream'];
  const items = bytes.length / layout.bytes + passedItems;
  const first = { layout, bytes: bytes.subarray(0, most * layout.bytes), shape: {} };
  const lines = new TextDecoder().decode(await formatDataFile('-', first, { real }));
  const rest = items > most ? `… and more; --out ${name}=- prints them all` : '';
  const columns = shape.hasHeader ? ` of ${layout.fields.map((field) => field.name).join(', ')}` : '';
  return `${name}: ${formatCount(items, 'item')}${columns}\n${indent(lines + rest)}`.trimEnd();
}
