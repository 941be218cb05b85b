import { Names } from './names.js';
import type { Value } from './values.js';

/** The values of names, and the scope around them. */
export class Scope extends Names<Value> {}
