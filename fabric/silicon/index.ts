/** Estimates of area and energy for any architecture, from a table of synthesised parts. They need no outside tool. */
export { cacheMm2, siliconOf, type Silicon } from './area.js';
export { MEASURED_PRESETS, withMeasuredDelays } from './measured.js';
export { OSU018 } from './osu018.js';
export { siliconReport, type SiliconReport } from './report.js';
export { parseSiliconTable, type SiliconTable } from './table.js';
export { unitEnergies, type UnitEnergies } from './unit-energies.js';
