/**
 * What one translation of a function leaves for the next. Code may hang on a fact that only later code shows: where a
 * pointer can point, or whether a table is ever written. So the function is translated until nothing new is learnt.
 */
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { NOWHERE, type Origin, type Store } from './stores.js';

/** An object is `written` after its initialiser, or `walked` by a pointer. A pointer is `aimed` by a plain `=`. */
type Fact = 'written' | 'walked' | 'aimed';

export class Survey {
  private readonly facts = new Set<string>();
  private readonly identities = new Map<object, number>();
  private readonly stores = new Map<string, Store>();
  /** The facts that this translation took to be false, and the pointers whose targets it has used. */
  private readonly assumed = new Set<string | Store>();
  private outdated: 'nothing' | 'code' | 'stores' = 'nothing';

  /** Whether the translation that has just ended was wrong. Makes ready for another. */
  mustRepeat(): boolean {
    const { outdated } = this;
    if (outdated === 'stores') this.stores.clear();
    this.assumed.clear();
    this.outdated = 'nothing';
    return outdated !== 'nothing';
  }

  /** A short name for a piece of syntax. */
  identify(syntax: object): number {
    return this.identities.get(syntax) ?? this.identities.set(syntax, this.identities.size).get(syntax)!;
  }

  store(key: string, make: () => Store): Store {
    return this.stores.get(key) ?? this.stores.set(key, make()).get(key)!;
  }

  knows(key: Origin['key'], fact: Fact): boolean {
    this.assumed.add(`${key} ${fact}`);
    return this.facts.has(`${key} ${fact}`);
  }

  noteWrite({ origin }: Store): void {
    this.learn(origin.key, 'written');
  }

  noteWalk({ origin, name }: Store): void {
    if (name === origin.name) this.learn(origin.key, 'walked');
  }

  /** A pointer that has a first value starts with the first of these. */
  targetsOf(pointers: Store): readonly Store[] {
    this.assumed.add(pointers);
    if (pointers.targets.length === 0 && pointers.origin.kind !== 'automatic') pointers.targets.push(NOWHERE);
    return pointers.targets;
  }

  /** The target's position among those of the pointers. */
  noteTarget(pointers: Store, target: Store): bigint {
    const used = this.assumed.has(pointers);
    if (!this.targetsOf(pointers).includes(target)) {
      if (pointers.targets.push(target) > C_LIMITS.targets) {
        throw new LimitError(
          pointers.origin.span,
          `\`${pointers.name}\` points into too many objects`,
          C_LIMITS.targets,
        );
      }
      if (used && this.outdated === 'nothing') this.outdated = 'code';
    }
    return BigInt(pointers.targets.indexOf(target));
  }

  learn(key: string, fact: Fact): void {
    const known = `${key} ${fact}`;
    if (!this.facts.has(known) && this.assumed.has(known)) this.outdated = 'stores';
    this.facts.add(known);
  }
}
