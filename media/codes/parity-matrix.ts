/** Sparse parity matrices: the default one, and MacKay's `.alist` files. */
import { InputError } from '../../contexts/index.js';
import { range } from '../hosts/launch.js';
import { seededRandom } from '../hosts/random.js';
import type { Text } from '../hosts/signals.js';

export interface ParityMatrix {
  /** The bits of a codeword. */
  readonly length: number;
  /** For each check, its bits, counted from 0. */
  readonly checks: readonly (readonly number[])[];
}

const MAX_BITS = 65_536;
const MAX_DEGREE = 127;
const MAX_EDGES = 2 ** 20 - 1;

/** A (3,6)-regular code of 576 bits, in which no two checks share more than one bit. */
export function defaultMatrix(): ParityMatrix {
  const [length, perBit, perCheck] = [576, 3, 6];
  for (const random = seededRandom(1); ;) {
    const checks = range((length * perBit) / perCheck).map((): number[] => []);
    const neighbours = checks.map((_, check) => new Set([check]));
    const place = (bit: number): boolean => {
      const chosen: number[] = [];
      while (chosen.length < perBit) {
        const free = range(checks.length).filter((check) => chosen.every((other) => !neighbours[other].has(check)));
        const fewest = Math.min(perCheck - 1, ...free.map((check) => checks[check].length));
        const emptiest = free.filter((check) => checks[check].length === fewest);
        if (emptiest.length === 0) return false;
        chosen.push(emptiest[Math.floor(random() * emptiest.length)]);
      }
      for (const check of chosen) {
        checks[check].push(bit);
        for (const other of chosen) neighbours[check].add(other);
      }
      return true;
    };
    if (range(length).every(place)) return { length, checks };
  }
}

/** The lists may be padded with zeros or not. Those of the bits and those of the checks must agree. */
export function readAlist(file: Text): ParityMatrix {
  const words = new Words(file);
  const length = words.next('the number of bits', 1, MAX_BITS);
  const count = words.next('the number of checks', 1, MAX_BITS);
  const mostOfBit = words.next('the most checks of a bit', 1, MAX_DEGREE);
  const mostOfCheck = words.next('the most bits of a check', 2, MAX_DEGREE);
  const ofBits = range(length).map((bit) => words.next(`the number of checks of bit ${bit + 1}`, 1, mostOfBit));
  const ofChecks = range(count).map((check) => words.next(`the number of bits of check ${check + 1}`, 2, mostOfCheck));
  const [edges, listed] = [ofBits, ofChecks].map((degrees) => degrees.reduce((sum, degree) => sum + degree));
  if (edges !== listed) words.fail(`the bits have ${edges} edges, and the checks ${listed}`);
  if (edges > MAX_EDGES) words.fail(`the code has ${edges} edges, and the limit is ${MAX_EDGES}`);

  const checksOf = ofBits.map((degree, bit) => words.list(`a check of bit ${bit + 1}`, degree, count));
  const checks = ofChecks.map((degree, check) => {
    const bits = words.list(`a bit of check ${check + 1}`, degree, length);
    const stray = bits.find((bit) => !checksOf[bit].includes(check));
    if (stray !== undefined) words.fail(`check ${check + 1} lists bit ${stray + 1}, which does not list it`);
    return bits;
  });
  words.end();
  return { length, checks };
}

class Words {
  private readonly words: { readonly text: string; readonly line: number }[];
  private at = 0;

  constructor(private readonly file: Text) {
    const wordsOf = (line: string): string[] => line.replace(/[#%].*/, '').match(/[^\s,]+/g) ?? [];
    this.words = file.text.split('\n').flatMap((line, at) => wordsOf(line).map((text) => ({ text, line: at + 1 })));
  }

  next(what: string, lowest: number, highest: number): number {
    if (this.at === this.words.length) this.fail(`the file ends before ${what}`);
    const { text } = this.words[this.at++];
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    this.fail(`${what} must be from ${lowest} to ${highest}, not ${JSON.stringify(text.slice(0, 20))}`);
  }

  /** Counted from 0, where the file counts from 1. */
  list(what: string, length: number, highest: number): number[] {
    this.skipPadding();
    const entries = range(length).map(() => this.next(what, 1, highest) - 1);
    if (new Set(entries).size < length) this.fail(`${what} is listed twice`);
    return entries;
  }

  end(): void {
    this.skipPadding();
    if (this.at++ < this.words.length) this.fail('there is more after the last check');
  }

  fail(message: string): never {
    throw new InputError(`${this.file.name}:${this.words[this.at - 1]?.line ?? 1}: ${message}`);
  }

  private skipPadding(): void {
    while (this.words[this.at]?.text === '0') this.at++;
  }
}
