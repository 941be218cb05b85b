/** The edge-level burst bus against plain copies, the closed forms of its periods, and every single glitch. */
import { describe, expect, test } from 'vitest';
import { runEdges, type BusView } from '../../../fabric/system/edge-bus.js';
import { BUS_VARIANTS, PERIOD_STEPS, periodsOf } from '../../../fabric/system/edge-master.js';
import type { BusVariant, Transfer } from '../../../fabric/system/edge-master.js';
import type { Glitch } from '../../../fabric/system/edge-noise.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { upTo } from '../../media/hosted.js';

const SIZE = 64;
const fresh = () => upTo(SIZE).map((address) => 1000 + address);
const write = (address: number, words: number) => ({ address, words, data: upTo(words).map((k) => 0xfeed0000 + k) });

function run(variant: BusVariant, transfers: Transfer[], glitches: Glitch[] = []) {
  const [shape, words, views] = [{ variant, slaveWords: 16 }, fresh(), [] as BusView[]];
  const memory = { read: (at: number) => words[at], write: (at: number, word: number) => void (words[at] = word) };
  const periods = periodsOf(transfers, shape);
  const outcome = runEdges(shape, memory, { periods, glitches, onStep: (view) => views.push(view) });
  return { outcome: { ...outcome, words }, views };
}

function copied(transfers: Transfer[]) {
  const [words, read] = [fresh(), [] as number[]];
  for (const { address, words: length, data } of transfers) {
    if (data) words.splice(address, length, ...data);
    else read.push(...words.slice(address, address + length));
  }
  return { words, read, slips: 0, clashes: 0 };
}

test.each(BUS_VARIANTS)('%s copies as an array does, across slaves, with one driver at a time', (variant) => {
  const random = seededRandom(3);
  const transfers = upTo(60).map(() => {
    const [address, words] = [Math.floor(40 * random()), 1 + Math.floor(24 * random())];
    const data = random() < 0.5 ? upTo(words).map(() => Math.floor(2 ** 32 * random())) : undefined;
    return { address, words, data };
  });
  const { outcome, views } = run(variant, transfers);
  expect(outcome).toEqual(copied(transfers));
  expect(new Set(views.map(({ drivers }) => drivers.length))).toEqual(new Set([0, 1]));
});

test.each([
  ['auto-increment', 0, 1, 1],
  ['guarded', 0, 16, 1],
  ['guarded', 15, 18, 3],
  ['four-word', 0, 4, 1],
  ['four-word', 3, 6, 3],
] as const)(
  '%s from %i, %i words: %i bursts, of n + 2 or n + 1 strobes and a release',
  (variant, address, words, bursts) => {
    const counted = (transfer: Transfer) => {
      const { views } = run(variant, [transfer]);
      return [views.filter(({ trg }, step) => trg < views[step - 1]?.trg).length, views.length / PERIOD_STEPS];
    };
    expect(counted({ address, words })).toEqual([words + 2 * bursts, words + 3 * bursts]);
    expect(counted(write(address, words))).toEqual([words + bursts, words + 2 * bursts]);
  },
);

describe('one glitch', () => {
  const transfers = [write(2, 5), { address: 2, words: 5 }, { address: 14, words: 4 }];
  const { views } = run('guarded', transfers);
  const stepsWith = (trg: number) => upTo(views.length).filter((step) => views[step].trg === trg);
  const outcomeOf = (variant: BusVariant, step: number, ...lines: ('trg' | 'phase')[]) =>
    run(variant, transfers, [{ step, lines }]).outcome;

  test('on the idle strobe or on PHASE, in any step, leaves guarded transfers right', () => {
    for (const step of stepsWith(1)) expect(outcomeOf('guarded', step, 'trg')).toEqual(copied(transfers));
    for (const step of upTo(views.length)) expect(outcomeOf('guarded', step, 'phase')).toEqual(copied(transfers));
  });

  test.each(upTo(4))('after word %i makes the rest slip by one without PHASE', (word) => {
    const afterRise = (period: number) => [{ step: PERIOD_STEPS * period + 10, lines: ['trg' as const] }];
    const [slips, slipped] = [4 - word, upTo(5).map((k) => 1002 + k + Number(k > word))];
    const read = run('auto-increment', [{ address: 2, words: 5 }], afterRise(2 + word)).outcome;
    expect(read).toMatchObject({ read: slipped, slips });
    const { data } = write(2, 5);
    const written = run('auto-increment', [write(2, 5)], afterRise(1 + word)).outcome;
    expect([written.words.slice(2, 8), written.slips]).toEqual([data.toSpliced(word, 0, data[word]), slips]);
  });

  test('that raises the strobe early loses a read word, as the slave lets go of AD, but nothing slips', () => {
    const { outcome } = run('guarded', [{ address: 2, words: 2 }], [{ step: 2 * PERIOD_STEPS + 5, lines: ['trg'] }]);
    expect(outcome).toMatchObject({ read: [0xffffffff, 1003], slips: 0 });
    for (const step of stepsWith(0)) expect(outcomeOf('guarded', step, 'trg').slips).toBe(0);
  });
});

test('two stray pulses in an address period make an unguarded slave drive against the master', () => {
  const glitches = [1, 10].map((step) => ({ step, lines: ['trg' as const] }));
  const clashesOf = (variant: BusVariant) => run(variant, [{ address: 2, words: 1 }], glitches).outcome.clashes;
  expect([clashesOf('auto-increment'), clashesOf('guarded')]).toEqual([1, 0]);
});
