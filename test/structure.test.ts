/** What the linter cannot see of the project's shape. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { alg, Graph } from '@dagrejs/graphlib';
import { subset } from 'semver';
import { expect, test } from 'vitest';

const json = (file: string) => JSON.parse(readFileSync(file, 'utf8'));

/** Evaluators call each other as the constructs that they evaluate nest. */
const RECURSIVE = /^frontend\/(elaborate|c\/syntax|c\/translate)\//;

test('modules import each other in circles only where they evaluate nested constructs', () => {
  const folders: string[] = json('tsconfig.build.json').include.filter((path: string) => !path.endsWith('.ts'));
  const files = folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => file.endsWith('.ts'));
  const [all, values] = [new Graph(), new Graph()];
  for (const file of files) {
    const imports = readFileSync(file, 'utf8').matchAll(/^(?:import|export) (type )?[^;(=]*? from '(\.[^']+)\.js';/gm);
    for (const [, isType, path] of imports) {
      const imported = `${posix.join(posix.dirname(file), path)}.ts`;
      for (const graph of isType ? [all] : [all, values]) graph.setEdge(file, imported);
    }
  }
  expect(all.nodeCount()).toBeGreaterThan(300);
  const recursive = new Set(alg.findCycles(values).flat());
  const inCircles = alg.findCycles(all).flat();
  expect(inCircles.filter((file) => !(recursive.has(file) && RECURSIVE.test(file))).sort()).toEqual([]);
});

test('every package runs on each version of Node that arac claims', () => {
  const claimed = json('package.json').engines.node;
  const packages = Object.entries<{ engines?: { node?: string }; optional?: boolean }>(
    json('package-lock.json').packages,
  );
  const stricter = packages.filter(
    ([, { engines, optional }]) => !optional && engines?.node && !subset(claimed, engines.node),
  );
  expect(stricter.map(([name]) => name)).toEqual([]);
});
