// `gifbuild/gif`: the GIF file format, with no dependencies, for Node.js and browsers.
export { Compositor } from './compositor.ts';
export {
  type DecodedGif,
  decodeGif,
  type GifFrame,
  gifFrames,
  readGif,
  type StreamEvent,
  type StreamOptions,
  streamGif,
} from './decode.ts';
export { GifDecoder, type GifEvent } from './decoder.ts';
export { GifEncoder, writeGif } from './encoder.ts';
export { type DecodeOptions, GifError } from './errors.ts';
export { playedDelayCs } from './timing.ts';
export type {
  ApplicationBlock,
  CommentBlock,
  Disposal,
  GifBlock,
  GifHeader,
  ImageBlock,
  LoopBlock,
  PlainTextBlock,
  RawGif,
  UnknownBlock,
} from './types.ts';
