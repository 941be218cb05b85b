/** What users wrote and stored with release 0.1 still works. The files in `0.1/` never change. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builtinPath } from '../../contexts/sources/builtins.js';
import * as api from '../../index.js';
import { arac, workspace } from '../workspace.js';
import expected from './0.1/expected.json' with { type: 'json' };
import { hostProgram, mediaProgram, runImage, runSource } from './0.1/host.js';

const FOLDER = 'test/compatibility/0.1';

describe.each(Object.entries(expected.images))('the image %s', (name, recorded) => {
  test.each(api.ENGINES)('gives the same values and cycles on %s', async (engine) => {
    const timing = engine === 'dataflow' ? undefined : recorded.timing;
    expect(await runImage(`${FOLDER}/${name}`, engine)).toEqual({ ...recorded, timing });
  });

  test('can be explained, drawn and saved again', async () => {
    const files = workspace();
    expect((await arac('view', `${FOLDER}/${name}`, '-o', files.path('page.html'))).code).toBe(0);
    expect((await arac('compile', `${FOLDER}/${name}`, '--explain', '-o', files.path('again.arx'))).code).toBe(0);
    expect(await runImage(files.path('again.arx'), 'jit')).toEqual(recorded);
  });
});

test.each(Object.entries(expected.sources))('the source %s gives the same values', async (name, recorded) => {
  expect(await runSource(`${FOLDER}/sources/${name}`, 'dataflow')).toEqual(recorded);
  expect(await runSource(`${FOLDER}/sources/${name}`, 'jit')).toEqual(recorded);
});

test('architecture files describe the same arrays, and the saved preset is still the preset', () => {
  for (const name of ['aram', 'three-tracks']) {
    const file = `${FOLDER}/${name}.json`;
    expect(api.loadArchitecture(file)).toMatchObject(JSON.parse(readFileSync(file, 'utf8')));
  }
  expect(api.loadArchitecture(`${FOLDER}/aram.json`)).toEqual(api.loadArchitecture('aram'));
});

test('library programs give the same results', async () => {
  expect(Object.keys(api)).toEqual(expect.arrayContaining(expected.names.split(' ')));
  expect(await hostProgram(FOLDER)).toEqual(expected.hostProgram);
  expect(await mediaProgram()).toEqual(expected.mediaProgram);
});

test('every builtin name still means the same file', () => {
  const shipped = api.listBuiltins();
  for (const name of expected.builtins.split(' ')) {
    const folder = expected.ambiguous[name as 'iq'] ?? '(decoders/(?!h264)\\w+|filters|motion)';
    expect(builtinPath(name)).toMatch(new RegExp(`(^|/)${folder}/${name}\\.ara$`));
  }
  expect(new Set(shipped).size).toBe(shipped.length);
});
