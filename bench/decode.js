// Times decoding to composited RGBA beside omggif and gifuct-js.
// Usage: node bench/decode.js FILE.gif...

import { readFileSync } from 'node:fs';
import { decompressFrames, parseGIF } from 'gifuct-js';
import { GifReader } from 'omggif';
import { decodeGif } from '../dist/gif/index.js';
import { report } from './support/harness.js';

const ROUNDS = 25;

// The peers are spared disposal, and gifuct-js compositing too, since neither library does it.
const DECODERS = {
  gifbuild: (bytes) => decodeGif(bytes).frames,
  omggif(bytes) {
    const reader = new GifReader(bytes);
    const screen = new Uint8Array(reader.width * reader.height * 4);
    return Array.from({ length: reader.numFrames() }, (_, index) => {
      reader.decodeAndBlitFrameRGBA(index, screen);
      return screen.slice();
    });
  },
  'gifuct-js': (bytes) => decompressFrames(parseGIF(bytes), true),
};

/** With the cold first round. Rounds that meet a collection take twice as long, so a median would flip between the two. */
function meanMs(decode, bytes) {
  const startMs = performance.now();
  for (let round = 0; round < ROUNDS; round++) decode(bytes);
  return (performance.now() - startMs) / ROUNDS;
}

const paths = process.argv.slice(2);
if (paths.length === 0) throw new Error('Name some GIF files.');
for (const path of paths) {
  const bytes = new Uint8Array(readFileSync(path));
  const times = Object.entries(DECODERS).map(([name, decode]) => ({
    name,
    ms: meanMs(decode, bytes),
  }));
  const share = times[0].ms / Math.min(...times.slice(1).map(({ ms }) => ms));
  const figures = times.map(({ name, ms }) => `${name} ${ms.toFixed(1)} ms`).join(', ');
  report(`${path}, as a share of the quicker peer's time`, share, 1, figures);
}
