/** The searches by name, and the settings that they take. */
import { InputError } from '../../contexts/index.js';
import { GRID_SEARCHES } from './grid-searches.js';
import { checkPatternTable, PATTERNS } from './pattern-table.js';
import type { SearchSettings } from './search.js';
import { WALKING_SEARCHES } from './walking-searches.js';

export const SEARCHES = { ...GRID_SEARCHES, ...WALKING_SEARCHES };
export type SearchName = keyof typeof SEARCHES;
export const SEARCH_NAMES = Object.keys(SEARCHES) as SearchName[];

export const SETTING_LIMITS = {
  block: [4, 64],
  range: [1, 64],
  threshold: [0, 2 ** 20 - 1],
  lambda: [0, 255],
} as const;

const DEFAULTS: SearchSettings = {
  block: 16,
  range: 16,
  skipRows: false,
  pattern: PATTERNS.diamond,
  threshold: 0,
  lambda: 0,
};

type SettingName = keyof SearchSettings;

function givenNames(given: Partial<Record<SettingName, unknown>>): SettingName[] {
  return (Object.keys(DEFAULTS) as SettingName[]).filter((name) => given[name] !== undefined && given[name] !== false);
}

/** A setting that was given although the search has no use for it, and the searches that have. */
export function findUnheeded(
  search: SearchName,
  given: Partial<Record<SettingName, unknown>>,
): { setting: SettingName; heededBy: string } | undefined {
  const setting = givenNames(given).find((name) => name !== 'block' && !SEARCHES[search].settings.includes(name));
  if (setting === undefined) return undefined;
  return { setting, heededBy: SEARCH_NAMES.filter((name) => SEARCHES[name].settings.includes(setting)).join(', ') };
}

/** Checks what was given, and fills in the rest. */
export function settingsOf(search: SearchName, given: Partial<SearchSettings>): SearchSettings {
  if (!SEARCH_NAMES.includes(search)) {
    throw new InputError(`there is no search \`${search}\`; choose from ${SEARCH_NAMES.join(', ')}`);
  }
  const unheeded = findUnheeded(search, given);
  if (unheeded) throw new InputError(`${unheeded.setting} is for ${unheeded.heededBy}, and not for ${search}`);
  const range = SEARCHES[search].defaultRange ?? DEFAULTS.range;
  const settings = { ...DEFAULTS, range, ...Object.fromEntries(givenNames(given).map((name) => [name, given[name]])) };
  for (const [name, [lowest, highest]] of Object.entries(SETTING_LIMITS)) {
    const value = settings[name as keyof typeof SETTING_LIMITS];
    if (Number.isInteger(value) && value >= lowest && value <= highest) continue;
    throw new InputError(`${name} must be a whole number from ${lowest} to ${highest}, not ${value}`);
  }
  checkPatternTable(settings.pattern);
  return settings;
}
