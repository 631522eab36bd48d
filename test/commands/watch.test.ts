import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { builtInFonts } from '../../src/media/fonts/folders.ts';
import { BLUE, cornerOf, framesOf, GREEN, IMAGES, oldVideo, RED, until, watch } from '../preview/support.ts';
import { gifbuild } from '../support/cli.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { picture, svg } from '../support/pictures.ts';
import { makeFolder, makeProject, writeFiles } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const CLIP = "[video]\nfile = 'clip'\n[output]\nwidth = 160\nfps = 10\n";

test('follows saves, renames, new folders, moves and deletions, and rebuilds nothing else', async () => {
  const root = makeProject({
    ...IMAGES,
    'sources/a.toml': framesOf('red'),
    'sources/other.toml': framesOf('red'),
  });
  const watcher = await watch(root);
  await watcher.shows('a', RED);
  await watcher.reaches('other', 'ready');

  writeFiles(root, { 'sources/a.toml': framesOf('green') });
  await watcher.shows('a', GREEN);
  for (const [name, colour] of [
    ['blue', BLUE],
    ['red', RED],
  ]) {
    writeFiles(root, { 'sources/saving': framesOf(name) });
    renameSync(join(root, 'sources/saving'), join(root, 'sources/a.toml'));
    await watcher.shows('a', colour);
  }
  writeFiles(root, { 'sources/new/é #1.toml': framesOf('../blue') });
  await watcher.shows('new/é #1', BLUE);
  renameSync(join(root, 'sources/new'), join(root, 'sources/moved'));
  await watcher.shows('moved/é #1', BLUE);
  rmSync(join(root, 'sources/a.toml'));
  await until(() => !watcher.gifs.has('a'));

  expect([...watcher.gifs.keys()].sort()).toEqual(['moved/é #1', 'other']);
  expect(cornerOf(root, 'a')).toBe(String(RED));
  expect(watcher.builds('other')).toBe(1);
  expect(watcher.output()).not.toContain('error');
});

test.runIf(process.platform === 'linux').each(['darwin', 'win32'])(
  'follows specs and videos with the kind of watcher that %s has',
  async (system) => {
    const root = makeProject({ ...IMAGES, 'sources/a.toml': framesOf('red'), 'sources/b.toml': CLIP });
    oldVideo(join(root, 'videos/clip.mp4'));
    const NODE_OPTIONS = `--import=${new URL('../preview/other-system.js', import.meta.url)}`;
    const watcher = await watch(root, undefined, { NODE_OPTIONS, WATCH_AS: system });
    await watcher.reaches('b', 'ready');
    writeFiles(root, { 'sources/a.toml': framesOf('green') });
    await watcher.shows('a', GREEN);
    oldVideo(join(root, 'videos/clip.mp4'), 'smptebars=s=160x120:r=10:d=1');
    await until(() => watcher.builds('b') === 2);
    expect(watcher.output()).not.toContain('rror');
  },
);

test('builds a GIF again when it is deleted, or all of output/ is', async () => {
  const root = makeProject({ ...IMAGES, 'sources/in/a.toml': framesOf('../red') });
  const watcher = await watch(root);
  for (const [builds, name] of ['output/in/a.gif', 'output', 'output/in/a.gif'].entries()) {
    await until(() => watcher.builds('in/a') === builds + 1);
    // The watcher needs a moment to take up a folder that is new.
    await sleep(500);
    rmSync(join(root, name), { recursive: true });
  }
  await until(() => watcher.builds('in/a') === 4);
  expect(cornerOf(root, 'in/a')).toBe(String(RED));
});

