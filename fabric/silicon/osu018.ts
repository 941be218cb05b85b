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
        um2: 16766,
        nW: 32.2419,
        flipFlops: 27,
        pJ: { add: 1.655, sub: 1.636, addsub: 1.685, and: 1.432, or: 1.425, mux: 1.595 },
      },
    ],
    multiplier: [{ size: 1, um2: 28825, nW: 63.3045, flipFlops: 32, pJ: { operand: 3.226 } }],
    register: [{ size: 16, um2: 34716, nW: 63.5785, flipFlops: 132, pJ: { read: 7.128, write: 6.984 } }],
    memory: [{ size: 256, um2: 428632, nW: 758.457, flipFlops: 2048, pJ: { read: 100.8, write: 140.2 } }],
    reader: [
      { size: 4, um2: 1927, nW: 4.09624, flipFlops: 0, pJ: { through: 0.2331, past: 0.04665 } },
      { size: 8, um2: 3048, nW: 5.84463, flipFlops: 0, pJ: { through: 0.313, past: 0.04269 } },
      { size: 16, um2: 6129, nW: 11.8194, flipFlops: 0, pJ: { through: 0.3867, past: 0.06732 } },
      { size: 32, um2: 11565, nW: 21.2214, flipFlops: 0, pJ: { through: 0.4406, past: 0.07919 } },
      { size: 96, um2: 35492, nW: 64.1486, flipFlops: 0, pJ: { through: 0.5477, past: 0.0778 } },
    ],
    driver: [
      { size: 4, um2: 1368, nW: 2.38799, flipFlops: 0, pJ: { through: 0.1506 } },
      { size: 8, um2: 4158, nW: 7.61956, flipFlops: 0, pJ: { through: 0.2312 } },
      { size: 16, um2: 6771, nW: 11.5998, flipFlops: 0, pJ: { through: 0.1436 } },
      { size: 32, um2: 17436, nW: 34.2773, flipFlops: 0, pJ: { through: 0.1399 } },
      { size: 96, um2: 35842, nW: 60.9081, flipFlops: 0, pJ: { through: 0.2569 } },
    ],
    flagReader: [
      { size: 4, um2: 288, nW: 0.580515, flipFlops: 0, pJ: { through: 0.3502, past: 0.05288 } },
      { size: 16, um2: 1030, nW: 1.95161, flipFlops: 0, pJ: { through: 0.4961, past: 0.07968 } },
      { size: 64, um2: 3515, nW: 6.82798, flipFlops: 0, pJ: { through: 0.6279, past: 0.08803 } },
    ],
    flagSwitch: [
      { size: 4, um2: 144, nW: 0.26101, flipFlops: 0, pJ: { through: 0.169, past: 0.05532 } },
      { size: 8, um2: 374, nW: 0.727835, flipFlops: 0, pJ: { through: 0.3154, past: 0.05649 } },
      { size: 32, um2: 1662, nW: 3.184, flipFlops: 0, pJ: { through: 0.4243, past: 0.07762 } },
    ],
    sameTrackBox: [
      { size: 1, um2: 6954, nW: 12.8944, flipFlops: 0, pJ: { drive: 0.3362, past: 0.2512, through: 0.4143 } },
      { size: 2, um2: 13924, nW: 26.0596, flipFlops: 0, pJ: { drive: 0.3512, past: 0.2685, through: 0.4316 } },
      { size: 8, um2: 55632, nW: 103.155, flipFlops: 0, pJ: { drive: 0.3362, past: 0.2512, through: 0.4143 } },
    ],
    anyTrackBox: [
      { size: 1, um2: 6689, nW: 13.2535, flipFlops: 0, pJ: { drive: 0.3545, past: 0.2377, through: 0.3627 } },
      { size: 2, um2: 29357, nW: 51.6072, flipFlops: 0, pJ: { drive: 0.6015, past: 0.3834, through: 0.6022 } },
      { size: 3, um2: 66167, nW: 121.521, flipFlops: 0, pJ: { drive: 0.7796, past: 0.5428, through: 0.7999 } },
      { size: 4, um2: 148555, nW: 273.1, flipFlops: 0, pJ: { drive: 0.9373, past: 0.7051, through: 0.9881 } },
    ],
    configuration: [{ size: 32, um2: 10904, nW: 19.1654, flipFlops: 64, pJ: { load: 9.653 } }],
    byteRegister: [{ size: 1, um2: 2304, nW: 4.06703, flipFlops: 8, pJ: {} }],
    memoryBus: [
      { size: 2, um2: 37404, nW: 68.6487, flipFlops: 124, pJ: {} },
      { size: 8, um2: 92389, nW: 168.628, flipFlops: 248, pJ: {} },
    ],
    sequencer: [{ size: 1, um2: 43444, nW: 102.775, flipFlops: 11, pJ: {} }],
  },
  timing: {
    arch: 'aram',
    loadFF: 37.33,
    delays: {
      register: 0.759,
      basic: 4.52,
      link: 3.41,
      multiplier: 4.89,
      registerRead: 2.2,
      memoryRead: 3.08,
      switch: 0.508,
    },
  },
};
