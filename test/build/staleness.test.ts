import {
  appendFileSync,
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildProject } from '../../src/build/build.ts';
import { StatCache } from '../../src/build/staleness/stat-cache.ts';
import { fingerprintOf } from '../../src/cache/fingerprints.ts';
import { builtInFonts } from '../../src/media/fonts/folders.ts';
import { findProject } from '../../src/spec/project.ts';
import { build, SPEC, videoProject } from '../support/builds.ts';
import { gifbuild } from '../support/cli.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { picture } from '../support/pictures.ts';
import { makeFolder, makeProject, snapshot, writeFiles } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const CAPTION = "[[caption]]\ntext = 'Hi'\nsize = 20\n";

test('a build reports its facts, and the next has nothing to do', async () => {
  const root = videoProject({ 'sources/films/a.toml': SPEC + CAPTION });
  const first = await gifbuild(root);
  expect(first.stdout).toMatch(
    /^built {3}films\/a {2}[\d.]+ KB, 96×54, 10 frames, \d+ colours, loss 0, [\d.]+ s$/m,
  );
  expect(first.stdout).toContain('caption "Hi": size 20 at 10,');
  expect(view(join(root, 'output/films/a.gif'))).toMatchObject({ width: 96, totalCs: 100, loopCount: 0 });
  expect((await gifbuild(join(root, 'sources/films'))).stdout).toBe('1 up to date\n');
});

test('page data, comments, touching and cloning rebuild nothing', async () => {
  const root = videoProject({ 'sources/a.toml': SPEC });
  await build(root);
  writeFiles(root, {
    'sources/a.toml': `title = 'New'\npublished = 2030-01-01\n# a note\n${SPEC.replace('96', "'96'")}fps = 10\n`,
    'site.toml': "title = 'Other'\n[type_set.unused]\nsize = 9\n",
  });
  for (const name of ['videos/film.mp4', 'output/a.gif']) utimesSync(join(root, name), 5, 5);
  expect((await build(root)).statuses).toEqual({ a: 'fresh' });
  const clone = makeFolder();
  cpSync(root, clone, { recursive: true, filter: (path) => !path.endsWith('.gifbuild') });
  expect((await build(clone)).statuses).toEqual({ a: 'fresh' });
});

test('a font outside fonts/ counts too', async () => {
  const root = videoProject({ 'sources/a.toml': `${SPEC}${CAPTION}font = '../sources/own.ttf'\n` });
  const [first, second] = builtInFonts();
  copyFileSync(first, join(root, 'sources/own.ttf'));
  await build(root);
  copyFileSync(second, join(root, 'sources/own.ttf'));
  expect((await build(root)).results.a.reasons).toEqual(['sources/own.ttf changed']);
});

test('each thing that affects pixels rebuilds only what uses it, and says why', async () => {
  const typeSet = (size) => `[type_set.loud]\nfont = 'mine.ttf'\nsize = ${size}\n`;
  const styled = `${SPEC}[[caption]]\ntext = 'Hi'\ntype = 'loud'\n`;
  const root = videoProject({
    'site.toml': typeSet(20),
    'sources/plain.toml': SPEC,
    'sources/styled.toml': styled,
  });
  const useFont = (name) =>
    copyFileSync(
      builtInFonts().find((path) => path.endsWith(name)),
      join(root, 'fonts/mine.ttf'),
    );
  useFont('700Bold.ttf');
  await build(root);
  const reasonsAfter = async (change) => {
    change();
    const { results } = await build(root);
    return [results.plain.reasons.join(), results.styled.reasons.join()];
  };
  const record = join(root, 'output/.built/plain.json');
  expect(await reasonsAfter(() => writeFiles(root, { 'site.toml': typeSet(16) }))).toEqual([
    '',
    'captions changed',
  ]);
  expect(await reasonsAfter(() => useFont('300Light.ttf'))).toEqual(['', 'fonts/mine.ttf changed']);
  expect(await reasonsAfter(() => appendFileSync(join(root, 'sources/plain.toml'), 'fps = 5\n'))).toEqual([
    'fps changed from 10 to 5',
    '',
  ]);
  expect(await reasonsAfter(() => rmSync(join(root, 'output/plain.gif')))).toEqual([
    'output/plain.gif is missing',
    '',
  ]);
  expect(await reasonsAfter(() => appendFileSync(join(root, 'output/styled.gif'), 'x'))).toEqual([
    '',
    'output/styled.gif changed',
  ]);
  expect(
    await reasonsAfter(() =>
      writeFileSync(record, readFileSync(record, 'utf8').replace(/"encoder": \d+/, '"encoder": 0')),
    ),
  ).toEqual(["the encoder's version changed", '']);
  expect(
    await reasonsAfter(() => makeVideo(join(root, 'videos/film.mp4'), 'smptebars=s=128x72:r=10:d=1')),
  ).toEqual(Array(2).fill('videos/film.mp4 changed'));
  expect(await reasonsAfter(() => {})).toEqual(['', '']);
});

