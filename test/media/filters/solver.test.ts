import { checkSolver } from './solver-checks.js';

checkSolver('dataflow');
