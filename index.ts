/** arac as a library. docs/reference/api.md is its manual. */
export { decodeImage } from './contexts/image/decode-image.js';
export * from './contexts/index.js';
export { ContainerError, type ByteSource, type Ratio, type SeekableSource } from './media/containers/index.js';
export * from './media/hosts/index.js';
export * from './media/formats/index.js';
export * from './media/motion/index.js';
export * from './media/decoders/common/index.js';
export * from './view/index.js';
export * from './data/index.js';
export * from './explore/index.js';
