// Times `gifbuild loop` on a long 720p video beside decoding it, and compares its memory with that for a short one.
// Usage: node bench/loop.js VIDEO [MINUTES]

import { join } from 'node:path';
import {
  CLI,
  ffmpeg,
  gifbuild,
  makeFolder,
  medianSeconds,
  peakMegabytes,
  report,
} from './support/harness.js';

const PIECE_SECONDS = 4;
const MAX_TIME_RATIO = 2;
const MAX_MEMORY_RATIO = 1.2;

const [source, minutes = 10] = process.argv.slice(2);
if (!source) throw new Error('Name a video.');
process.env.FFMPEG_PATH = 'ffmpeg';
const folder = makeFolder();

// One piece over and over is the most work: a loop ends at every frame, and each must be compared with the best.
const piece = join(folder, 'piece.mp4');
const encoding = [
  '-vf',
  'scale=1280:720,fps=30',
  '-c:v',
  'libx264',
  '-preset',
  'veryfast',
  '-pix_fmt',
  'yuv420p',
];
ffmpeg('-i', source, '-t', PIECE_SECONDS, '-an', ...encoding, piece);

function repeatFor(seconds) {
  const path = join(folder, `${seconds}.mp4`);
  ffmpeg('-stream_loop', -1, '-i', piece, '-t', seconds, '-c', 'copy', path);
  return path;
}

const [short, long] = [repeatFor(minutes * 12), repeatFor(minutes * 60)];
const decoding = medianSeconds(1, () => ffmpeg('-i', long, '-f', 'null', '-'));
const searching = medianSeconds(1, () => gifbuild(folder, 'loop', long));
report(
  `Searching ${minutes} minutes, as a multiple of decoding them`,
  searching / decoding,
  MAX_TIME_RATIO,
  `${searching.toFixed(1)} s and ${decoding.toFixed(1)} s`,
);

const peaks = [];
for (const path of [short, long])
  peaks.push(await peakMegabytes(process.execPath, [CLI, 'loop', path], folder));
report(
  'Peak memory with ffmpeg, as a multiple of that for a fifth of the length',
  peaks[1].total / peaks[0].total,
  MAX_MEMORY_RATIO,
  `${peaks[1].total.toFixed(0)} MB and ${peaks[0].total.toFixed(0)} MB`,
);
