import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gifbuild } from '../support/cli.ts';
import { ffmpeg } from '../support/ffmpeg.ts';
import { GIFS } from '../support/gifs.ts';
import { makeFolder } from '../support/project.ts';

const folder = makeFolder({
  ...GIFS,
  'cut.gif': GIFS['whole.gif'].subarray(0, -20),
  'text.gif': 'hello there',
});

test('describes the file and each frame', async () => {
  const { status, stdout } = await gifbuild(folder, ['info', 'patches.gif']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/24x16[\s\S]*global of 8 colours[\s\S]*plays 3 times[\s\S]*5 frames in 0.50 s/);
  expect(stdout).toMatch(/#2 +9x7 +4,2 +0.10 s +previous +global +7 +\d+\n/);
});

test("--json's frames account for every byte", async () => {
  const [gif] = JSON.parse(
    (await gifbuild(folder, ['info', '--json', '-'], { input: GIFS['whole.gif'] })).stdout,
  );
  expect(gif).toMatchObject({ width: 24, height: 16, loopCount: 0, totalCs: 46, comments: [] });
  const [header, loop, trailer] = [13 + 8 * 3, 19, 1];
  expect(gif.frames.reduce((sum, frame) => sum + frame.bytes, header + loop + trailer)).toBe(gif.bytes);
});

test('a bad file fails, and the others are still described', async () => {
  const { status, stdout, stderr } = await gifbuild(folder, ['info', 'text.gif', 'cut.gif', 'still.gif']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/text.gif: error: this is not a GIF[\s\S]*cut.gif: error: the file ends early/);
  expect(stdout).toMatch(/cut.gif: GIF89a[\s\S]*still.gif: GIF89a/);
});

test('describes a video, with its subtitle tracks', async () => {
  const root = makeFolder({ 'a.srt': '1\n00:00:00,000 --> 00:00:01,000\nHi\n', 'empty.mp4': '' });
  const picture = ['-f', 'lavfi', '-i', 'testsrc2=s=64x36:r=25:d=2'];
  const track = ['-i', join(root, 'a.srt'), '-metadata:s:s', 'language=fra', '-metadata:s:s', 'title=Films'];
  ffmpeg(...picture, ...track, '-c:s', 'srt', join(root, 'a.mkv'));
  expect((await gifbuild(root, ['info', 'a.mkv'])).stdout).toMatch(
    /0:02.00.*64x36.*25 fps.*fra, Films, subrip/s,
  );
  const { status, stdout, stderr } = await gifbuild(root, ['info', '--json', 'a.mkv', 'empty.mp4']);
  expect(JSON.parse(stdout)).toMatchObject([
    {
      kind: 'video',
      durationSeconds: 2,
      width: 64,
      height: 36,
      fps: 25,
      isHdr: false,
      subtitles: [{ language: 'fra' }],
    },
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('empty.mp4 is empty')]);
});

test("takes wildcards, and a project's slugs", async () => {
  const root = makeFolder({
    'site.toml': '',
    'output/films/a.gif': GIFS['still.gif'],
    'x1.gif': GIFS['small.gif'],
  });
  const { stdout, stderr } = await gifbuild(root, ['info', '--json', 'films/a', 'x?.gif', 'films/b']);
  expect(JSON.parse(stdout)).toMatchObject([
    { file: 'output/films/a.gif', width: 24 },
    { file: 'x1.gif', width: 8 },
  ]);
  expect(stderr).toContain('cannot use films/b: there is no such file');
});
