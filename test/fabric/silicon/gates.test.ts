import { expect, test } from 'vitest';
import { behaviourOf } from '../../../fabric/operations/added.js';
import { pairIndex } from '../../../fabric/operations/behaviour.js';
import { gatesOf, type GateNetwork } from '../../../fabric/silicon/gates.js';

function evaluate({ gates, result }: GateNetwork, a: number, b: number): number {
  const levels = [0, ...[a, b].flatMap((operand) => Array.from({ length: 9 }, (_, bit) => (operand >> bit) & 1))];
  const level = (signal: number) => levels[signal >> 1] ^ (signal & 1);
  for (const [node, [p, q]] of gates) levels[node] = level(p) & level(q);
  return result.reduce((word, signal, bit) => word | (level(signal) << bit), 0);
}

test.each([
  'abs(a - b) + (a ^ ~b)',
  '(a * b) >> 7',
  'sat<s8>(a << (b & 7)) | (a >> (b & 15))',
  '(a == b) + (a <= -b) * 2 + sum([for i in 0..8: bit(a, i)]) * -5',
])('the gates of `%s` compute it', (text) => {
  const behaviour = behaviourOf({ behaviour: text });
  const wrong = [];
  for (let a = -128; a < 256; a += 7) {
    for (let b = -128; b < 256; b += 5) {
      if (evaluate(gatesOf(behaviour), a, b) !== behaviour.results[pairIndex(a, b)]) wrong.push([a, b]);
    }
  }
  expect(wrong).toEqual([]);
});

test.each([
  ['a & b', 9],
  ['a ^ b', 27],
  ['(a ^ b) & 15', 12],
  ['((a & 15) << 4) | (b & 15)', 0],
])('`%s` takes %i gates', (behaviour, count) => {
  expect(gatesOf(behaviourOf({ behaviour })).gates.size).toBe(count);
});
