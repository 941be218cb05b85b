/** Models of the suite's kernels on integers, bits and arrays, each from its textbook definition. */
import { bytesOf } from '../hosts/launch.js';
import { listOf, scattered, total, type SuiteCase, type Trial } from './suite-case.js';

function gemm(): Trial {
  const a = scattered(256, -128, 127).map((value, at) => (at < 16 ? -128 : value));
  const b = scattered(256, -128, 127, 2).map((value, at) => (at % 16 === 0 ? -128 : value));
  const c = listOf(256, (at) => total(listOf(16, (k) => a[at - (at % 16) + k] * b[16 * k + (at % 16)])));
  const params = { a: 0x10f0, b: 0xff80, c: 0x20000 };
  const memory = [[params.a, bytesOf(Int8Array.from(a))] as const, [params.b, bytesOf(Int8Array.from(b))] as const];
  return { params, memory, stored: [[params.c, bytesOf(Int32Array.from(c))]] };
}

/** The remainder of a division of polynomials, with the bits of each byte taken lowest first. */
function crc(): Trial {
  const data = scattered(512, 0, 255);
  const bits = [...data, 0, 0, 0, 0].flatMap((byte, at) => listOf(8, (bit) => ((byte >> bit) & 1) ^ Number(at < 4)));
  const rest = bits.reduce((high, bit) => {
    const longer = 2n * high + BigInt(bit);
    return longer >> 32n ? longer ^ 0x104c11db7n : longer;
  }, 0n);
  const checksum = total(listOf(32, (bit) => Number((~rest >> BigInt(31 - bit)) & 1n) * 2 ** bit));
  return { inputs: { data }, results: { checksum } };
}

/** In AES's field of 256 elements. */
function fieldProduct(a: number, b: number): number {
  return b === 0 ? 0 : (b & 1 ? a : 0) ^ fieldProduct((a << 1) ^ (a & 0x80 ? 0x11b : 0), b >> 1);
}

function substituted(byte: number): number {
  const inverse = listOf(256, (other) => other).find((other) => fieldProduct(byte, other) === 1) ?? 0;
  const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
  return (spread ^ (spread >> 8) ^ 0x63) & 255;
}

function aesRound(): Trial {
  const [key, bytes, box] = [scattered(16, 0, 255), scattered(1024, 0, 255, 2), listOf(256, substituted)];
  const block = listOf(64, (at) => bytes.slice(16 * at, 16 * at + 16));
  const cipher = block.map((state) => {
    const shifted = listOf(16, (at) => box[state[(5 * at) % 16]]);
    return listOf(16, (at) => {
      const [a, b, c, d] = listOf(4, (row) => shifted[at - (at % 4) + ((at + row) % 4)]);
      return fieldProduct(a, 2) ^ fieldProduct(b, 3) ^ c ^ d ^ key[at];
    });
  });
  return { inputs: { block }, params: { key }, outputs: { cipher } };
}

function insertionSort(): Trial {
  const a = scattered(32, -32768, 32767);
  return { inputs: { a }, outputs: { a: a.toSorted((x, y) => x - y) } };
}

function divide(): Trial {
  const [a, b] = [scattered(512, 0, 65535), scattered(512, 1, 255, 2)];
  const outputs = { quotient: a.map((n, at) => Math.floor(n / b[at])), remainder: a.map((n, at) => n % b[at]) };
  return { inputs: { a, b }, outputs };
}

function hamming(): Trial {
  const a = [...scattered(510, 0, 2 ** 32 - 1), 0, 5];
  const b = [...scattered(510, 0, 2 ** 32 - 1, 2), 2 ** 32 - 1, 5];
  const distance = a.map((word, at) => ((word ^ b[at]) >>> 0).toString(2).replaceAll('0', '').length);
  return { inputs: { a, b }, outputs: { distance } };
}

function prefixSum(): Trial {
  const [base, words] = [0xff00, scattered(513, 0, 2 ** 32 - 1)];
  const sums = words.map((word, at) => (at < 512 ? total(words.slice(0, at + 1)) : word));
  const [before, after] = [words, sums].map((list) => bytesOf(Uint32Array.from(list)));
  return { params: { base, count: 512 }, memory: [[base, before]], stored: [[base, after]] };
}

function meanVariance(): Trial {
  const x = scattered(256, 0, 255);
  const mean = total(x) >> 8;
  return { inputs: { x }, results: { mean, variance: total(x.map((value) => (value - mean) ** 2)) >> 8 } };
}

export const INTEGER_CASES: readonly SuiteCase[] = [
  { name: 'gemm', unit: 'product', items: 4096, trial: gemm },
  { name: 'crc32_bitwise', unit: 'byte', items: 512, trial: crc },
  { name: 'aes_round', unit: 'block', items: 64, trial: aesRound },
  { name: 'insertion_sort', unit: 'value', items: 32, trial: insertionSort },
  { name: 'divide', unit: 'value', items: 512, trial: divide },
  { name: 'hamming', unit: 'pair', items: 512, trial: hamming },
  { name: 'prefix_sum', unit: 'word', items: 512, trial: prefixSum },
  { name: 'mean_variance', unit: 'value', items: 256, trial: meanVariance },
  { name: 'crc32_unrolled', unit: 'byte', items: 512, trial: crc },
  { name: 'insertion_sort_while', unit: 'value', items: 32, trial: insertionSort },
  { name: 'divide_operator', unit: 'value', items: 512, trial: divide },
  { name: 'prefix_sum_array', unit: 'word', items: 512, trial: prefixSum },
];
