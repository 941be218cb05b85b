import { formatSpan } from '../diagnostics.js';
import type { Kernel, NodeId } from '../graph.js';
import { LaunchError } from './streams.js';

const SIZE = 1 << 24;

/** Whether a launch could load a byte that it has stored, with a load that keeps no order. */
export function loadsAndStores({ nodes, effects }: Kernel): boolean {
  return nodes.some((node) => node.op === 'load' && !node.ordered) && effects.some(({ op }) => op === 'store');
}

/** One kernel's view of external memory. It refuses a load of a byte that the same launch has stored. */
export class ExternalMemory {
  private bytes: Uint8Array = new Uint8Array(0);
  /** For each byte, the `launch` in which it was last stored. Only where a load needs to know. */
  private readonly stamps?: Uint8Array;
  /** In a rehearsal, stores go here and leave memory as it is. */
  private readonly shadow?: Uint8Array;
  private launch = 0;

  constructor(
    private readonly kernel: Kernel,
    isRehearsal = false,
  ) {
    const isShadowed = isRehearsal && kernel.effects.some(({ op }) => op === 'store');
    if (isShadowed) this.shadow = new Uint8Array(SIZE);
    if (isShadowed || loadsAndStores(kernel)) this.stamps = new Uint8Array(SIZE);
  }

  beginLaunch(bytes: Uint8Array): void {
    this.bytes = bytes;
    if (++this.launch < 256) return;
    this.launch = 1;
    this.stamps?.fill(0);
  }

  load(address: number, count: number, node: NodeId, isOrdered: boolean): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      const at = this.locate(address + i);
      const isStored = this.stamps?.[at] === this.launch;
      if (isStored && !isOrdered) throw this.staleLoad(at, node);
      value |= ((isStored && this.shadow) || this.bytes)[at] << (8 * i);
    }
    return value >>> 0;
  }

  store(address: number, count: number, value: number): void {
    for (let i = 0; i < count; i++) {
      const at = this.locate(address + i);
      (this.shadow ?? this.bytes)[at] = value >>> (8 * i);
      if (this.stamps) this.stamps[at] = this.launch;
    }
  }

  private staleLoad(at: number, node: NodeId): LaunchError {
    return new LaunchError(
      `${formatSpan(this.kernel.nodes[node].span)}: this loads the byte at ${hex(at)}, which the same launch has stored` +
        '\n  help: loads run ahead of stores; use an `array`, which keeps program order',
    );
  }

  private locate(address: number): number {
    const at = address & (SIZE - 1);
    if (at < this.bytes.length) return at;
    throw new LaunchError(
      `kernel \`${this.kernel.name}\` reaches address ${hex(at)}, but external memory has ${this.bytes.length} bytes`,
    );
  }
}

function hex(address: number): string {
  return `0x${address.toString(16)}`;
}
