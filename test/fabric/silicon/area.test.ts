import { expect, test } from 'vitest';
import { loadArchitecture, loadSystem } from '../../../contexts/index.js';
import { PRESETS, type Architecture } from '../../../fabric/index.js';
import { partAt } from '../../../fabric/silicon/curves.js';
import {
  cacheMm2,
  MEASURED_PRESETS,
  OSU018,
  parseSiliconTable,
  siliconOf,
  unitEnergies,
  withMeasuredDelays,
  type SiliconTable,
} from '../../../fabric/silicon/index.js';
import { PART_EVENTS } from '../../../fabric/silicon/table.js';

const { aram } = PRESETS;

/** Each part takes 1 µm² for each line, track, byte, gate or bit. */
const UNIT = parseSiliconTable({
  ...OSU018,
  wires: { pitchUm: 0, fFPerUm: 0 },
  parts: Object.fromEntries(
    Object.entries(PART_EVENTS).map(([part, events]) => [
      part,
      [{ size: 1, um2: 1, nW: 1, flipFlops: 0, pJ: Object.fromEntries(events.map((event) => [event, 1])) }],
    ]),
  ),
});

test('counts the parts of aram', () => {
  const um2 = Object.entries(siliconOf(PRESETS['aram-xor'], UNIT).breakdown).map(([group, mm2]) => [
    group,
    Math.round(mm2 * 1e6),
  ]);
  expect(Object.fromEntries(um2)).toEqual({
    basic: 112,
    multiplier: 16,
    register: 48 * 16,
    memory: 16 * 256,
    operations: 112 * (27 + 30),
    // Word pins by their lines, flag inputs by theirs, and links. A memory cell reaches 24 word lines and 16 flag lines.
    pins: 112 * (3 * 8 + 3 * 4 + 4) + 16 * (4 * 8 + 4) + 48 * (4 * 8 + 2 * 4) + 16 * (4 * 24 + 2 * 16),
    switches: 240 * 2 + 4 * (112 * 8 + 16 * 5 + 48 * 13 + 64 * 5),
    // Streams; memory ports and their bus; done, results and the sequencer.
    ports: 8 * 80 + 8 * 256 + 80 + 32 * 40 + (14 * 48 + 2 * 24 + 2) + (64 + 112 + 1),
    configuration: 28_750,
    metal: 0,
  });
});

const SERIES: Record<string, Partial<Architecture>[]> = {
  'word tracks': [1, 2, 3, 4, 5, 6, 7, 8].map((word) => ({ tracks: { word, flag: 1 } })),
  'any-track switches': [2, 3, 5, 8].map((word) => ({ tracks: { word, flag: 1 }, switches: 'any-track' })),
  'flag tracks': [1, 2, 3, 4].map((flag) => ({ tracks: { word: 2, flag } })),
  'the switch pattern': [{}, { switches: 'any-track' }],
  ports: [0, 1, 2, 3, 8].map((ports) => ({ ports: { read: Math.ceil(ports / 2), write: ports >> 1 } })),
  'the memory bus': [1, 2, 16].map((memoryWords) => ({ buses: { memoryWords, hostWords: 1 } })),
  'the host bus': [1, 2, 16].map((hostWords) => ({ buses: { memoryWords: 1, hostWords } })),
  'register depth': [4, 8, 16, 32, 256].map((register) => ({ depths: { register } })),
  'memory depth': [16, 128, 256, 512, 4096].map((memory) => ({ depths: { memory } })),
  tiles: ['B', 'BB', 'BX', 'BR'].map((row) => ({ tile: [row] })),
  operations: ['a', 'a ^ b', 'abs(a - b)', 'a * b'].map((behaviour) => ({
    operations: { f: { behaviour, delay: 1 } },
  })),
};

test.each(Object.entries(SERIES))('area and leakage rise with %s', (_, series) => {
  const estimates = series.map((changes) => siliconOf({ ...aram, repeats: { x: 2, y: 1, mirror: true }, ...changes }));
  for (const [index, { mm2, leakageMW }] of estimates.slice(1).entries()) {
    expect(mm2).toBeGreaterThan(estimates[index].mm2);
    expect(leakageMW).toBeGreaterThan(estimates[index].leakageMW);
  }
});

test('coarse metal sets the size of a site', () => {
  const { siteUm, mm2, breakdown } = siliconOf(aram, { ...OSU018, wires: { pitchUm: 10, fFPerUm: 0.1 } });
  expect(siteUm).toBe(10 * (2 * 16 + 2 + 18));
  expect(mm2 - breakdown.ports).toBeCloseTo(240 * 0.52 ** 2, 5);
  expect(siliconOf(aram).breakdown.metal).toBe(0);
});

test('a size between or past the samples follows their power law', () => {
  const sample = (size: number, um2: number, through: number) => ({ size, um2, nW: 0, flipFlops: 0, pJ: { through } });
  const table: SiliconTable = {
    ...UNIT,
    parts: { ...UNIT.parts, driver: [sample(1, 10, 1), sample(4, 160, 16), sample(16, 320, 256)] },
  };
  const at = (size: number) => [partAt(table, 'driver', size).um2, partAt(table, 'driver', size).pJ.through];
  expect([1, 2, 4, 16, 32].map(at)).toEqual([
    [10, 1],
    [40, 4],
    [160, 16],
    [320, 256],
    [640, 512],
  ]);
});

test('a cache is priced by its bits, and the ideal system has none', () => {
  const cache = { kind: 'window', window: { count: 1, width: 32, height: 32 } };
  expect(cacheMm2(loadSystem({ extends: 'embedded', cache } as never), UNIT)).toBe((1024 + 3) / 1e6);
  expect(cacheMm2(loadSystem('ideal'))).toBe(0);
});

test('an added operation costs energy whichever operation is chosen', () => {
  expect(unitEnergies(PRESETS['aram-xor'], UNIT).operationToggle).toMatchObject({ add: 58, xor: 58 });
  expect(unitEnergies(aram, UNIT).operationToggle.add).toBe(1);
});

test('twice the delays halve the nominal clock, and double those of added operations', () => {
  const delays = Object.fromEntries(
    Object.entries(aram.delays).map(([name, ns]) => [name, 2 * ns]),
  ) as typeof aram.delays;
  const given = { ...aram, operations: { f: { behaviour: 'a', delay: 1.5 } } };
  const measured = withMeasuredDelays(given, { ...OSU018, process: 'slow_cells', delays });
  expect(measured).toEqual({
    ...aram,
    name: 'aram-slow',
    delays,
    clockMHz: 40,
    operations: { f: { behaviour: 'a', delay: 3 } },
  });
  for (const preset of Object.values(MEASURED_PRESETS)) expect(loadArchitecture(preset)).toEqual(preset);
});

test.each([
  [{ ...OSU018, version: 2 }, 'mine.json: version: this release reads version 1 only'],
  [{ ...OSU018, parts: { ...OSU018.parts, reader: undefined } }, 'mine.json: parts.reader: missing'],
  [
    { ...OSU018, parts: { ...OSU018.parts, reader: OSU018.parts.reader.toReversed() } },
    'parts.reader: the sizes must rise',
  ],
  [{ ...OSU018, process: '<b>' }, 'mine.json: process: expected 1 to 60 ASCII letters'],
  [aram, 'mine.json: this is no silicon table'],
])('refuses a faulty table (%#)', (json, message) => {
  expect(() => parseSiliconTable(json, 'mine.json')).toThrow(message);
});
