import type { IntType, Stream } from '../../contexts/index.js';
import { formatDataFile, readDataFile, type ReadOptions } from '../../data/index.js';
import { fieldValues, listStream } from '../../data/values.js';
import { workspace } from '../workspace.js';

/** From a name such as `u8`. */
export function typeOf(name: string, fraction?: number): IntType {
  const [bits, signed] = [Number(name.slice(1)), name[0] === 's'];
  const lo = signed ? -(1n << BigInt(bits - 1)) : 0n;
  return { bits, signed, range: { lo, hi: lo + (1n << BigInt(bits)) - 1n }, fraction };
}

export function port(type: string | IntType, ...fields: string[]): Stream {
  return listStream('x', typeof type === 'string' ? typeOf(type) : type, fields.length > 0 ? fields : ['value']);
}

export async function read(name: string, content: string | Uint8Array, layout: Stream, options: ReadOptions = {}) {
  const warnings: string[] = [];
  const path = workspace().write(name, content);
  const data = await readDataFile(path, layout, { ...options, onWarning: (text) => warnings.push(text) });
  const all = fieldValues(layout, data.bytes);
  const values = Array.from({ length: all.length }, (_, index) => Number(all.at(index)));
  const saved = async (output: string) => Buffer.from(await formatDataFile(output, data, options));
  return { values, warning: warnings.join('\n'), saved };
}
