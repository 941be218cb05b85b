import { checkClassifier, checkGlcm, checkHough } from './checks.js';

checkHough('jit');
checkGlcm('jit');
checkClassifier('jit', 8192, [8, 16]);
