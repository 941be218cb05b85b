/** The top-level constants by which a program's file steers the compiler. */
import { fail } from '../diagnostics.js';
import type { Program, Span } from '../graph.js';
import type { Module } from './modules.js';
import { asReal } from './numbers.js';
import { asConstant, asCount, type Value } from './values.js';

type Settings = Pick<Program, 'clockMHz' | 'sideBySide' | 'copies' | 'stepCycles' | 'maxArea'>;

const MOST_STEP_CYCLES = 256;

const SETTINGS: Readonly<Record<string, (value: Value, span: Span) => Settings>> = {
  CLOCK_MHZ(value, span) {
    const clockMHz = asReal(value, span);
    return clockMHz > 0 ? { clockMHz } : fail(span, 'a clock must be above 0 MHz');
  },
  SIDE_BY_SIDE: (value, span) => ({ sideBySide: asConstant(value, span) !== 0n }),
  PROGRAM_COPIES(value, span) {
    const copies = Number(asConstant(value, span));
    return [1, 2, 4].includes(copies) ? { copies } : fail(span, `a program has 1, 2 or 4 copies, not ${copies}`);
  },
  STEP_CYCLES: (value, span) => ({ stepCycles: asCount(value, span, 'the cycles of a step', 1, MOST_STEP_CYCLES) }),
  MAX_AREA: (value, span) => ({ maxArea: asCount(value, span, 'an area', 1, Number.MAX_SAFE_INTEGER) }),
};

export function settingsOf({ exports }: Module): Settings {
  const found = Object.entries(SETTINGS).map(([name, read]) => {
    const [setting] = exports.get(name) ?? [];
    const span = setting?.declaration.name.span;
    return setting && read(setting.value(span), span);
  });
  const settings = Object.assign({}, ...found) as Settings;
  if (settings.sideBySide && (settings.copies ?? 1) > 1) {
    const [{ declaration }] = exports.get('PROGRAM_COPIES')!;
    const { span } = declaration.name;
    fail(span, 'the contexts of each copy take turns, so they cannot also lie side by side', 'clear SIDE_BY_SIDE');
  }
  return settings;
}
