/** Architectures by name or file, and what a source may know about them. */
import { parseArchitecture, type Architecture } from '../fabric/architecture.js';
import { deviceOf } from '../fabric/device.js';
import { isPresetName, PRESETS, withOwnName } from '../fabric/presets.js';
import { decodeText } from '../frontend/text.js';
import { InputError, unknownName } from './errors.js';
import { MEGABYTE, platform } from './platform/index.js';

/** Takes a preset's name, a file's path or a file's contents. */
export function loadArchitecture(arch: string | Architecture = 'aram'): Architecture {
  if (typeof arch !== 'string') return withOwnName(parseArchitecture(arch));
  if (isPresetName(arch)) return structuredClone(PRESETS[arch]);
  if (!/[./\\]/.test(arch) && !platform.files.has(arch)) {
    throw unknownName('there is no architecture', arch, Object.keys(PRESETS));
  }
  const text = decodeText(platform.files.read(arch, MEGABYTE), arch);
  return withOwnName(parseArchitecture(parseJson(text, arch), arch));
}

/** The constants that every source can use, for instance to choose its number of lanes. */
export function arrayConstants(architecture: Architecture): Record<string, number> {
  const { basic, multiplier, register, memory } = deviceOf(architecture).cellsOfKind;
  return {
    ARRAY_BASIC_CELLS: basic.length,
    ARRAY_MULTIPLIER_CELLS: multiplier.length,
    ARRAY_REGISTER_CELLS: register.length,
    ARRAY_MEMORY_CELLS: memory.length,
    ARRAY_PORTS: Math.min(architecture.ports.read, architecture.ports.write),
  };
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [cause, position] = (error as Error).message.replace(/\s+/g, ' ').split(/(?: in JSON)? at position /);
    const line = text.slice(0, position ? parseInt(position) : strayTokenAt(text)).split('\n').length;
    throw new InputError(`${file}:${line}: not valid JSON: ${cause.replace(/, .* is not valid JSON$/, '')}`);
  }
}

/** `JSON.parse` gives no position for a stray token. It ends the shortest beginning of the text that has one. */
function strayTokenAt(text: string): number {
  let [sound, stray] = [0, text.length];
  while (stray - sound > 1) {
    const middle = (sound + stray) >> 1;
    if (hasStrayToken(text.slice(0, middle))) stray = middle;
    else sound = middle;
  }
  return sound;
}

function hasStrayToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.endsWith('is not valid JSON');
  }
}
