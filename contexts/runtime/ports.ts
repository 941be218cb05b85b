/** The ports of a kernel's handle. Each is a checked window on what the next launch takes, or the last one gave. */
import type { InputBytes } from '../../fabric/engine.js';
import type { Param, Stream } from '../../frontend/graph.js';
import type { ContextRunner } from './backend.js';
import { InputError } from '../errors.js';
import type { InputPort, OutputPort, ParamPort, ResultPort } from './host-api.js';
import { checkedValue, QuickCheck, type Value } from '../image/integers.js';
import type { ResultDeclaration } from '../image/program.js';

export class Parameter implements ParamPort {
  private given?: Value;
  private readonly quick: QuickCheck;
  private readonly place = (): string => `parameter \`${this.declaration.name}\` of kernel \`${this.kernel}\``;

  /** `counted` is the stream or array whose length is the default, if there is one. */
  constructor(
    readonly declaration: Param,
    private readonly kernel: string,
    private readonly counted?: { readonly items: number; readonly layout: { readonly name: string } },
  ) {
    this.quick = new QuickCheck(declaration.type);
  }

  set(value: unknown): void {
    this.given = this.checked(value);
  }

  reset(): void {
    this.given = undefined;
  }

  /** What the next launch takes. */
  current(): Value {
    if (this.given !== undefined) return this.given;
    const items = this.counted?.items;
    return this.quick.passes(items) ? items : this.fallback();
  }

  private fallback(): Value {
    const {
      counted,
      declaration: { fallback, type },
    } = this;
    if (typeof fallback === 'bigint') return (this.given = this.checked(fallback));
    if (!counted) throw new InputError(`${this.place()} has no default, and was given no value`);
    return checkedValue(counted.items, type, () => `${this.place()}, the length of \`${counted.layout.name}\``);
  }

  private checked(value: unknown): Value {
    return this.quick.passes(value) ? value : checkedValue(value, this.declaration.type, this.place);
  }
}

export class Input implements InputPort, InputBytes {
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  holdsJobs = false;

  constructor(
    readonly layout: Stream,
    private readonly runner: ContextRunner,
    private readonly index: number,
  ) {}

  get taken(): number {
    return this.runner.taken(this.index);
  }

  get items(): number {
    return (this.end - this.start) / this.layout.bytes;
  }

  countAsJobs(): void {
    this.holdsJobs = true;
  }

  bind(bytes: Uint8Array, start = 0, end = bytes.length): void {
    const { name, bytes: size } = this.layout;
    if (!(bytes instanceof Uint8Array)) throw new InputError(`input \`${name}\` must be bound to a Uint8Array`);
    if (start >>> 0 !== start || !(start <= end && end <= bytes.length)) {
      throw new InputError(`input \`${name}\` cannot be bytes ${start} to ${end} of an array of ${bytes.length}`);
    }
    if ((end - start) % size !== 0) {
      throw new InputError(`input \`${name}\` takes items of ${size} bytes, but was given ${end - start} bytes`);
    }
    this.bytes = bytes;
    this.start = start;
    this.end = end;
  }
}

export class Output implements OutputPort {
  constructor(
    readonly layout: Stream,
    private readonly runner: ContextRunner,
    private readonly index: number,
  ) {}

  get bytes(): Uint8Array {
    return this.runner.output(this.index).bytes;
  }

  get byteLength(): number {
    return this.runner.output(this.index).length;
  }

  copy(): Uint8Array {
    return this.bytes.slice(0, this.byteLength);
  }
}

export class Result implements ResultPort {
  constructor(
    readonly declaration: ResultDeclaration,
    private readonly runner: ContextRunner,
    private readonly index: number,
  ) {}

  get value(): Value {
    return this.runner.result(this.index);
  }

  get(): number {
    const { value } = this;
    if (typeof value === 'number') return value;
    throw new InputError(`result \`${this.declaration.name}\` is too wide for a number; use getBigInt()`);
  }

  getBigInt(): bigint {
    return BigInt(this.value);
  }
}
