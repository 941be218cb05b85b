/** The blocks of a procedure as text, for `--emit`. */
import { isEffect, isValue, RAW, type FlowGraph, type Operand, type Value } from './graph.js';

export function printGraph(graph: FlowGraph): string {
  const numbers = new Map(graph.values().map((value, number) => [value, number]));
  const operand = (arg: Operand): string => (isValue(arg) ? `%${numbers.get(arg)}` : String(arg));
  const line = (value: Value): string => {
    const { args, range, name, span } = value;
    const text = `${describe(graph, value)} ${args.map(operand).join(', ')}`.trimEnd();
    const whole = isEffect(value) ? text : `${operand(value)} = ${text}: ${range.lo}..=${range.hi}`;
    return `  ${whole}  // ${name ? `${name}, ` : ''}line ${span.line}`;
  };
  return graph.blocks
    .flatMap(({ index, preds, succs, phis, code, condition, trips }) => {
      const count = trips ? `, ${trips.isExact ? '' : 'at most '}${trips.most} iterations` : '';
      const targets = succs.map((next) => `b${next.index}`).join(' else ');
      return [
        `b${index}${preds.length > 1 ? ` from ${preds.map((pred) => `b${pred.index}`).join(', ')}` : ''}${count}:`,
        ...[...phis, ...code].map(line),
        ...(succs.length === 0
          ? []
          : [succs.length > 1 ? `  if ${operand(condition)} ${targets}` : `  goto ${targets}`]),
      ];
    })
    .join('\n');
}

function describe({ procedure }: FlowGraph, { operation }: Value): string {
  if (operation.op === 'phi') return operation.role ?? 'phi';
  if (operation.op === 'wrap') return `wrap<${operation.signed ? 's' : 'u'}${operation.bits}>`;
  if ('array' in operation)
    return `${operation.op} ${operation.array === RAW ? 'memory' : procedure.arrays[operation.array].name}`;
  if ('stream' in operation)
    return `${operation.op} ${(operation.op === 'emit' ? procedure.outputs : procedure.inputs)[operation.stream].name}`;
  return operation.op;
}
