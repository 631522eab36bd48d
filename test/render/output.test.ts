import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, VIDEO, videoProject } from '../support/builds.ts';
import { ffmpeg, makeVideo } from '../support/ffmpeg.ts';
import { makeProject } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const RAMP = "color=s=32x32:r=10:d=0.5,format=gray,geq=lum='N*50+20'";
const BUSY = 'mandelbrot=s=320x240:r=20,trim=duration=3';

/** Fails on any warning but those given, by slug. */
async function gifs(outputs, graph, warnings = {}) {
  const specs = Object.entries(outputs).map(([slug, keys]) => [
    `sources/${slug}.toml`,
    `${VIDEO}[output]\n${keys}\n`,
  ]);
  const root = videoProject(Object.fromEntries(specs), graph);
  const { results } = await build(root);
  expect(Object.values(results).flatMap(({ diagnostics }) => diagnostics)).toMatchObject(
    Object.entries(warnings).map(([slug, pattern]) => ({
      file: `sources/${slug}.toml`,
      message: expect.stringMatching(pattern),
    })),
  );
  const read = (slug) => readFileSync(join(root, `output/${slug}.gif`));
  return Object.fromEntries(
    Object.keys(outputs).map((slug) => [
      slug,
      { ...view(read(slug)), bytes: read(slug), report: results[slug].report },
    ]),
  );
}

test('loop, direction, hold and comment', async () => {
  const small = 'width = 32\n';
  const { once, reverse, boomerang } = await gifs(
    {
      once: `${small}loop = 'once'\ncomment = 'Café'`,
      reverse: `${small}loop = 3\ndirection = 'reverse'\nhold = 1.5`,
      boomerang: `${small}direction = 'boomerang'`,
    },
    RAMP,
  );
  const order = (gif) => gif.frames.map((frame) => Math.round((frame.pixel(9, 9)[0] - 20) / 50));
  expect([once.loopCount, reverse.loopCount, boomerang.loopCount]).toEqual([null, 2, 0]);
  expect([order(once), order(reverse), order(boomerang)]).toEqual([
    [0, 1, 2, 3, 4],
    [4, 3, 2, 1, 0],
    [0, 1, 2, 3, 4, 3, 2, 1],
  ]);
  expect(reverse.frames.map((frame) => frame.delayCs)).toEqual([10, 10, 10, 10, 160]);
  expect(once.bytes.includes('Café')).toBe(true);
});

test('max_size is met closely, and a target or shrink says what gave way', async () => {
  const { tight, auto, emoji, narrowed, roomy } = await gifs(
    {
      tight: "width = 320\nfps = 20\nmax_size = '300kb'",
      auto: "width = 480\nfps = 20\ncolours = 256\ndither = 'floyd_steinberg'\nmax_size = 'auto'",
      emoji: "target = 'slack-emoji'\nfps = 20",
      narrowed: "width = 320\nmax_size = '20kb'\nshrink = ['width']",
      roomy: "width = 64\nmax_size = '1mb'\nshrink = ['width', 'fps']",
    },
    BUSY,
    { narrowed: /only at \d+×\d+ pixels/, tight: /only at loss/ },
  );
  for (const [gif, limit] of [
    [tight, 300 * 1024],
    [auto, 3 * 0.45 * 2 ** 20],
    [narrowed, 20 * 1024],
  ]) {
    expect(gif.bytes.length).toBeLessThanOrEqual(limit);
    expect(gif.bytes.length).toBeGreaterThanOrEqual(limit * 0.95);
    expect([gif.totalCs, gif.report.loss > 0]).toEqual([300, true]);
  }
  expect([emoji.width, emoji.height, emoji.totalCs]).toEqual([128, 96, 300]);
  expect(emoji.frames.length).toBeLessThanOrEqual(50);
  expect(new Set(emoji.frames.map(({ delayCs }) => delayCs)).size).toBe(1);
  expect(emoji.bytes.length).toBeLessThanOrEqual(128_000);
  expect(emoji.report.gaveWay[0]).toMatch(/^fps 20 → /);
  expect(narrowed.report.gaveWay).toEqual([`width 320 → ${narrowed.width}`]);
  expect(narrowed.height).toBe(Math.round(narrowed.width * 0.75));
  expect(roomy.report).toMatchObject({ gaveWay: [], loss: 0 });
});

test('a caption keeps its times, and scrolls, on a picture that is held', async () => {
  const picture = ffmpeg(
    '-f',
    'lavfi',
    '-i',
    'color=blue:s=96x54',
    '-frames',
    1,
    '-f',
    'image2',
    '-c',
    'png',
    '-',
  );
  const held =
    "[[frame]]\nimage = 'a.png'\ndelay = 3\n[[caption]]\ntext = 'Hi'\nsize = 20\nfrom = 1\nto = 1.5\n";
  const root = makeProject({
    'sources/a.png': picture,
    'sources/a.toml': held,
    'sources/b.toml': `${held}scroll = true\n`,
  });
  await build(root);
  const [still, scrolling] = ['a', 'b'].map((slug) => view(join(root, `output/${slug}.gif`)));
  expect(still.frames.map(({ delayCs }) => delayCs)).toEqual([100, 50, 150]);
  expect([scrolling.frames.length > 8, scrolling.totalCs]).toEqual([true, 300]);
});

test.each([
  [142, true],
  [164, false],
])('after a seek in a 4:4:4 video by x264 build %i, the decoder is told so: %s', async (madeBy, isTold) => {
  const root = makeProject({ 'sources/a.toml': `${VIDEO}start = 1\n[output]\nwidth = 32\n` });
  const video = join(root, 'videos/film.mp4');
  // Without CABAC, old builds and new ones wrote the same, so the file is sound whichever it names.
  makeVideo(
    video,
    'testsrc2=s=64x48:r=10:d=2',
    '-pix_fmt',
    'yuv444p',
    '-g',
    5,
    '-x264-params',
    'cabac=0:8x8dct=0',
  );
  writeFileSync(
    video,
    readFileSync(video, 'latin1').replace(/x264 - core \d{3}/, `x264 - core ${madeBy}`),
    'latin1',
  );
  const { status, stderr } = await build(root, ['--verbose']);
  expect(status).toBe(0);
  const commands = stderr.split('\n').filter((line) => line.includes(' -ss 1 '));
  expect(commands.length).toBeGreaterThan(1);
  for (const command of commands) expect(command.includes(`-ss 1 -x264_build ${madeBy} `)).toBe(isTold);
});
