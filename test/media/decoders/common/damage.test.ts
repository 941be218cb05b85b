import '../../../support/reuse-machines.js';
import { it } from 'vitest';
import { expectToSurviveDamage } from './damage.js';

it('survives damaged or cut streams', () => expectToSurviveDamage(0, 60));
