/** The built-in architectures. Published figures are measured on these, so they do not change. */
import { ARCHITECTURE_VERSION, type Architecture } from './architecture.js';
import { isSame } from './same.js';
import { FabricError } from './errors.js';

const ARAM: Architecture = {
  version: ARCHITECTURE_VERSION,
  name: 'aram',
  tile: ['BMM', 'BMM', 'BBR', 'RBX', 'RBB'],
  repeats: { x: 4, y: 4, mirror: true },
  tracks: { word: 2, flag: 1 },
  switches: 'same-track',
  ports: { read: 1, write: 1 },
  buses: { memoryWords: 1, hostWords: 1 },
  delays: { register: 0.3, basic: 1.2, link: 0.4, multiplier: 3, registerRead: 1.5, memoryRead: 2.5, switch: 0.3 },
  clockMHz: 80,
  costs: { contextSwitch: 32, launch: 15, externalMemoryLaunch: 75, hostBytesPerCycle: 4 },
};

function scaled(name: string, x: number, y: number): Architecture {
  const repeats = { x, y, mirror: true };
  return { ...ARAM, name, repeats, ports: { read: 2, write: 2 }, buses: { memoryWords: 2, hostWords: 2 } };
}

export const PRESETS = {
  aram: ARAM,
  'aram-x2': scaled('aram-x2', 8, 4),
  'aram-x6': scaled('aram-x6', 12, 8),
  'aram-wide': { ...ARAM, name: 'aram-wide', tracks: { word: 4, flag: 2 }, switches: 'any-track' },
  'aram-xor': { ...ARAM, name: 'aram-xor', operations: { xor: { behaviour: 'a ^ b', delay: 1.2 } } },
} as const satisfies Record<string, Architecture>;

export type PresetName = keyof typeof PRESETS;

export function isPresetName(name: string): name is PresetName {
  return Object.hasOwn(PRESETS, name);
}

export function preset(name: string): Architecture {
  if (isPresetName(name)) return PRESETS[name];
  throw new FabricError(`there is no architecture \`${name}\`; the presets are ${Object.keys(PRESETS).join(', ')}`);
}

/** An array that bears a preset's name but differs from it gets another, so that no report passes it off as that. */
export function withOwnName(
  architecture: Architecture,
  presets: Readonly<Record<string, Architecture>> = PRESETS,
): Architecture {
  const { name } = architecture;
  const isEdited = Object.hasOwn(presets, name) && !isSame(architecture, presets[name]);
  return isEdited ? { ...architecture, name: `${name}+edited` } : architecture;
}
