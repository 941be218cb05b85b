import { describe, expect, it } from 'vitest';
import {
  deviceOf,
  EAST,
  NONE,
  NORTH,
  parseArchitecture,
  preset,
  PRESETS,
  range,
  SOUTH,
  WEST,
} from '../../fabric/index.js';

describe('the presets', () => {
  it.each([
    ['aram', 12, 20, 1],
    ['aram-wide', 12, 20, 1],
    ['aram-x2', 24, 20, 2],
    ['aram-x6', 36, 40, 6],
  ])('%s is %i × %i, with %i times the cells of the paper', (name, width, height, times) => {
    const device = deviceOf(parseArchitecture(JSON.parse(JSON.stringify(preset(name)))));
    expect([device.width, device.height]).toEqual([width, height]);
    expect(Object.values(device.cellsOfKind).map((cells) => cells.length / times)).toEqual([112, 16, 48, 16]);
  });

  it('mirror the tile', () => {
    const top = ['BMMMMB', 'BMMMMB', 'BBRRBB', 'RBXXBR', 'RBBBBR'];
    const half = [...top, ...top.toReversed()].map((row) => row + row);
    expect(deviceOf(PRESETS.aram).rows).toEqual([...half, ...half]);
  });

  it('are listed when a name is unknown', () => {
    expect(() => preset('toString')).toThrow('the presets are aram, aram-x2, aram-x6, aram-wide');
  });
});

describe('a device', () => {
  const device = deviceOf(PRESETS.aram);
  const site = device.site(3, 4);

  it('shares each word line between two neighbours', () => {
    expect(device.wordLine(site, EAST, 1)).toBe(device.wordLine(device.site(4, 4), WEST, 1));
    expect(device.wordLine(site, SOUTH, 0)).toBe(device.wordLine(device.site(3, 5), NORTH, 0));
    expect(new Set(device.cells.flatMap(({ wordLines }) => [...wordLines])).size).toBe(device.wordLineCount);
    for (const line of range(device.wordLineCount)) {
      const place = device.wordLinePlace(line);
      expect(device.wordLine(place.site, place.side, place.track)).toBe(line);
    }
  });

  it('has twelve switches a site, which keep to their track', () => {
    expect(device.switchesPerSite).toBe(12);
    const north = device.wordLine(site, NORTH, 0);
    expect(device.switchSite(device.switchBetween(north, device.wordLine(site, EAST, 0)))).toBe(site);
    expect(device.switchBetween(north, device.wordLine(site, EAST, 1))).toBe(NONE);
    expect(deviceOf(PRESETS['aram-wide']).switchesPerSite).toBe(6 * 4 * 4);
  });

  it('gives a memory cell the lines of four sites, and ports the edges', () => {
    expect(device.cellsOfKind.memory[0].wordLines).toHaveLength(24);
    expect([device.hostEdge.words.length, device.memoryEdge.words.length]).toEqual([80, 48]);
    expect([...device.edgeFlags].map((line) => device.flagLineTarget(line))).toEqual(Array(64).fill(NONE));
  });
});

describe('an architecture file', () => {
  it.each([
    [{ version: 2 }, 'my.json: version: this release reads version 1 only'],
    [{ tracks: { word: 0, flag: 1 } }, 'my.json: tracks.word: '],
    [{ tracks: { word: 2 } }, 'my.json: tracks.flag: missing'],
    [{ trakcs: 2 }, 'trakcs'],
    [{ tile: ['BB', 'BQ'] }, 'tile[1]: expected only the letters'],
    [{ tile: ['BB', 'B'] }, 'tile[1]: has 1 sites, but the first row has 2'],
    [{ tile: ['BMB', 'BMB'] }, 'the M at (1, 0)'],
    [{ repeats: { x: 100, y: 1, mirror: true } }, 'repeats: the array would be 300 × 5 sites'],
    [{ name: '<b>' }, 'name: expected'],
  ])('is refused with %j', (change, message) => {
    expect(() => parseArchitecture({ ...PRESETS.aram, ...change }, 'my.json')).toThrow(message);
  });

  it('may leave out whole kinds of cell', () => {
    expect(deviceOf(parseArchitecture({ ...PRESETS.aram, tile: ['BR'] })).cellsOfKind.multiplier).toEqual([]);
  });
});
