/** The containers and decoders use Node's `Buffer`. The bundle gives them this one. */
import { Buffer } from 'buffer';

// Node's takes any bytes, and the package's only its own.
Buffer.prototype.equals = function (this: Buffer, other: Uint8Array): boolean {
  return Buffer.compare(this, other) === 0;
};

export { Buffer };
