/** Architectures by name or file, and what a source may know about them. */
import { depthsOf, parseArchitecture, type Architecture } from '../fabric/architecture.js';
import { deviceOf } from '../fabric/device.js';
import { PRESETS, withOwnName } from '../fabric/presets.js';
import { extendPreset, parseJsonc } from '../fabric/settings-file.js';
import { MEASURED_PRESETS } from '../fabric/silicon/measured.js';
import { decodeText } from '../frontend/text.js';
import { firstPart } from './compiler/stages/parts.js';
import { unknownName } from './errors.js';
import { MEGABYTE, platform } from './platform/index.js';

const NAMED: Readonly<Record<string, Architecture>> = { ...PRESETS, ...MEASURED_PRESETS };

/** Takes a preset's name, a file's path or a file's contents. */
export function loadArchitecture(arch: string | Architecture = 'aram'): Architecture {
  if (typeof arch !== 'string') return architectureFrom(arch, 'architecture');
  if (Object.hasOwn(NAMED, arch)) return structuredClone(NAMED[arch]);
  if (!/[./\\]/.test(arch) && !platform.files.has(arch)) {
    throw unknownName('there is no architecture', arch, Object.keys(NAMED));
  }
  const text = decodeText(platform.files.read(arch, MEGABYTE), arch);
  return architectureFrom(parseJsonc(text, arch), arch);
}

function architectureFrom(json: unknown, source: string): Architecture {
  return withOwnName(parseArchitecture(extendPreset(json, NAMED, source), source), NAMED);
}

/** The constants that every source can use, for instance to choose its number of lanes. */
export function arrayConstants(architecture: Architecture): Record<string, number> {
  const { basic, multiplier, register, memory } = deviceOf(architecture).cellsOfKind;
  const depths = depthsOf(architecture);
  return {
    ARRAY_BASIC_CELLS: basic.length,
    ARRAY_MULTIPLIER_CELLS: multiplier.length,
    ARRAY_REGISTER_CELLS: register.length,
    ARRAY_MEMORY_CELLS: memory.length,
    ARRAY_PORTS: Math.min(architecture.ports.read, architecture.ports.write),
    ...(architecture.depths && { ARRAY_REGISTER_DEPTH: depths.register, ARRAY_MEMORY_DEPTH: depths.memory }),
    ARRAY_PARTS: [4, 2].find((copies) => firstPart(architecture, copies)) ?? 1,
  };
}
