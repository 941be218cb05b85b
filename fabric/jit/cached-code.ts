/** Generated code by way of the caller's cache, if there is one. Only bits that were found legal are ever in it. */
import type { Device } from '../device.js';
import type { ContextBits, LoadOptions } from '../engine.js';
import { loadCircuit } from '../loading.js';
import { compileCircuit, type Compiled } from './compile.js';

const NEWLINE = 0x0a;

export function compileCached(device: Device, context: ContextBits, options: LoadOptions): Compiled {
  const { codeCache, recordDemand = false } = options;
  const compile = (): Compiled => compileCircuit(loadCircuit(device, context), context, options);
  if (!codeCache) return compile();
  const key = JSON.stringify([
    device.architecture,
    context.bits.join(),
    context.slots,
    context.results,
    recordDemand,
    options.readTape !== undefined,
    options.watch?.probes,
  ]);
  const entry = codeCache.read(key);
  if (entry) return unpacked(entry);
  const compiled = compile();
  codeCache.write(key, packed(compiled));
  return compiled;
}

/** One line of JSON, and then the function's code. */
function packed({ map, body: { code, ...body } }: Compiled): Uint8Array {
  const line = new TextEncoder().encode(JSON.stringify({ map: { ...map, tables: [...map.tables] }, body }));
  return Uint8Array.from([...line, NEWLINE, ...code]);
}

function unpacked(entry: Uint8Array): Compiled {
  const end = entry.indexOf(NEWLINE);
  const { map, body } = JSON.parse(new TextDecoder().decode(entry.subarray(0, end))) as Compiled;
  return { map: { ...map, tables: Uint8Array.from(map.tables) }, body: { ...body, code: entry.subarray(end + 1) } };
}
