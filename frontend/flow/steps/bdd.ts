/** Boolean functions as reduced ordered decision diagrams (Bryant, 1986). Equal functions are the same number. */
export type Truth = number;

export const NEVER: Truth = 0;
export const ALWAYS: Truth = 1;

/** The functions of a step grew too many, so the step would not fit a context either. */
export class TooIntricate extends Error {}

const MOST_NODES = 1 << 16;

export class Bdd {
  private readonly variables = [Infinity, Infinity];
  private readonly lows = [NEVER, ALWAYS];
  private readonly highs = [NEVER, ALWAYS];
  private readonly unique = new Map<number, Truth>();
  private readonly choices = new Map<number, Truth>();
  private count = 0;

  newVariable(): Truth {
    return this.node(this.count++, NEVER, ALWAYS);
  }

  not(a: Truth): Truth {
    return this.choose(a, NEVER, ALWAYS);
  }

  and(a: Truth, b: Truth): Truth {
    return this.choose(a, b, NEVER);
  }

  or(a: Truth, b: Truth): Truth {
    return this.choose(a, ALWAYS, b);
  }

  implies(a: Truth, b: Truth): boolean {
    return this.choose(a, b, ALWAYS) === ALWAYS;
  }

  excludes(a: Truth, b: Truth): boolean {
    return this.and(a, b) === NEVER;
  }

  choose(test: Truth, ifTrue: Truth, ifFalse: Truth): Truth {
    if (test <= ALWAYS || ifTrue === ifFalse) return test === NEVER ? ifFalse : ifTrue;
    if (ifTrue === ALWAYS && ifFalse === NEVER) return test;
    const key = (test * MOST_NODES + ifTrue) * MOST_NODES + ifFalse;
    let result = this.choices.get(key);
    if (result === undefined) {
      const { variables } = this;
      const top = Math.min(variables[test], variables[ifTrue], variables[ifFalse]);
      const side = (children: readonly Truth[]): Truth => {
        const of = (node: Truth): Truth => (variables[node] === top ? children[node] : node);
        return this.choose(of(test), of(ifTrue), of(ifFalse));
      };
      this.choices.set(key, (result = this.node(top, side(this.lows), side(this.highs))));
    }
    return result;
  }

  private node(variable: number, low: Truth, high: Truth): Truth {
    if (low === high) return low;
    const key = (variable * MOST_NODES + low) * MOST_NODES + high;
    if (!this.unique.has(key)) {
      if (this.variables.length === MOST_NODES) throw new TooIntricate();
      this.unique.set(key, this.variables.push(variable) - 1);
      this.lows.push(low);
      this.highs.push(high);
    }
    return this.unique.get(key)!;
  }
}
