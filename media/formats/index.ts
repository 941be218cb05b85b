/** Files of uncompressed video, sound, pictures and arrays. */
export { FormatError } from './format-error.js';
export { readPgm, writePgm, type GreyMap } from './netpbm.js';
export { readNpy, writeNpy, type NumberArray } from './npy.js';
export { readPicture } from './picture.js';
export { writePng } from './png.js';
export type { Raster } from './raster.js';
export { readWav, writeWav, type SampleBits, type Sound } from './wav.js';
export { readY4m, y4mFrame, y4mHeader, y4mPlaneShapes, y4mPlaneSizes } from './y4m.js';
export type { ChromaSiting, FieldOrder, Sampling, Y4mFormat, Y4mFrame, Y4mVideo } from './y4m.js';
