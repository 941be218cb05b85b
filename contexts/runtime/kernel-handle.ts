/** The host's handle on one context, whatever the engine. */
import { cyclesOf, type Accounts, type ContextAccount, type ContextRunner } from './backend.js';
import { findNamed, InputError } from '../errors.js';
import type { ArrayHandle, KernelHandle, LaunchOptions, LaunchResult } from './host-api.js';
import type { Value } from '../image/integers.js';
import { acceptedType, skippingIdleLaunches } from '../idle-launches.js';
import { flatten, packItems, unpackItems } from './items.js';
import type { MachineOptions } from '../options.js';
import { Input, Output, Parameter, Result } from './ports.js';
import type { KernelInterface } from '../image/program.js';

const DEFAULT_MAX_CYCLES = 2 ** 30;
const LARGEST_MAX_CYCLES = 2 ** 31 - 1;

export class Handle implements KernelHandle {
  readonly name: string;
  readonly declaration: KernelInterface;
  readonly params: readonly Parameter[];
  readonly inputs: readonly Input[];
  readonly outputs: readonly Output[];
  readonly results: readonly Result[];
  readonly account: ContextAccount = { launches: 0, switches: 0, activeCycles: 0, stallCycles: 0, overheadCycles: 0 };
  private readonly runner: ContextRunner;
  private readonly paramValues: Value[] = [];

  constructor(
    given: ContextRunner,
    private readonly accounts: Accounts,
    private readonly options: MachineOptions,
    arrays: readonly ArrayHandle[] = [],
  ) {
    const runner = (this.runner = skippingIdleLaunches(given));
    const { name, params, inputs, outputs, results } = (this.declaration = runner.declaration);
    this.name = name;
    this.inputs = inputs.map((stream, index) => new Input(stream, runner, index));
    this.outputs = outputs.map((stream, index) => new Output(stream, runner, index));
    this.results = results.map((result, index) => new Result(result, runner, index));
    const lengths = arrays.map((array) => ({
      layout: array.declaration,
      get items(): number {
        return array.length;
      },
    }));
    this.params = params.map((param) => {
      const counted = [...this.inputs, ...lengths].find(
        ({ layout }) => typeof param.fallback === 'object' && layout.name === param.fallback.lengthOf,
      );
      return new Parameter({ ...param, type: acceptedType(param) }, name, counted);
    });
  }

  param(name: string): Parameter {
    return findNamed(this.params, (port) => port.declaration.name, name, this.hasNo('parameter'));
  }

  input(name: string): Input {
    return findNamed(this.inputs, (port) => port.layout.name, name, this.hasNo('input'));
  }

  output(name: string): Output {
    return findNamed(this.outputs, (port) => port.layout.name, name, this.hasNo('output'));
  }

  result(name: string): Result {
    return findNamed(this.results, (port) => port.declaration.name, name, this.hasNo('result'));
  }

  launch({ params = {}, inputs = {}, maxCycles }: LaunchOptions = {}): LaunchResult {
    for (const port of this.params) port.reset();
    for (const [name, value] of Object.entries(params).flatMap(flatten)) this.param(name).set(value);
    for (const [name, items] of Object.entries(inputs)) {
      const port = this.input(name);
      port.bind(packItems(port.layout, items));
    }
    const missing = this.inputs.find(({ layout }) => !Object.hasOwn(inputs, layout.name));
    if (missing) throw new InputError(`kernel \`${this.name}\` needs items for its input \`${missing.layout.name}\``);
    const cycles = this.run(maxCycles);
    return {
      results: Object.fromEntries(this.results.map(({ declaration, value }) => [declaration.name, value])),
      outputs: Object.fromEntries(
        this.outputs.map((port) => [port.layout.name, unpackItems(port.layout, port.copy())]),
      ),
      cycles,
    };
  }

  run(maxCycles = this.options.maxCycles ?? DEFAULT_MAX_CYCLES): number {
    if (!(maxCycles >= 1)) throw new InputError(`the cycle limit must be at least 1, not ${maxCycles}`);
    const { account, accounts, params } = this;
    for (let index = 0; index < params.length; index++) this.paramValues[index] = params[index].current();

    const start = accounts.total;
    const { activeCycles, stallCycles, overheadCycles } = account;
    const { hostWaits } = accounts;
    for (const input of this.inputs) if (input.holdsJobs) accounts.produce('job', input.items);
    account.launches++;
    accounts.beginLaunch();
    try {
      this.runner.run(this.paramValues, this.inputs, Math.floor(Math.min(maxCycles, LARGEST_MAX_CYCLES)), account);
    } finally {
      accounts.endLaunch(cyclesOf(account) - activeCycles - stallCycles - overheadCycles);
    }
    if (!accounts.isOverlapping)
      this.options.onLaunch?.({
        context: this.name,
        start: start + accounts.hostWaits - hostWaits,
        activeCycles: account.activeCycles - activeCycles,
        stallCycles: account.stallCycles - stallCycles,
        overheadCycles: account.overheadCycles - overheadCycles,
      });
    return accounts.total - start;
  }

  private hasNo(what: string): string {
    return `kernel \`${this.name}\` has no ${what}`;
  }
}
