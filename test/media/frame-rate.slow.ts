import { checkFrameRate } from './frame-rate-checks.js';

checkFrameRate('jit', [2, 3, 4, 5]);
