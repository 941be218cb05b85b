/** Adds to a refusal the command that makes a file which arac decodes. */
import { ContainerError } from '../../containers/track.js';
import { TooLargeError, UnsupportedError } from './errors.js';

const OPTIONS = '-an -pix_fmt yuv420p -c:v mpeg4 -q:v 2';
const SHRINK = '-vf scale=1440:1440:force_original_aspect_ratio=decrease:force_divisible_by=2';

/** `path` is the input's, unless that was no file. */
export function withConversion(error: unknown, path = 'INPUT'): unknown {
  const isTooLarge = error instanceof TooLargeError;
  if (isTooLarge || error instanceof UnsupportedError || (error instanceof ContainerError && error.convertible)) {
    const output = path.endsWith('converted.mp4') ? 'converted-again.mp4' : 'converted.mp4';
    const options = isTooLarge ? `${SHRINK} ${OPTIONS}` : OPTIONS;
    error.message += `; to convert it: ffmpeg -i ${shellWord(path)} ${options} ${output}`;
  }
  return error;
}

/** FFmpeg would take a colon for the end of a protocol's name. */
function shellWord(path: string): string {
  const name = /^[^/]*:/.test(path) ? `./${path}` : path;
  return /^[\w./:+-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
}
