// Times decoding to composited RGBA beside omggif and gifuct-js.
// Usage: node bench/decode.js FILE.gif...

import { readFileSync } from 'node:fs';
import { decompressFrames, parseGIF } from 'gifuct-js';
import { GifReader } from 'omggif';
import { decodeGif } from '../dist/gif/index.js';
import { medianSeconds, report } from './support/harness.js';

const ROUNDS = 7;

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

const paths = process.argv.slice(2);
if (paths.length === 0) throw new Error('Name some GIF files.');
for (const path of paths) {
  const bytes = new Uint8Array(readFileSync(path));
  const times = Object.entries(DECODERS).map(([name, decode]) => ({
    name,
    ms: 1000 * medianSeconds(ROUNDS, () => decode(bytes)),
  }));
  const share = times[0].ms / Math.min(...times.slice(1).map(({ ms }) => ms));
  const figures = times.map(({ name, ms }) => `${name} ${ms.toFixed(1)} ms`).join(', ');
  report(`${path}, as a share of the quicker peer's time`, share, 1, figures);
}
