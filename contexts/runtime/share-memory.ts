import { deviceOf } from '../../fabric/device.js';
import { seatsFor, type Seat } from '../../fabric/storage.js';
import { InputError } from '../errors.js';
import type { Image } from '../image/program.js';

const MAX_SEATS = 64;

/**
 * Seats for `count` machines that have one external memory between them. The memory takes no turns: keeping their
 * launches apart is the host's business.
 */
export function shareMemory({ architecture }: Image, count: number): Seat[] {
  if (!Number.isInteger(count) || count < 1 || count > MAX_SEATS) {
    throw new InputError(`the machines that share a memory must number from 1 to ${MAX_SEATS}, not ${count}`);
  }
  return seatsFor(deviceOf(architecture), count);
}
