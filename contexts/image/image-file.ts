/**
 * The `.arx` file: three lines of UTF-8.
 *
 *     ARX 1 <SHA-256 of the other two>
 *     <the program, as JSON>
 *     <debugging information, as JSON>
 */
import { InputError } from '../errors.js';
import { platform } from '../platform/index.js';
import { fromBase64, toBase64 } from './base64.js';
import { fromJson, toJson } from './json.js';
import { headOf, type DebugInfo, type Image, type ImageContext } from './program.js';

/** Version 2 adds procedures, and 3 copies of a program. An image has the lowest that will do, for older releases. */
export const IMAGE_VERSION = 3;
/** Changes with the shape of graphs, netlists or layouts. An image with another still runs on the array. */
const DEBUG_VERSION = 1;

const HEADER = /^ARX (\d{1,9}) (?:([0-9a-f]{64})\n)?/;
const NEWLINE = 0x0a;

type StoredContext = Omit<ImageContext, 'bits'> & { readonly bits: string };
type StoredProgram = Omit<Image, 'debug' | 'contexts' | 'twins'> & Record<'contexts' | 'twins', StoredContext[]>;

/** What to make of each section's JSON. */
export interface SectionReaders {
  program(json: unknown): Omit<Image, 'debug'>;
  debug(json: unknown): { version: number };
}

export function looksLikeImage(bytes: Uint8Array): boolean {
  return headerOf(bytes) !== null;
}

export function encodeImage(image: Image): Uint8Array {
  const { memories, contexts, splits, twins, debug } = image;
  const stored = (context: ImageContext): StoredContext => ({
    ...context,
    bits: toBase64(context.bits),
  });
  const program = { ...headOf(image), memories, contexts: contexts.map(stored), splits, twins: twins.map(stored) };
  const body = `${toJson(program)}\n${toJson({ version: DEBUG_VERSION, ...debug })}\n`;
  return new TextEncoder().encode(`ARX ${versionOf(image)} ${platform.sha256(body)}\n${body}`);
}

function versionOf({ contexts, routines }: Image): number {
  if (contexts.some(({ copy }) => copy !== undefined)) return 3;
  return routines?.length ? 2 : 1;
}

/** For bytes that this very code has written, such as the cache's. `decodeImage` reads any others. */
export function decodeOwnImage(bytes: Uint8Array): Image {
  const loaded = (context: StoredContext): ImageContext => ({
    ...context,
    bits: fromBase64(context.bits),
  });
  return readSections(bytes, 'the image', {
    program(json) {
      const program = json as StoredProgram;
      return { ...program, contexts: program.contexts.map(loaded), twins: program.twins.map(loaded) };
    },
    debug: (json) => json as { version: number },
  });
}

/** `file` names the image in errors. The debugging information is read when it is first used. */
export function readSections(bytes: Uint8Array, file: string, readers: SectionReaders): Image {
  const header = headerOf(bytes);
  if (!header) throw new InputError(`${file} is not an arac image: it does not begin with ARX and a version`);
  if (Number(header[1]) < 1 || Number(header[1]) > IMAGE_VERSION) {
    const advice = 'use a newer arac, or compile it again from its source';
    throw new InputError(
      `${file} has format version ${header[1]}, and this arac reads 1 to ${IMAGE_VERSION}; ${advice}`,
    );
  }
  const body = new Uint8Array(bytes.subarray(header[0].length));
  if (platform.sha256(body) !== header[2])
    throw damagedImage(file, 'its checksum does not match; was it cut short or edited?');
  const split = body.indexOf(NEWLINE);
  const program = readers.program(parseSection(body.subarray(0, split), file));
  let debug: DebugInfo | undefined;
  return {
    ...program,
    get debug(): DebugInfo {
      return (debug ??= currentDebug(readers.debug(parseSection(body.subarray(split + 1), file)), file));
    },
  };
}

export function damagedImage(file: string, cause: string): InputError {
  return new InputError(`${file} is damaged: ${cause}`);
}

function headerOf(bytes: Uint8Array): RegExpExecArray | null {
  return HEADER.exec(String.fromCharCode(...bytes.subarray(0, 80)));
}

function currentDebug({ version, ...debug }: { version: number }, file: string): DebugInfo {
  if (version === DEBUG_VERSION) return debug as unknown as DebugInfo;
  throw new InputError(`${file} runs on the array, but another arac wrote its graphs and layouts; compile it again`);
}

function parseSection(bytes: Uint8Array, file: string): unknown {
  try {
    return fromJson(new TextDecoder().decode(bytes));
  } catch {
    throw damagedImage(file, 'a section is not JSON');
  }
}
