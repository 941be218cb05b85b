import { describe, expect, it } from 'vitest';
import { elaborateLibrary } from '../../frontend/index.js';
import { checkMacrocell } from '../../macrocells/check.js';
import { openLibrary } from '../../contexts/compiler/library.js';

const QUICK = { seed: 1, exhaustiveCases: 300, seededCases: 12 };
const check = (text: string) => checkMacrocell(elaborateLibrary([{ name: 'own.ara', text }])[0]);

describe('the shipped macrocells do what their behaviours say', () => {
  it.each(openLibrary().macrocells.map((macrocell) => [macrocell.name, macrocell] as const))('%s', (_, macrocell) => {
    const { counterexample, mixes } = checkMacrocell(macrocell, QUICK);
    expect(counterexample).toBeUndefined();
    expect(mixes).toBeGreaterThan(0);
  });
});

describe('the check', () => {
  it('finds the one input in 4,096 that goes wrong', () => {
    const { counterexample } = check(`macrocell sum(a: u8, b: u4) {
      behaviour { return a == 201 && b == 7 ? 0 : wrap<u8>(a + b) }
      cells { return basic(op: "add", a: a, b: b).y }
    }`);
    expect(counterexample).toMatchObject({ steps: [[201n, 7n]], expected: 0n, actual: 208n, span: { line: 3 } });
  });

  it('gives the steps that lead to a fault in state', () => {
    const { counterexample } = check(`macrocell late(x: u8) {
      behaviour { return x@3 }
      cells { return register(data: x, contents: [0, 0]).q }
    }`);
    expect(counterexample!.steps.length).toBeGreaterThanOrEqual(3);
    expect(counterexample!.actual).toBe(counterexample!.steps.at(-3)![0]);
  });

  it('says when no implementation was tested', () => {
    expect(check('macrocell m(x: u8) { behaviour { return x } cells when width(x) > 8 { return x } }').mixes).toBe(0);
  });
});
