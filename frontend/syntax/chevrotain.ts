/**
 * Chevrotain, from the one-file build that its package ships. The package's own entry point loads some 700 modules,
 * which takes longer than compiling a small kernel.
 */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Chevrotain from 'chevrotain';

const require = createRequire(import.meta.url);
const bundle = require(join(require.resolve('chevrotain'), '../../chevrotain.mjs')) as typeof Chevrotain;

export const { createToken, EmbeddedActionsParser, EOF, Lexer } = bundle;
export type { IParserErrorMessageProvider, IToken, TokenType } from 'chevrotain';
