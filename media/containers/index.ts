/** Finds the video in elementary, program and transport streams, MP4, Matroska and AVI. */
export { demux } from './demux.js';
export { openFile, type ByteSource, type OpenFile, type SeekableSource } from './source.js';
export { ContainerError, type Codec, type Container, type Ratio, type VideoTrack, type Warn } from './track.js';
