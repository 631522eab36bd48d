import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { renderGif } from '../../dist/index.js';
import { gifbuild } from '../support/cli.ts';
import { FRAMES, faceX, makeClip, WIDTH } from '../support/head.ts';
import { makeFolder, makeProject, writeFiles } from '../support/project.ts';
import { psnr } from '../support/psnr.ts';
import { view } from '../support/viewer.ts';

const root = makeFolder();
const headFrames = makeClip(join(root, 'head.mkv'));
makeClip(join(root, 'empty.mkv'), false);

async function render(file, output) {
  const keys = { width: WIDTH, fps: 10, colours: 128, dither: 'none', max_size: 40_000, ...output };
  return (await renderGif({ video: { file }, output: keys }, { root })).bytes;
}

/** What is on screen at the time of each of the video's frames. A GIF may merge some of them. */
function framesOf(bytes) {
  const gif = view(bytes);
  return Array.from({ length: FRAMES }, (_, index) => gif.frameAt((index + 0.5) / 10).rgba);
}

test('a moving face gains, in a GIF that plays backwards', async () => {
  const wanted = headFrames.toReversed();
  const isFace = (x, y, index) => Math.hypot(x - faceX(FRAMES - 1 - index), y - 52) < 16;
  const [plain, focused] = await Promise.all(
    ['none', 'faces'].map(async (focus) =>
      framesOf(await render('head.mkv', { focus, direction: 'reverse' })),
    ),
  );
  expect(psnr(focused, wanted, WIDTH, isFace) - psnr(plain, wanted, WIDTH, isFace)).toBeGreaterThan(2.5);
  expect(psnr(plain, wanted, WIDTH) - psnr(focused, wanted, WIDTH)).toBeLessThan(0.7);
});

test('with no faces, the GIF is as without the key', async () => {
  expect(await render('empty.mkv', { focus: 'faces' })).toEqual(await render('empty.mkv', {}));
});

test('a box follows a GIF that is narrowed to fit', async () => {
  const small = { max_size: 14_000, shrink: ['width'] };
  const focused = await render('empty.mkv', { ...small, focus: '60:50:130:60' });
  const { width, height } = view(focused);
  expect(width).toBeLessThan(WIDTH * 0.8);
  const wanted = framesOf(await render('empty.mkv', { width, colours: 256, max_size: 'none' }));
  const plain = await render('empty.mkv', { width, max_size: focused.length });
  const gain = (counts) =>
    psnr(framesOf(focused), wanted, width, counts) - psnr(framesOf(plain), wanted, width, counts);
  expect(gain((x, y) => x > width * 0.7 && y > height * 0.56)).toBeGreaterThan(2);
  expect(gain((x) => x < width / 2)).toBeLessThan(0);
});

test('a box outside the picture, and a misspelt word, are explained', async () => {
  await expect(render('empty.mkv', { focus: '50:50:500:0' })).rejects.toThrow(
    'lies outside the 192×112 picture',
  );
  await expect(render('empty.mkv', { focus: 'face' })).rejects.toThrow("'faces'");
});

test('faces are sought only when the limit bites, only once, and leave the cache with their frames', async () => {
  const project = makeProject({ 'videos/head.mkv': readFileSync(join(root, 'head.mkv')) });
  const build = async (maxSize, width = WIDTH, env = {}) => {
    const output = `width = ${width}\nfocus = 'faces'\nmax_size = ${maxSize}`;
    writeFiles(project, { 'sources/a.toml': `[video]\nfile = 'head.mkv'\n[output]\n${output}\n` });
    expect((await gifbuild(project, [], { env })).status).toBe(0);
    const names = readdirSync(project, { recursive: true }).filter((name) => name.endsWith('.faces'));
    return names.map((name) => statSync(join(project, name)).mtimeMs);
  };
  expect(await build(105_000)).toEqual([]);
  const written = await build(35_000);
  expect(written).toHaveLength(1);
  expect(await build(30_000)).toEqual(written);
  // There is room for the frames of only one width.
  expect(await build(200_000, 160, { GIFBUILD_CACHE_MB: '1' })).toEqual([]);
});

test('an abort during the search ends its threads and leaves no files', async () => {
  const temporary = makeFolder();
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
  const controller = new AbortController();
  const detectors = [];
  const abortOnFaces = (worker) =>
    worker.once('message', (message) => {
      if (message[0]?.logit === undefined) return;
      detectors.push(worker);
      controller.abort();
    });
  process.on('worker', abortOnFaces);
  onTestFinished(() => {
    process.off('worker', abortOnFaces);
    vi.unstubAllEnvs();
  });
  const spec = { video: { file: 'head.mkv' }, output: { width: WIDTH, loss: 100, focus: 'faces' } };
  await expect(renderGif(spec, { root, signal: controller.signal })).rejects.toThrow('aborted');
  expect(new Set(detectors.map(({ threadId }) => threadId))).toEqual(new Set([-1]));
  expect(readdirSync(temporary)).toEqual([]);
});
