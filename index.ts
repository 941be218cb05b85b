/** arac as a library. docs/api.md is its manual. */
export { decodeImage } from './contexts/decode-image.js';
export * from './contexts/index.js';
export { ContainerError, type ByteSource, type Ratio, type SeekableSource } from './media/containers/index.js';
export * from './media/filters/index.js';
export * from './media/formats/index.js';
export * from './media/motion/index.js';
export * from './media/video/index.js';
export * from './view/index.js';
