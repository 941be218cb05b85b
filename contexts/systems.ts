/** Systems by name or file. */
import { extendPreset, parseJsonc } from '../fabric/settings-file.js';
import { isSame } from '../fabric/same.js';
import { isSystemName, parseSystem, SYSTEMS, withOwnSystemName, type System } from '../fabric/system/index.js';
import { decodeText } from '../frontend/text.js';
import { unknownName } from './errors.js';
import { MEGABYTE, platform } from './platform/index.js';

type Changes<T> = { readonly [Key in keyof T]?: T[Key] extends readonly unknown[] ? T[Key] : Changes<T[Key]> };

/** A system file's contents. What it leaves out is as in the preset that it `extends`, or else as in `ideal`. */
export type SystemFile = Changes<System> & { readonly extends?: string };

/** Takes a preset's name, a file's path or a file's contents. */
export function loadSystem(system: string | SystemFile = 'ideal'): System {
  if (typeof system !== 'string') return systemFrom(system, 'system');
  if (isSystemName(system)) return structuredClone(SYSTEMS[system]);
  if (!/[./\\]/.test(system) && !platform.files.has(system)) {
    throw unknownName('there is no system', system, Object.keys(SYSTEMS));
  }
  const text = decodeText(platform.files.read(system, MEGABYTE), system);
  return systemFrom(parseJsonc(text, system), system);
}

function systemFrom(json: unknown, source: string): System {
  // Checking loads the validator, which a thread that is handed a preset can do without.
  const preset = Object.values(SYSTEMS).find((known) => isSame(json, known));
  if (preset) return structuredClone(preset);
  const isRecord = typeof json === 'object' && json !== null && !Array.isArray(json);
  const whole = isRecord ? extendPreset({ extends: 'ideal', ...json }, SYSTEMS, source) : json;
  return withOwnSystemName(parseSystem(whole, source));
}
