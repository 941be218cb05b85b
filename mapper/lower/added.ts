/** The cells of added operations. */
import type { AddedOperation } from '../../fabric/index.js';
import { traitsOf, XNOR, XOR } from '../added/operations.js';
import { constantByte, fixedValue, inputKey, type BasicUnit, type Input, type Wire } from '../circuit/circuit.js';
import { bitsOf, isVarying } from './bits.js';
import { PASS, type Builder } from './builder.js';

/** Equal cells are made once, so that they share their outputs. */
export function addedCell(
  builder: Builder,
  added: AddedOperation,
  a: Input,
  b: Input,
  signs = [false, false],
): BasicUnit {
  const [signedA, signedB] = signs;
  const [bit] = builder.once(`${added.name} ${inputKey(a)} ${inputKey(b)} ${signs}`, () =>
    bitsOf(builder.word(builder.add({ ...PASS, op: 'added', added, signedA, signedB }, { a, b }), 'y')),
  );
  if (!isVarying(bit) || bit.kind !== 'signal') throw new Error('a cell must give a signal');
  return bit.signal.unit as BasicUnit;
}

/** The XOR of two words, if an added operation makes it in fewer than the usual three cells. */
export function addedXor(builder: Builder, a: Input, b: Input): Wire | undefined {
  const [xor, xnor] = [XOR, XNOR].map((truth) => builder.library.operations.find((op) => traitsOf(op).truth === truth));
  const word = (operation: AddedOperation, x: Input, y: Input): Wire =>
    builder.word(addedCell(builder, operation, x, y), 'y');
  if (xor) return word(xor, a, b);
  if (!xnor) return undefined;
  const constant = fixedValue(b);
  return constant === undefined
    ? word(xnor, word(xnor, a, b), constantByte(0))
    : word(xnor, a, constantByte(~constant));
}

export function hasAddedXor({ library }: Builder): boolean {
  return library.operations.some((operation) => traitsOf(operation).truth === XOR);
}
