/** Files of uncompressed video, sound and pictures: Y4M, WAV and PGM. */
export { FormatError } from './format-error.js';
export { readPgm, writePgm, type GreyMap } from './pgm.js';
export { readWav, writeWav, type SampleBits, type Sound } from './wav.js';
export { readY4m, y4mFrame, y4mHeader, y4mPlaneShapes, y4mPlaneSizes } from './y4m.js';
export type { ChromaSiting, FieldOrder, Sampling, Y4mFormat, Y4mFrame, Y4mVideo } from './y4m.js';
