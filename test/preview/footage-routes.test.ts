import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ffmpeg, makeVideo, OLD_FFMPEG } from '../support/ffmpeg.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { oldVideo, until, watch } from './support.ts';

const specOf = (file) => `[video]\nfile = '${file}'\nduration = 0.2\n`;

test('serves the video that a spec names by ranges, with its cues, and nothing else', async () => {
  const root = makeProject({
    'videos/film.en.srt': '1\n00:00:01,000 --> 00:00:02,000\nBeside\n',
    'sources/film.toml': specOf('film'),
    'sources/inside.toml': specOf('inside'),
    'sources/outside.toml': specOf('../private.mp4'),
  });
  const at = (name) => join(root, name);
  oldVideo(at('videos/film.mp4'));
  oldVideo(at('private.mp4'));
  ffmpeg('-i', at('videos/film.mp4'), '-i', at('videos/film.en.srt'), '-c', 'copy', at('videos/inside.mkv'));
  const { url, ask, reaches } = await watch(root);

  const info = await (await ask('footage', { slug: 'film' })).json();
  expect(info).toMatchObject({
    name: 'videos/film.mp4',
    lengthSeconds: 3,
    width: 160,
    height: 120,
    rate: 10,
  });
  const bytes = readFileSync(at('videos/film.mp4'));
  const part = async (range) => {
    const response = await fetch(`${url}api/footage/file?slug=film`, { headers: { range } });
    return [response.status, Buffer.from(await response.arrayBuffer())];
  };
  expect(await part('bytes=10-19')).toEqual([206, bytes.subarray(10, 20)]);
  expect(await part('bytes=-7')).toEqual([206, bytes.subarray(-7)]);
  expect((await part(`bytes=${bytes.length}-`))[0]).toBe(416);

  for (const slug of ['film', 'inside']) {
    const { cues } = await (await ask('footage/cues', { slug })).json();
    expect(cues).toMatchObject([{ startSeconds: 1, endSeconds: 2, text: 'Beside' }]);
  }
  for (const slug of ['outside', '../private.mp4', 'videos/film.mp4'])
    expect((await ask('footage/file', { slug })).status).toBe(404);

  const lines = await (await ask('footage/frames', { slug: 'film', seconds: 'x', after: 1e9 })).text();
  expect(
    lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).startSeconds),
  ).toEqual(Array.from({ length: 30 }, (_, index) => index / 10));

  writeFiles(root, { 'sources/film.toml': '[video' });
  await reaches('film', 'failed');
  expect(await (await ask('footage', { slug: 'film' })).json()).toEqual(info);
});

test.runIf(process.platform === 'linux')(
  'a conversion has the lowest priority, and ends with its request',
  async () => {
    const root = makeProject({ 'videos/.keep': '', 'sources/long.toml': specOf('long') });
    const [short, long] = [join(root, 'short.avi'), join(root, 'videos/long.avi')];
    makeVideo(short, 'testsrc2=s=160x120:r=1:d=10', '-c:v', 'mpeg4');
    ffmpeg('-stream_loop', 500, '-i', short, '-c', 'copy', long);
    utimesSync(long, 1e9, 1e9);
    const { url, child, reaches } = await watch(root, undefined, { FFMPEG_PATH: OLD_FFMPEG });
    await reaches('long', 'ready');
    const children = () =>
      readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').match(/\d+/g) ?? [];

    const response = await fetch(`${url}api/footage/stream?slug=long&format=webm`);
    const reader = response.body.getReader();
    await reader.read();
    const niceness = (pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[18];
    expect(children().map(niceness)).toEqual(['19']);
    await reader.cancel();
    await until(() => children().length === 0);
  },
);
