/** Reads an image from anywhere, and checks every field. Importing this loads Zod. */
import type { ZodType } from 'zod';
import { depthsOf, parseArchitecture } from '../../fabric/architecture.js';
import { withOwnName } from '../../fabric/presets.js';
import { loadZod } from '../../fabric/zod.js';
import { damagedImage, readSections } from './image-file.js';
import { debugSection, programSection } from './image-schema.js';
import type { Image } from './program.js';

/** `file` names the image in errors. */
export function decodeImage(bytes: Uint8Array, file = 'the image'): Image {
  return readSections(bytes, file, {
    program(json) {
      const program = checked(programSection, json, file);
      const architecture = parseArchitecture(program.architecture, `the architecture in ${file}`);
      const { memory } = depthsOf(architecture);
      const large = program.memories.findIndex(
        (contents) => contents.kind === 'table' && contents.bytes.length > memory,
      );
      if (large >= 0) throw damagedImage(file, `memories[${large}].bytes: a memory cell holds ${memory} bytes`);
      return { ...program, architecture: withOwnName(architecture) };
    },
    debug: (json) => checked(debugSection, json, file),
  });
}

function checked<T>(schema: ZodType<T>, json: unknown, file: string): T {
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw damagedImage(file, `${loadZod().core.toDotPath(path)}: ${message}`);
}