test('an edit that keeps the size and the modification time is noticed', async () => {
  const root = videoProject({ 'sources/a.toml': SPEC });
  const spec = join(root, 'sources/a.toml');
  utimesSync(spec, 5, 5);
  await build(root);
  await build(root);
  writeFileSync(spec, SPEC.replace('96', '64'));
  utimesSync(spec, 5, 5);
  expect((await build(root)).results.a.report.width).toBe(64);
});

test('editing a caption decodes nothing, and gives the bytes of a cold build', async () => {
  const root = videoProject({ 'sources/a.toml': SPEC });
  expect((await build(root, ['--verbose'])).stderr).toContain('-filter_complex');
  appendFileSync(join(root, 'sources/a.toml'), CAPTION);
  const warm = await build(root, [], { env: { GIF_DEBUG: 'y' } });
  expect([warm.statuses.a, warm.stderr]).toEqual(['built', '']);
  const before = snapshot(join(root, 'output'));
  rmSync(join(root, '.gifbuild'), { recursive: true });
  expect((await build(root, ['--force'], { env: { GIF_DEBUG: 'y' } })).stderr).toContain('-filter_complex');
  expect(snapshot(join(root, 'output'))).toEqual(before);
});

test('the frame cache holds a repeated frame once, and gives each back in its place', async () => {
  const colours = ['red', 'red', 'red', 'blue', 'blue', 'red'];
  const size = { width: 200, height: 100 };
  const root = makeProject({
    ...Object.fromEntries(colours.map((colour, at) => [`sources/stills/${at}.png`, picture(colour, size)])),
    'sources/a.toml': "[[frame]]\nimage = 'stills/*.png'\nduration = 0.1\n[output]\nwidth = 200\n",
  });
  expect((await build(root)).status).toBe(0);
  const folder = join(root, '.gifbuild/frames');
  const storedBytes = statSync(join(folder, readdirSync(folder)[0])).size;
  expect(Math.floor(storedBytes / (size.width * size.height * 4))).toBe(3);
  const gif = view(readFileSync(join(root, 'output/a.gif')));
  const shown = colours.map((_, at) => (gif.frameAt((at + 0.5) / 10).rgba[0] > 128 ? 'red' : 'blue'));
  expect(shown).toEqual(colours);
});

test('the frame cache stays within its limit', async () => {
  const specs = Object.fromEntries(
    [96, 98, 100, 102].map((width) => [`sources/w${width}.toml`, SPEC.replace('96', `${width}`)]),
  );
  const root = videoProject(specs);
  expect((await build(root, [], { env: { GIFBUILD_CACHE_MB: '0.5' } })).status).toBe(0);
  const folder = join(root, '.gifbuild/frames');
  expect(readdirSync(folder)).toHaveLength(2);
  expect(readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)).toBeLessThan(
    2 ** 19,
  );
});

