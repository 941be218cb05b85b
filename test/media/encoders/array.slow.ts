import { checkIntra } from './intra-checks.js';
import { checkRdoq } from './rdoq-checks.js';
import { checkSplits } from './split-checks.js';

checkIntra('jit', 3);
checkRdoq('jit');
checkSplits('jit');
