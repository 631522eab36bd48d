import { applyPalette, GIFEncoder, quantize } from 'gifenc/dist/gifenc.esm.js';

export function encode({ width, height, frames, delayCs }, { colours }) {
  const gif = GIFEncoder();
  for (const rgba of frames) {
    const palette = quantize(rgba, colours);
    gif.writeFrame(applyPalette(rgba, palette), width, height, { palette, delay: delayCs * 10 });
  }
  gif.finish();
  return gif.bytes();
}
