/** What bundlers take in place of `chevrotain.ts`. */
export * from 'chevrotain';
