// Wall time and peak memory from a video to a GIF, beside the peers.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  CLI,
  geometricMean,
  gifbuild,
  makeFolder,
  makeProject,
  medianSeconds,
  peakMegabytes,
  printRow,
  run,
} from './support/harness.js';

const PIPELINE = fileURLToPath(new URL('peers/pipeline.js', import.meta.url));
const PEERS = ['recipe', 'ffmpeg', 'gifski', 'sharp'];
const SECONDS = 4.6;

export const TYPICAL_OUTPUT = `[output]
fps = 18
colours = 74
dither = 'bayer:bayer_scale=3'
denoise = true
loss = 20
max_size = 'auto'`;

const kilobytesOf = (path) => Math.round(statSync(path).size / 1024);
const cellOf = ({ seconds, megabytes, kilobytes }) =>
  `${seconds.toFixed(2)}, ${megabytes.toFixed(0)}, ${kilobytes}`;

export async function benchSpeed(clips) {
  console.log('\nSeconds, peak megabytes with child processes, and the kilobytes of the GIF');
  printRow('', 'gifbuild', ...PEERS);
  const rows = [];
  for (const { name, path, startSeconds } of clips) {
    const project = () =>
      makeProject(path, `start = ${startSeconds}\nduration = ${SECONDS}\n${TYPICAL_OUTPUT}`);
    const root = project();
    const ownMemory = await peakMegabytes(process.execPath, [CLI], root);
    const row = [
      {
        seconds: medianSeconds(3, () => gifbuild(project())),
        megabytes: ownMemory.total,
        kilobytes: kilobytesOf(join(root, 'output/clip.gif')),
      },
    ];
    for (const peer of PEERS) {
      const folder = makeFolder();
      const args = [PIPELINE, peer, path, startSeconds, SECONDS, folder];
      const seconds = medianSeconds(1, () => run(process.execPath, args));
      // The process that only drives the peer is not the peer's to answer for.
      const { own, total } = await peakMegabytes(process.execPath, args);
      row.push({ seconds, megabytes: total - own, kilobytes: kilobytesOf(join(folder, 'out.gif')) });
    }
    printRow(name, ...row.map(cellOf));
    rows.push(row);
  }
  const shares = PEERS.map((_, at) => geometricMean(rows.map((row) => row[0].seconds / row[at + 1].seconds)));
  printRow('our share of the time', '', ...shares.map((share) => share.toFixed(2)));
}
