/** What an expression gives. */
import type { Expression } from '../../flow/index.js';
import type { Address, Place } from './stores.js';
import type { Integer, Pointer, Type, Unusable } from './types.js';

export interface RealValue {
  readonly kind: 'real';
  readonly type: Unusable;
  readonly value: number;
}

/** `value` lies in the range of the type. */
export interface IntegerValue {
  readonly kind: 'integer';
  readonly type: Integer;
  readonly value: Expression;
}

export interface PointerValue extends Address {
  readonly kind: 'pointer';
  readonly type: Pointer;
}

/** A struct stays where it is until it is assigned. */
export type Value =
  | IntegerValue
  | PointerValue
  | (Place & { readonly kind: 'struct' })
  | RealValue
  | { readonly kind: 'void'; readonly type: Type };
