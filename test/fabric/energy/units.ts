import type { UnitEnergies } from '../../../fabric/silicon/index.js';

const FREE_OPERATIONS = { add: 0, sub: 0, addsub: 0, and: 0, or: 0, mux: 0 };

/** Unit energies under which only what is given costs anything. */
export function only(prices: Partial<UnitEnergies> = {}): UnitEnergies {
  return {
    process: 'test',
    operandToggle: { multiplier: 0 },
    cellClock: { basic: 0, multiplier: 0, register: 0, memory: 0 },
    read: { register: 0, memory: 0 },
    write: { register: 0, memory: 0 },
    ...{ wireToggle: 0, lineToggle: 0, flagToggle: 0, switchToggle: 0, flagSwitchToggle: 0 },
    ...{ readerToggle: 0, driverToggle: 0, portToggle: 0, configurationBit: 0, leakageMW: 0 },
    ...prices,
    operationToggle: { ...FREE_OPERATIONS, ...prices.operationToggle },
  };
}
