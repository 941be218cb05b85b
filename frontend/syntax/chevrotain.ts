/**
 * Chevrotain, from the one-file build that its package ships. The package's own entry point loads some 700 modules,
 * which takes longer than compiling a small kernel.
 */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type * as Chevrotain from 'chevrotain';

const entry = pathToFileURL(createRequire(import.meta.url).resolve('chevrotain'));
const bundle = (await import(new URL('../chevrotain.mjs', entry).href)) as typeof Chevrotain;

export const { createToken, EmbeddedActionsParser, EOF, Lexer } = bundle;
export type { IParserErrorMessageProvider, IToken, TokenType } from 'chevrotain';