test('--dry-run writes nothing, and --jobs changes no byte', async () => {
  const wide = SPEC.replace('96', '320');
  const root = videoProject({
    'sources/a.toml': `${wide}max_size = '50kb'\n`,
    'sources/b.toml': wide + CAPTION,
    'sources/c.toml': SPEC,
  });
  const before = snapshot(root);
  const dry = await gifbuild(root, ['--dry-run', 'a', 'sources/b.toml']);
  expect(dry.stdout).toMatch(/stale {3}a\n\s+because it has not been built yet\n[\s\S]*2 to build\n$/);
  expect(snapshot(root)).toEqual(before);
  expect((await build(root, ['--jobs', '1'])).status).toBe(0);
  const serial = snapshot(join(root, 'output'));
  const forced = await gifbuild(root, ['--jobs', '3', '--force', '--explain']);
  expect(forced.stdout.match(/because it was forced/g)).toHaveLength(3);
  expect(snapshot(join(root, 'output'))).toEqual(serial);
});

test('the palette is listed and shown without a rebuild, added colours included', async () => {
  const spec = `${SPEC}colours = 4\n[palette]\nadd = ['#123456']\n`;
  const root = videoProject({ 'sources/a.toml': spec });
  await build(root);
  writeFiles(root, { 'sources/a.toml': `${spec}list = 1\nshow = 1\n` });
  const { stdout } = await gifbuild(root);
  expect(stdout).toContain('#123456  rgb(18, 52, 86)');
  expect(stdout.match(/rgb\(/g)).toHaveLength(5);
  expect(stdout).toContain('1 up to date');
  expect(readFileSync(join(root, 'output/a.palette.png'), 'latin1').slice(1, 4)).toBe('PNG');
});

test('a format that is no longer asked for is removed', async () => {
  const root = videoProject({ 'sources/a.toml': `${SPEC}formats = ['gif', 'mp4']\n` });
  await build(root);
  expect(existsSync(join(root, 'output/a.mp4'))).toBe(true);
  writeFiles(root, { 'sources/a.toml': SPEC });
  await build(root);
  expect(existsSync(join(root, 'output/a.mp4'))).toBe(false);
});

test('a film is fingerprinted by its size and by pieces of it', () => {
  const film = join(makeFolder({ 'film.mkv': 'start' }), 'film.mkv');
  truncateSync(film, 2 ** 30);
  const prints = [fingerprintOf(film)];
  appendFileSync(film, 'a');
  prints.push(fingerprintOf(film));
  truncateSync(film, 2 ** 30);
  appendFileSync(film, 'b');
  expect(new Set([...prints, fingerprintOf(film)]).size).toBe(3);
});

test.each([
  [['--jobs', '0']],
  [['--shard', '3/2']],
  [['--nonsense']],
  [['no-such-slug']],
  [['-C', 'nowhere']],
])('wrong usage exits with 2: %j', async (args) => {
  const run = await gifbuild(videoProject({ 'sources/a.toml': SPEC }), args);
  expect([run.status, run.stdout]).toEqual([2, '']);
  expect(run.stderr).toContain(args.at(-1));
});

test.each(['output/a.gif', 'videos/film.mp4'])(
  '%s, deleted just as a build ends, is still missed',
  async (name) => {
    const root = videoProject({ 'sources/a.toml': SPEC });
    await build(root);
    rmSync(join(root, '.gifbuild'), { recursive: true });
    const { remember } = StatCache.prototype;
    const spy = vi.spyOn(StatCache.prototype, 'remember').mockImplementation(function (...args) {
      rmSync(join(root, name));
      remember.apply(this, args);
    });
    await buildProject(findProject(root)).finally(() => spy.mockRestore());
    expect((await build(root)).statuses).toEqual({ a: name.endsWith('.gif') ? 'built' : 'kept' });
  },
);
