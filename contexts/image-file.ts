/**
 * The `.arx` file: three lines of UTF-8.
 *
 *     ARX 1 <SHA-256 of the other two>
 *     <the program, as JSON>
 *     <debugging information, as JSON>
 */
import { z } from 'zod';
import { parseArchitecture } from '../fabric/architecture.js';
import { sha256 } from './digest.js';
import { InputError } from './errors.js';
import { debugSection, programSection } from './image-schema.js';
import { fromJson, toJson } from './json.js';
import { headOf, type DebugInfo, type Image, type ImageContext } from './program.js';

export const IMAGE_VERSION = 1;
/** Changes with the shape of graphs, netlists or layouts. An image with another still runs on the array. */
const DEBUG_VERSION = 1;

const HEADER = /^ARX (\d{1,9}) (?:([0-9a-f]{64})\n)?/;
const NEWLINE = 0x0a;

export function looksLikeImage(bytes: Uint8Array): boolean {
  return headerOf(bytes) !== null;
}

export function encodeImage(image: Image): Uint8Array {
  const { memories, contexts, splits, twins, debug } = image;
  const stored = (context: ImageContext): object => ({
    ...context,
    bits: Buffer.from(context.bits).toString('base64'),
  });
  const program = { ...headOf(image), memories, contexts: contexts.map(stored), splits, twins: twins.map(stored) };
  const body = `${toJson(program)}\n${toJson({ version: DEBUG_VERSION, ...debug })}\n`;
  return Buffer.from(`ARX ${IMAGE_VERSION} ${sha256(body)}\n${body}`);
}

/** `file` names the image in errors. */
export function decodeImage(bytes: Uint8Array, file = 'the image'): Image {
  const header = headerOf(bytes);
  if (!header) throw new InputError(`${file} is not an arac image: it does not begin with ARX and a version`);
  if (Number(header[1]) !== IMAGE_VERSION) {
    const advice = 'use a newer arac, or compile it again from its source';
    throw new InputError(`${file} has format version ${header[1]}, and this arac reads ${IMAGE_VERSION}; ${advice}`);
  }
  const body = Buffer.from(bytes.subarray(header[0].length));
  if (sha256(body) !== header[2]) throw damagedImage(file, 'its checksum does not match; was it cut short or edited?');
  const split = body.indexOf(NEWLINE);
  const program = parseSection(programSection, body.toString('utf8', 0, split), file);
  let debug: DebugInfo | undefined;
  return {
    ...program,
    architecture: parseArchitecture(program.architecture, `the architecture in ${file}`),
    get debug(): DebugInfo {
      return (debug ??= parseDebug(body.toString('utf8', split + 1), file));
    },
  };
}

export function damagedImage(file: string, cause: string): InputError {
  return new InputError(`${file} is damaged: ${cause}`);
}

function headerOf(bytes: Uint8Array): RegExpExecArray | null {
  return HEADER.exec(String.fromCharCode(...bytes.subarray(0, 80)));
}

function parseDebug(text: string, file: string): DebugInfo {
  const { version, ...debug } = parseSection(debugSection, text, file);
  if (version === DEBUG_VERSION) return debug as unknown as DebugInfo;
  throw new InputError(`${file} runs on the array, but another arac wrote its graphs and layouts; compile it again`);
}

function parseSection<T>(schema: z.ZodType<T>, text: string, file: string): T {
  let json: unknown;
  try {
    json = fromJson(text);
  } catch {
    throw damagedImage(file, 'a section is not JSON');
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw damagedImage(file, `${z.core.toDotPath(path)}: ${message}`);
}
