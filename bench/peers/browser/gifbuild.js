import { encodeGif } from '../../../dist/encode/index.js';

export async function encode({ width, height, frames, delayCs }, options) {
  return (await encodeGif({ width, height, frames: frames.map((rgba) => ({ rgba, delayCs })) }, options))
    .bytes;
}
