/**
 * Gives a loop that no counter ends a single test, at its top. A second copy would take cells, and perhaps a port.
 *
 *     test; loop { body; test }   →   loop { test; body }
 */
import type { Body, Statement } from '../procedure.js';

/** The statements of a block that holds such a loop. Any others are left as they are. */
export function withTestOnTop(body: Body, isChosen: (loop: Statement) => boolean): Body {
  const [test, loop] = [body.slice(0, -1), body.at(-1)];
  if (loop?.kind !== 'loop' || test.length === 0 || loop.unroll !== undefined || !isChosen(loop)) return body;
  const rest = loop.body.length - test.length;
  if (!test.every((statement, at) => statement === loop.body[rest + at])) return body;
  return [{ ...loop, body: [...test, ...loop.body.slice(0, rest)] }];
}
