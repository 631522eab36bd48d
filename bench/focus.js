// What `focus = 'faces'` gains and costs, against the same spec and size limit without it.
// Usage: node bench/focus.js VIDEO[@START_SECONDS]...
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeGif } from '../dist/gif/index.js';
import { findProject } from '../dist/index.js';
import { bundleAlone } from '../scripts/bundle.js';
import { gifbuild, makeProject, medianSeconds, printRow, write } from './support/harness.js';

const MIN_FACE_GAIN_DB = 2.5;
const MAX_WHOLE_LOSS_DB = 0.7;
/** Each limit is the size that the GIF has, without focus, at one of these losses. */
const LOSSES = [70, 200];
const OUTPUT = "width = 480\nfps = 12.5\ncolours = 'auto'\ndither = 'auto'";

// Two folders down, as `packagePath` needs.
const bundle = new URL('../node_modules/.cache/bench-scene.mjs', import.meta.url);
await bundleAlone(fileURLToPath(new URL('support/scene.js', import.meta.url)), fileURLToPath(bundle));
const { findFaces, openSpecScene, readerOf } = await import(bundle);

function isInFace(regions, x, y) {
  return regions.some(
    ({ left, top, width, height, strength }) =>
      strength === 1 && Math.hypot((x - left) / width - 0.5, (y - top) / height - 0.5) <= 0.5,
  );
}

/** The PSNR of the faces that the detector found, and of the whole picture, against the frames before encoding. */
function measure(bytes, scene, regionsAt) {
  const { frames } = decodeGif(bytes);
  const { width, height, delaysCs, read } = readerOf(scene);
  const source = new Uint8Array(width * height * 4);
  const [face, whole] = [0, 1].map(() => ({ squares: 0, pixels: 0 }));
  let [shown, shownUntilCs, clockCs] = [0, frames[0].delayCs, 0];
  for (const [position, frame] of scene.plan.frames.entries()) {
    while (shownUntilCs <= clockCs) shownUntilCs += frames[++shown].delayCs;
    clockCs += delaysCs[position];
    read(position, source, new Uint8Array(width * height));
    const [regions, { rgba }] = [regionsAt(frame), frames[shown]];
    for (let pixel = 0; pixel < width * height; pixel++) {
      let squares = 0;
      for (let at = pixel * 4; at < pixel * 4 + 3; at++) squares += (source[at] - rgba[at]) ** 2;
      whole.squares += squares;
      whole.pixels++;
      if (!isInFace(regions, pixel % width, Math.floor(pixel / width))) continue;
      face.squares += squares;
      face.pixels++;
    }
  }
  const psnr = ({ squares, pixels }) => 10 * Math.log10((255 ** 2 * 3 * pixels) / squares);
  return { face: psnr(face), whole: psnr(whole), faceShare: face.pixels / whole.pixels };
}

async function benchClip(word) {
  const [, video, start = 0] = /^(.*?)(?:@([\d.]+))?$/.exec(word);
  const root = makeProject(video, `start = ${start}\nduration = 4\n[output]\n${OUTPUT}`);
  const spec = readFileSync(join(root, 'sources/clip.toml'), 'utf8');
  const project = findProject(root);
  const coldBuild = (keys) => {
    write(root, 'sources/clip.toml', `${spec}${keys}\n`);
    rmSync(project.cacheDir, { recursive: true, force: true });
    const seconds = medianSeconds(1, () => gifbuild(root));
    return { seconds, bytes: readFileSync(join(root, 'output/clip.gif')) };
  };
  for (const loss of LOSSES) {
    const limit = `loss = 'auto'\nmax_size = ${coldBuild(`loss = ${loss}`).bytes.length}`;
    const [plain, focused] = [coldBuild(limit), coldBuild(`${limit}\nfocus = 'faces'`)];
    const { signal } = new AbortController();
    const { scene } = await openSpecScene(project, 'clip', signal);
    const regionsAt = await findFaces(scene);
    const [before, after] = [plain, focused].map(({ bytes }) =>
      measure(bytes, scene, regionsAt ?? (() => [])),
    );
    scene.frames.close();
    const change = (key) => `${before[key].toFixed(1)} → ${after[key].toFixed(1)}`;
    printRow(
      basename(word),
      loss,
      `${(before.faceShare * 100).toFixed(1)}%`,
      regionsAt ? change('face') : 'no faces',
      change('whole'),
      (focused.bytes.length / plain.bytes.length).toFixed(3),
      `${plain.seconds.toFixed(1)} → ${focused.seconds.toFixed(1)}`,
    );
    const isMet = regionsAt
      ? after.face - before.face >= MIN_FACE_GAIN_DB && before.whole - after.whole < MAX_WHOLE_LOSS_DB
      : plain.bytes.equals(focused.bytes);
    if (!isMet) process.exitCode = 1;
  }
}

const words = process.argv.slice(2);
if (words.length === 0) throw new Error('Name some videos.');
printRow('clip', 'plain loss', 'face area', 'face dB', 'whole dB', 'size ratio', 'seconds');
for (const word of words) await benchClip(word);
