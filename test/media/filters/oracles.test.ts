import { test } from 'vitest';
import { expectAddMultiplyAdd } from './add-multiply-add-checks.js';
import { checkMixers, checkShockFilter, checkWindowFilters } from './picture-checks.js';
import { checkShifter } from './shifter-checks.js';
import { checkSoundFilters } from './sound-checks.js';
import { range } from './sound-oracles.js';

checkSoundFilters('dataflow', 520);
checkWindowFilters('dataflow', [
  [9, 7],
  [1, 1],
  [256, 2],
]);
checkShockFilter('dataflow', [17, 9]);
checkMixers('dataflow', [11, 7]);
checkShifter('dataflow', 3);

test('add_multiply_add follows its model', () => expectAddMultiplyAdd('dataflow', range(49), 40));
