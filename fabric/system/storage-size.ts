/** The on-chip storage that a system's cache needs. */
import { ADDRESS_BYTES } from '../architecture.js';
import type { CacheSettings, System } from './system.js';

export interface CacheStorage {
  readonly dataBits: number;
  readonly tagBits: number;
}

const ADDRESS_BITS = 8 * ADDRESS_BYTES;
const BUFFERS: Readonly<Record<CacheSettings['refill'], number>> = {
  blocking: 0,
  'missed-word-first': 0,
  'reload-buffer': 1,
  'both-buffers': 2,
  'dual-port': 0,
};
/** A second port makes an array 30 to 50% larger. */
const DUAL_PORT_GROWTH = 1.4;

/** Buffers count as blocks, and a second port as further bits. */
export function cacheStorage({ cache }: System): CacheStorage {
  const { kind, refill, block, window, epzs } = cache;
  if (kind === 'none') return { dataBits: 0, tagBits: 0 };
  if (kind === 'window') {
    return { dataBits: 8 * window.count * window.width * window.height, tagBits: window.count * (ADDRESS_BITS + 1) };
  }
  const bytes = kind === 'block' ? block.x * block.y * block.z * block.w : epzs.line;
  const ways = kind === 'block' ? block.ways : epzs.ways;
  const blocks = ways * (kind === 'block' ? block.sets : 2 * epzs.sets) + BUFFERS[refill];
  // A tag is a block's number, its age in its set, and whether it is valid and dirty.
  const tag = ADDRESS_BITS - Math.log2(bytes) + Math.ceil(Math.log2(ways)) + 2;
  const growth = refill === 'dual-port' ? DUAL_PORT_GROWTH : 1;
  return { dataBits: Math.round(8 * bytes * blocks * growth), tagBits: tag * blocks };
}