test('the last of a burst of saves wins, and nothing is left behind', async () => {
  const root = makeProject({ 'sources/a.toml': CLIP });
  oldVideo(join(root, 'videos/clip.mp4'));
  const watcher = await watch(root);
  for (let save = 0; save <= 20; save++) {
    writeFiles(root, { 'sources/a.toml': CLIP.replace('160', String(100 + save)) });
    await sleep(save * 4);
  }
  await until(() => watcher.output().includes(' 120×90'));
  await watcher.reaches('a', 'ready');
  await watcher.stop();
  expect(view(join(root, 'output/a.gif')).width).toBe(120);
  expect((await gifbuild(root, ['--dry-run'])).stdout).toBe('1 up to date\n');
  expect(readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test('a save cancels a long build, and the saved spec goes first', async () => {
  const long =
    "[svg]\nfile = 'a.svg'\n[[phase]]\nindex_start = 0\nindex_end = 1\nsteps = 5000\n[phase.replace]\nSIZE = '{t * 300}'\n";
  const root = makeProject({
    ...IMAGES,
    'sources/a.svg': svg('<circle r="SIZE"/>', { width: 400, height: 400 }),
    'sources/long.toml': long,
  });
  const watcher = await watch(root);
  await watcher.reaches('long', 'building');
  writeFiles(root, { 'sources/quick.toml': framesOf('red') });
  await watcher.shows('quick', RED);
  writeFiles(root, { 'sources/long.toml': framesOf('blue') });
  await until(() => watcher.builds('long') > 0);
  expect(watcher.output()).toMatch(/built {3}long .* 8×8/);
  expect(watcher.builds('long')).toBe(1);
});

test('a broken spec or site.toml shows its error, keeps the GIF, and recovers', async () => {
  const root = makeProject({ ...IMAGES, 'sources/a.toml': framesOf('red') });
  const watcher = await watch(root);
  await watcher.shows('a', RED);
  writeFiles(root, { 'sources/a.toml': `${framesOf('green')}[output]\nfps = 'fast'\n` });
  await watcher.reaches('a', 'failed');
  const { diagnostics } = await (await watcher.ask('detail', { slug: 'a' })).json();
  expect(diagnostics).toMatchObject([{ file: 'sources/a.toml', line: 5, excerpt: "fps = 'fast'" }]);
  expect(cornerOf(root, 'a')).toBe(String(RED));
  writeFiles(root, { 'sources/a.toml': framesOf('red') });
  await until(() => watcher.output().includes('fresh   a'));

  writeFiles(root, { 'site.toml': 'title = ', 'sources/a.toml': framesOf('blue') });
  await until(() => watcher.project.diagnostics.length > 0);
  writeFiles(root, { 'site.toml': "title = 'Mended'" });
  await watcher.shows('a', BLUE);
  await until(() => watcher.project.title === 'Mended');
  expect(watcher.project.diagnostics).toEqual([]);
  expect(watcher.output().match(/site\.toml:1:\d+: error/g)).toHaveLength(1);
});

test('follows frames, globs, overlays, SVGs and what they link to, and other GIFs', async () => {
  const root = makeProject({
    'sources/walk-1.png': picture('#f00'),
    'sources/glob.toml': "[[frame]]\nimage = 'walk-*.png'\n",
    'sources/marked.toml': `${framesOf('walk-1')}[[overlay]]\nimage = '../art/logo.png'\nplacement = '0,0'\nmargin = 0\n`,
    'sources/drawn.svg': svg('<image href="part.png" width="20" height="20"/>'),
    'sources/part.png': picture('#f00'),
    'sources/drawn.toml': "[[frame]]\nimage = 'drawn.svg'\n",
  });
  const watcher = await watch(root);
  await watcher.reaches('marked', 'failed');
  await watcher.shows('drawn', RED);
  await watcher.shows('glob', RED);
  writeFiles(root, { 'sources/second.toml': "[[frame]]\nimage = '../output/glob.gif'\n" });
  await watcher.shows('second', RED);

  writeFiles(root, { 'art/logo.png': picture('#00f') });
  await watcher.shows('marked', BLUE);
  writeFiles(root, { 'sources/walk-0.png': picture('#0f0') });
  await watcher.shows('glob', GREEN);
  await watcher.shows('second', GREEN);
  writeFiles(root, { 'sources/part.png': picture('#00f') });
  await watcher.shows('drawn', BLUE);
  writeFiles(root, { 'sources/drawn.svg': svg('<rect width="20" height="20" fill="#0f0"/>') });
  await watcher.shows('drawn', GREEN);
  await watcher.reaches('drawn', 'ready');
  await watcher.stop();
  expect((await gifbuild(root, ['--dry-run'])).stdout).toBe('4 up to date\n');
});

test.skipIf(process.platform === 'win32')(
  'follows linked videos and fonts, subtitles and site.toml',
  async () => {
    const cue = (text) => `1\n00:00:00,000 --> 00:00:02,000\n${text}\n`;
    const [light, heavy] = ['300Light', '800ExtraBold'].map((weight) =>
      builtInFonts().find((path) => path.includes(weight)),
    );
    const elsewhere = makeFolder({ 'fonts/own.ttf': readFileSync(light) });
    const root = makeProject({
      'sources/a.toml': `${CLIP}[subtitles]\nfont = 'own.ttf'\n`,
      'videos/clip.srt': cue('One'),
    });
    oldVideo(join(elsewhere, 'film.mp4'));
    symlinkSync(join(elsewhere, 'film.mp4'), join(root, 'videos/clip.mp4'));
    rmSync(join(root, 'fonts'), { recursive: true });
    symlinkSync(join(elsewhere, 'fonts'), join(root, 'fonts'));
    const watcher = await watch(root);
    const edits = [
      () => {},
      () => writeFiles(root, { 'videos/clip.srt': cue('Two') }),
      () => copyFileSync(heavy, join(elsewhere, 'fonts/own.ttf')),
      () => writeFiles(root, { 'site.toml': "[defaults.output]\nflip = 'vertical'\n" }),
      () => {
        oldVideo(join(elsewhere, 'next.mp4'), 'smptebars=s=160x120:r=10:d=1');
        renameSync(join(elsewhere, 'next.mp4'), join(elsewhere, 'film.mp4'));
      },
    ];
    const seen = new Set();
    for (const edit of edits) {
      edit();
      await until(() => watcher.builds('a') > seen.size);
      seen.add(readFileSync(join(root, 'output/a.gif'), 'base64'));
    }
    expect(seen.size).toBe(edits.length);
  },
);

test.skipIf(process.platform === 'win32')(
  'follows a link whose target comes, goes and comes back',
  async () => {
    const root = makeProject({
      'sources/a.toml': framesOf('linked'),
      'sources/b.toml': framesOf('folder/linked'),
    });
    const disk = join(makeFolder(), 'disk');
    symlinkSync(join(disk, 'linked.png'), join(root, 'sources/linked.png'));
    symlinkSync(disk, join(root, 'sources/folder'));
    const watcher = await watch(root);
    for (const colours of [
      { '#f00': RED, '#0f0': GREEN },
      { '#00f': BLUE, '#f00': RED },
    ]) {
      rmSync(disk, { recursive: true, force: true });
      for (const slug of ['a', 'b']) await watcher.reaches(slug, 'failed');
      for (const [fill, colour] of Object.entries(colours)) {
        writeFiles(disk, { 'linked.png': picture(fill) });
        for (const slug of ['a', 'b']) await watcher.shows(slug, colour);
      }
    }
    await watcher.stop();
    expect((await gifbuild(root, ['--dry-run'])).status).toBe(0);
  },
);

test('leaves a video that is being copied until it is whole, and builds others meanwhile', async () => {
  const root = makeProject({ ...IMAGES });
  makeVideo(join(root, 'whole.mkv'), 'testsrc2=s=160x120:r=10:d=3');
  const bytes = readFileSync(join(root, 'whole.mkv'));
  let at = Math.floor(bytes.length / 2);
  writeFileSync(join(root, 'videos/clip.mkv'), bytes.subarray(0, at));
  const trickle = setInterval(
    () => appendFileSync(join(root, 'videos/clip.mkv'), bytes.subarray(at, ++at)),
    100,
  );
  writeFiles(root, { 'sources/a.toml': CLIP, 'sources/other.toml': framesOf('red') });
  const watcher = await watch(root);
  await watcher.reaches('a', 'waiting');
  await watcher.shows('other', RED);
  clearInterval(trickle);
  expect(existsSync(join(root, 'output/a.gif'))).toBe(false);
  appendFileSync(join(root, 'videos/clip.mkv'), bytes.subarray(at));
  await until(() => watcher.builds('a') > 0);
  expect(view(join(root, 'output/a.gif')).totalCs).toBe(300);
  expect(watcher.output()).not.toMatch(/error|warning/);
});

test('shows a draft before the real GIF, and writes what a plain build would', async () => {
  const root = makeProject({ 'sources/a.toml': CLIP });
  oldVideo(join(root, 'videos/clip.mp4'));
  const watcher = await watch(root);
  await watcher.reaches('a', 'ready');
  const [before, { built }] = [readFileSync(join(root, 'output/a.gif')), watcher.gifs.get('a')];
  watcher.history.length = 0;
  appendFileSync(join(root, 'sources/a.toml'), "[[caption]]\ntext = 'Hi'\n");
  await until(() => watcher.gifs.get('a').built.version !== built.version);

  expect(watcher.history.find(({ hasDraft }) => hasDraft)).toMatchObject({ state: 'building', built });
  expect(watcher.gifs.get('a')).toMatchObject({ state: 'ready', hasDraft: false });
  const previous = await watcher.ask('gif', { slug: 'a', edition: 'previous' });
  expect(before.equals(Buffer.from(await previous.arrayBuffer()))).toBe(true);
  const watched = readFileSync(join(root, 'output/a.gif'));
  await watcher.stop();
  await gifbuild(root, ['--force']);
  expect(watched.equals(readFileSync(join(root, 'output/a.gif')))).toBe(true);
});

test('given a slug, builds other GIFs only once they are saved', async () => {
  const root = makeProject({
    ...IMAGES,
    'sources/a.toml': framesOf('red'),
    'sources/b.toml': framesOf('red'),
  });
  const watcher = await watch(root, ['b', '--port', '0']);
  await watcher.reaches('a', 'stale');
  expect([cornerOf(root, 'a'), cornerOf(root, 'b')]).toEqual([undefined, String(RED)]);
  expect(watcher.output()).toContain(`${watcher.url}#b`);
  writeFiles(root, { 'sources/a.toml': framesOf('blue') });
  await watcher.shows('a', BLUE);
});

test('explains a wrong slug, a wrong port and a port in use', async () => {
  const root = makeProject({ ...IMAGES, 'sources/hello.toml': framesOf('red') });
  const { port } = new URL((await watch(root)).url);
  const runs = await Promise.all(
    [['helo'], ['--port', 'x'], ['--port', port]].map((args) => gifbuild(root, ['watch', ...args])),
  );
  expect(runs).toMatchObject([
    { status: 2, stderr: expect.stringContaining("Did you mean 'hello'?") },
    { status: 2, stderr: expect.stringContaining('--port cannot be') },
    { status: 1, stderr: expect.stringContaining(`cannot listen on port ${port}: it is in use`) },
  ]);
});
