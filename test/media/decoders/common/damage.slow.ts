import '../../../support/reuse-machines.js';
import { it } from 'vitest';
import { expectToSurviveDamage } from './damage.js';

it('survives 1,000 damaged or cut streams', () => expectToSurviveDamage(0, 1000));
