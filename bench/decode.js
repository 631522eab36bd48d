// Times decoding to composited RGBA beside omggif and gifuct-js.
// Usage: node bench/decode.js FILE.gif...

import { readFileSync } from 'node:fs';
import { decompressFrames, parseGIF } from 'gifuct-js';
import { GifReader } from 'omggif';
import { decodeGif } from '../dist/gif/index.js';
import { report, run } from './support/harness.js';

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

function timeRounds(name, path) {
  const bytes = new Uint8Array(readFileSync(path));
  const times = Array.from({ length: ROUNDS }, () => {
    const startMs = performance.now();
    DECODERS[name](bytes);
    return performance.now() - startMs;
  });
  return { name, firstMs: times[0], ms: times.reduce((sum, ms) => sum + ms) / ROUNDS };
}

/** Each has a process of its own: in a shared one, the first pays for growing the heap that the others use. */
function compare(path) {
  const times = Object.keys(DECODERS).map((name) =>
    JSON.parse(run(process.execPath, [process.argv[1], '--time', name, path])),
  );
  const share = times[0].ms / Math.min(...times.slice(1).map(({ ms }) => ms));
  const figures = times.map(
    ({ name, ms, firstMs }) => `${name} ${ms.toFixed(1)} ms (first ${firstMs.toFixed(0)})`,
  );
  report(`${path}, as a share of the quicker peer's time`, share, 1, figures.join(', '));
}

const words = process.argv.slice(2);
if (words.length === 0) throw new Error('Name some GIF files.');
if (words[0] === '--time') console.log(JSON.stringify(timeRounds(words[1], words[2])));
else for (const path of words) compare(path);
