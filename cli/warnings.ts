/** What commands say of a program before they use it. */
import type { Architecture, Image } from '../contexts/index.js';
import { BUILTIN_PREFIX } from '../contexts/sources/builtins.js';
import { stopProgress, warn } from './terminal.js';

/** The compiler's, which have their place and their excerpt already. */
export function printWarnings(warnings: readonly string[] = []): void {
  stopProgress();
  for (const warning of warnings) process.stderr.write(`${warning}\n`);
}

/** `--clock` has been warned of as the command began. Shipped programs aim high on purpose. */
export function warnOfProgram(file: string, image: Image, flags: { clock?: number; arch?: string }): void {
  printWarnings(image.warnings);
  if (flags.clock !== undefined || file.startsWith(BUILTIN_PREFIX)) return;
  warnOfClockCap(`the ${image.targetMHz} MHz that ${file} aims for`, image.targetMHz, image.architecture, flags.arch);
}

export function warnOfClockCap(what: string, targetMHz: number, { name, clockMHz }: Architecture, arch = 'aram'): void {
  if (targetMHz <= clockMHz) return;
  warn(
    `${what} deepens the pipeline, but the clock of ${name} caps a run at ${clockMHz} MHz; to raise that, ` +
      `save \`arac arch ${arch}\` to a file, set its \`clockMHz\`, and give it to --arch`,
  );
}
