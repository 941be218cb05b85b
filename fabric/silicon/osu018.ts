/** What `arac silicon` measures for the OSU 0.18 µm standard cells. test/cli/silicon.slow.ts checks it, and can rewrite it. */
import type { SiliconTable } from './table.js';

export const OSU018: SiliconTable = {
  version: 1,
  process: 'osu018_stdcells',
  volts: 1.8,
  wires: { pitchUm: 1, fFPerUm: 0.112 },
  clockPJ: 0.2077,
  parts: {
    basic: [
      {
        size: 1,
        um2: 17799,
        nW: 35.33,
        flipFlops: 27,
        pJ: { add: 1.771, sub: 1.745, addsub: 1.797, and: 1.479, or: 1.479, mux: 1.681 },
      },
    ],
    operation: [{ size: 376, um2: 7131, nW: 15.58, flipFlops: 0, pJ: { operand: 0.852 } }],
    multiplier: [{ size: 1, um2: 29168, nW: 63.32, flipFlops: 32, pJ: { operand: 3.203 } }],
    register: [
      { size: 4, um2: 10291, nW: 18.8, flipFlops: 34, pJ: { read: 2.387, write: 4.4 } },
      { size: 16, um2: 35608, nW: 64.72, flipFlops: 132, pJ: { read: 7.426, write: 6.359 } },
      { size: 64, um2: 132728, nW: 234.2, flipFlops: 518, pJ: { read: 35.29, write: 15.3 } },
    ],
    memory: [
      { size: 16, um2: 29816, nW: 52.18, flipFlops: 128, pJ: { read: 7.091, write: 11.39 } },
      { size: 64, um2: 101346, nW: 181.4, flipFlops: 512, pJ: { read: 15.99, write: 27.91 } },
      { size: 256, um2: 413854, nW: 738.9, flipFlops: 2048, pJ: { read: 96.72, write: 136.4 } },
    ],
    reader: [
      { size: 4, um2: 1554, nW: 3.017, flipFlops: 0, pJ: { through: 0.1599, past: 0.0536 } },
      { size: 8, um2: 3048, nW: 5.845, flipFlops: 0, pJ: { through: 0.3127, past: 0.04274 } },
      { size: 16, um2: 6641, nW: 12.16, flipFlops: 0, pJ: { through: 0.4041, past: 0.06484 } },
      { size: 64, um2: 23368, nW: 43.68, flipFlops: 0, pJ: { through: 0.4705, past: 0.07657 } },
    ],
    driver: [
      { size: 4, um2: 1620, nW: 3.625, flipFlops: 0, pJ: { through: 0.1098 } },
      { size: 8, um2: 5084, nW: 7.74, flipFlops: 0, pJ: { through: 0.2438 } },
      { size: 16, um2: 7297, nW: 13.55, flipFlops: 0, pJ: { through: 0.1704 } },
      { size: 64, um2: 30165, nW: 49.88, flipFlops: 0, pJ: { through: 0.3165 } },
    ],
    flagReader: [
      { size: 4, um2: 277, nW: 0.5883, flipFlops: 0, pJ: { through: 0.3349, past: 0.03789 } },
      { size: 16, um2: 975, nW: 1.887, flipFlops: 0, pJ: { through: 0.4212, past: 0.07918 } },
      { size: 64, um2: 3590, nW: 7.18, flipFlops: 0, pJ: { through: 0.6651, past: 0.0812 } },
    ],
    flagSwitch: [
      { size: 4, um2: 144, nW: 0.261, flipFlops: 0, pJ: { through: 0.169, past: 0.05532 } },
      { size: 8, um2: 374, nW: 0.7278, flipFlops: 0, pJ: { through: 0.3154, past: 0.05649 } },
      { size: 32, um2: 1662, nW: 3.184, flipFlops: 0, pJ: { through: 0.4243, past: 0.07778 } },
    ],
    sameTrackBox: [
      { size: 1, um2: 6994, nW: 13.01, flipFlops: 0, pJ: { drive: 0.336, past: 0.2511, through: 0.4142 } },
      { size: 2, um2: 13988, nW: 26.02, flipFlops: 0, pJ: { drive: 0.336, past: 0.2511, through: 0.4142 } },
      { size: 8, um2: 55952, nW: 104.1, flipFlops: 0, pJ: { drive: 0.336, past: 0.2511, through: 0.4142 } },
    ],
    anyTrackBox: [
      { size: 1, um2: 6698, nW: 13.4, flipFlops: 0, pJ: { drive: 0.3829, past: 0.2571, through: 0.3866 } },
      { size: 2, um2: 29711, nW: 53.02, flipFlops: 0, pJ: { drive: 0.6679, past: 0.4341, through: 0.6335 } },
      { size: 3, um2: 66250, nW: 121.6, flipFlops: 0, pJ: { drive: 0.7932, past: 0.5403, through: 0.7981 } },
      { size: 4, um2: 139292, nW: 243.6, flipFlops: 0, pJ: { drive: 0.9728, past: 0.6911, through: 0.9601 } },
    ],
    configuration: [{ size: 32, um2: 10904, nW: 19.17, flipFlops: 64, pJ: { load: 9.653 } }],
    byteRegister: [{ size: 1, um2: 2304, nW: 4.067, flipFlops: 8, pJ: {} }],
    memoryBus: [
      { size: 2, um2: 37684, nW: 67.94, flipFlops: 124, pJ: {} },
      { size: 8, um2: 91917, nW: 167.7, flipFlops: 248, pJ: {} },
    ],
    sequencer: [{ size: 1, um2: 42367, nW: 96.05, flipFlops: 11, pJ: {} }],
  },
  loadFF: 37.33,
  delays: {
    register: 0.755,
    basic: 4.07,
    link: 3.17,
    multiplier: 4.93,
    registerRead: 2.32,
    memoryRead: 3.18,
    switch: 0.494,
  },
};
