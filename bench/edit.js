// Compares the sizes of `gifbuild edit -O3` and `--lossy` with gifsicle's, on GIFs from other encoders.
// Usage: node bench/edit.js FILE.gif...   (needs gifsicle)

import { readFileSync } from 'node:fs';
import { decodeGif, playedDelayCs } from '../dist/gif/index.js';
import { gifbuild, report, run } from './support/harness.js';

const LOSSLESS_LIMIT = 1.02;
const THEIR_LOSSES = [30, 80];
const SEARCH_STEPS = 7;

const theirs = (...args) => run('gifsicle', ['-w', '-O3', ...args]);
const ours = (...args) => gifbuild('.', 'edit', '-w', '-O3', ...args);

/** The look is PSNR against the input, frame by frame in time. */
function psnr(original, bytes) {
  const { frames } = decodeGif(bytes);
  let [index, startCs, endCs, squares] = [0, 0, playedDelayCs(frames[0].delayCs), 0];
  for (const { rgba, delayCs } of original) {
    while (endCs <= startCs && index + 1 < frames.length) endCs += playedDelayCs(frames[++index].delayCs);
    for (let at = 0; at < rgba.length; at++) squares += (rgba[at] - frames[index].rgba[at]) ** 2;
    startCs += playedDelayCs(delayCs);
  }
  return 10 * Math.log10((255 ** 2 * original.length * original[0].rgba.length * 0.75) / squares);
}

/** Bisects for the most loss that still looks at least as good. */
function leastBytesAt(look, path, original) {
  let least = ours(path).length;
  for (let step = 0, low = 0, high = 2 ** SEARCH_STEPS; step < SEARCH_STEPS; step++) {
    const loss = (low + high) / 2;
    const bytes = ours(`--lossy=${loss}`, path);
    if (psnr(original, bytes) < look) high = loss;
    else [low, least] = [loss, Math.min(least, bytes.length)];
  }
  return least;
}

function compare(label, ourBytes, theirBytes, limit) {
  report(label, ourBytes / theirBytes, limit, `${ourBytes} bytes, gifsicle ${theirBytes}`);
}

const paths = process.argv.slice(2);
if (paths.length === 0) throw new Error('Name some GIF files.');
for (const path of paths) {
  compare(`${path} -O3`, ours(path).length, theirs(path).length, LOSSLESS_LIMIT);
  const original = decodeGif(readFileSync(path)).frames;
  for (const loss of THEIR_LOSSES) {
    const bytes = theirs(`--lossy=${loss}`, path);
    const look = psnr(original, bytes);
    compare(
      `${path} at ${look.toFixed(1)} dB (--lossy=${loss})`,
      leastBytesAt(look, path, original),
      bytes.length,
      1,
    );
  }
}
