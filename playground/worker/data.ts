/** The numbers that the page's data box gives, and test signals for what it leaves out. */
import { InputError, type IntType } from '../../contexts/index.js';

export type Data = ReadonlyMap<string, readonly bigint[]>;

/** The items of a test signal, where nothing sets its length. */
export const SIGNAL_ITEMS = 64;

export function parseData(text: string): Data {
  const data = new Map<string, bigint[]>();
  text.split('\n').forEach((line, at) => {
    if (line.trim() === '') return;
    const [, name, list] = /^\s*([\w.[\]]+)\s*=(.*)$/s.exec(line) ?? [];
    const words = list?.split(/[\s,]+/).filter(Boolean);
    if (!words?.every((word) => /^-?\d+$/.test(word))) {
      throw new InputError(`line ${at + 1} of the data is not a name, \`=\` and integers`);
    }
    data.set(name, words.map(BigInt));
  });
  return data;
}

/** Two waves, over the middle of a type's range. */
export function testSignal({ range: { lo, hi } }: IntType, length: number): bigint[] {
  const span = Math.min(Number(hi - lo), 2000);
  const middle = lo < 0n && hi > 0n ? (lo + hi) / 2n : lo + BigInt(span) / 2n;
  return Array.from(
    { length },
    (_, at) => middle + BigInt(Math.trunc(span * (0.3 * Math.sin(at / 6) + 0.15 * Math.sin(at * 1.7)))),
  );
}
