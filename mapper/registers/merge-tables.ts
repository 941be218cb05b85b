/**
 * Lets tables and rings that work in step share a register cell.
 *
 *     f = table(a, [0 1 1 0]).q0; g = table(a, [1 1 0 0]).q0   →   t = table(a, [2 3 1 0]); f = t.q0; g = t.q1
 */
import { inputKey, inverted, type Circuit, type Signal, type UnitOf } from '../circuit/circuit.js';
import { FLAGS_A_CELL, isTimeless } from '../circuit/properties.js';
import { leastCommonMultiple } from '../numbers.js';

type Table = UnitOf<'table' | 'ring'>;

export function mergeTables(circuit: Circuit): void {
  const tables: Table[] = [...circuit.all('table'), ...circuit.all('ring')];
  const hosts: Table[] = [];
  // Words first: a flag may be one of their bits.
  for (const table of tables.toSorted((a, b) => +!a.outputs.q - +!b.outputs.q)) {
    const [signal, ...others] = Object.values(table.outputs);
    const peers = others.length > 0 ? [] : hosts.filter((host) => lengthOfBoth(circuit, host, table) !== undefined);
    const merged =
      peers.some((host) => reuse(circuit, host, table, signal)) ||
      peers.some((host) => addColumn(circuit, host, table, signal));
    if (merged) circuit.remove(table);
    else hosts.push(table);
  }
}

/** Equal for tables that are at the same entry in every cycle. */
function wiringOf(table: Table): string {
  const inputs = Object.values(table.inputs).map(inputKey);
  return `${table.kind} ${table.kind === 'ring' ? table.once : table.page} ${inputs.join()}`;
}

/** The length of a cell that serves both, if one can. */
function lengthOfBoth({ depths }: Circuit, a: Table, b: Table): number | undefined {
  if (wiringOf(a) !== wiringOf(b)) return undefined;
  const [first, second] = [a.contents.length, b.contents.length];
  if (a.kind === 'ring' && a.once) return Math.max(first, second);
  const length = leastCommonMultiple(first, second);
  return length <= depths.register ? length : undefined;
}

function contentsAt(table: Table, length: number): number[] {
  const once = table.kind === 'ring' && table.once;
  return Array.from({ length }, (_, at) => table.contents[once ? at : at % table.contents.length] ?? 0);
}

function flagCount(table: Table): number {
  return Object.keys(table.outputs).filter((pin) => pin !== 'q').length;
}

/** Serves a table's readers from an output that the host has already. */
function reuse(circuit: Circuit, host: Table, table: Table, signal: Signal): boolean {
  const length = lengthOfBoth(circuit, host, table)!;
  const [held, wanted] = [contentsAt(host, length), contentsAt(table, length)];
  if (signal.kind === 'word') {
    if (held.join() !== wanted.join()) return false;
    circuit.replace(signal, circuit.output(host, 'q', 'word'));
    return true;
  }
  const mayInvert = host.kind === 'ring' && isTimeless(host) && !host.once;
  for (let column = 0; column < 8; column++) {
    const differences = new Set(
      held.map((entry, at) => ((entry >> column) ^ (wanted[at] >> Number(signal.pin[1]))) & 1),
    );
    const isShown = host.outputs[`q${column}`] !== undefined || (host.outputs.q && flagCount(host) < FLAGS_A_CELL);
    if (!isShown || differences.size > 1 || (differences.has(1) && !mayInvert)) continue;
    circuit.replace(signal, inverted(circuit.output(host, `q${column}`, 'flag'), differences.has(1)));
    return true;
  }
  return false;
}

function addColumn(circuit: Circuit, host: Table, table: Table, signal: Signal): boolean {
  const column = flagCount(host);
  if (signal.kind === 'word' || host.outputs.q || host.outputs[`q${column}`] || column >= FLAGS_A_CELL) return false;
  const length = lengthOfBoth(circuit, host, table)!;
  const wanted = contentsAt(table, length);
  host.contents = contentsAt(host, length).map(
    (entry, at) => (entry & ~(1 << column)) | (((wanted[at] >> Number(signal.pin[1])) & 1) << column),
  );
  circuit.replace(signal, circuit.output(host, `q${column}`, 'flag'));
  return true;
}
