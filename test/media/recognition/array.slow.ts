import { checkClassifier, checkHough } from './checks.js';

checkHough('jit');
checkClassifier('jit', 8192, [8, 16]);
