/** Worker threads need the built package, so this runs after `npm run build`. */
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import type { DecodeReport } from '../../../media/video/index.js';
import { workspace } from '../../workspace.js';

const ROOT = resolve(import.meta.dirname, '../../..');

it.each(['bench/mpeg2-sd-6M.m2v', 'mpeg2/mpeg2_field_encoding.ts', 'mpeg4/bbb_cif.m4v'])(
  'gives the same pictures and cycles for %s on three threads as on one',
  (stream) => {
    const files = workspace();
    const [one, three] = [1, 3].map((jobs) => {
      const command = ['dist/cli/main.js', 'decode', `../shared/streams/${stream}`, '--json', '--jobs', `${jobs}`];
      const json = execFileSync(process.execPath, [...command, '-o', files.path(`${jobs}.y4m`)], { cwd: ROOT });
      return JSON.parse(json.toString()) as DecodeReport;
    });
    expect([one.threads, three.threads]).toEqual([1, 3]);
    expect(three.cycles).toBe(one.cycles);
    expect(three.contexts).toEqual(one.contexts);
    expect(files.read('3.y4m').equals(files.read('1.y4m'))).toBe(true);
  },
);
