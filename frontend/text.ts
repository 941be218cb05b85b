import { fail, wholeFile } from './diagnostics.js';

/**
 * The text of a user's file, with `\n` line ends and no byte-order mark.
 *
 * UTF-8 and UTF-16 are recognised. Anything else is read as Windows-1252, which leaves ASCII as it is; every format
 * that arac reads gives a meaning to ASCII alone.
 */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = decode(bytes);
  if (text.includes('\0')) fail(wholeFile(name), 'this is not a text file in UTF-8 or UTF-16', 'save it as UTF-8');
  return normaliseText(text);
}

export function normaliseText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
}

function decode(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder(hasUtf8Mark ? 'utf-8' : 'windows-1252').decode(bytes);
  }
}

/** By the byte-order mark, or else by the zero byte that goes with each ASCII character. */
function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (bytes.length % 2 !== 0 || Math.max(...zeros) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** A file's name without its folders. */
export function baseName(path: string): string {
  return path.split(/[/\\]/).at(-1)!;
}

/** What a program is called when its file does not say. */
export function programName(path: string): string {
  return baseName(path).replace(/\.[^.]*$/, '');
}
