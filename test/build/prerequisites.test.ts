import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildProject, findProject } from '../../dist/index.js';
import { build } from '../support/builds.ts';
import { gifbuild } from '../support/cli.ts';
import { picture, svg } from '../support/pictures.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const RED = [255, 0, 0, 255];
const BLUE = [0, 0, 255, 255];
const frame = (image) => `[[frame]]\nimage = '${image}'\n`;
const BASE = { 'sources/z.toml': frame('z.png'), 'sources/z.png': picture('red') };
const colourOf = (root, slug) => view(join(root, `output/${slug}.gif`)).frames[0].pixel(4, 4);
const linking = (href) => svg(`<image href="${href}" width="20" height="20"/>`);

describe.each([
  ['a frame', { 'sources/a.toml': frame('../output/z.gif') }],
  ['a glob', { 'sources/a.toml': frame('../output/z*.gif') }],
  [
    'an overlay',
    {
      'sources/a.toml': `${frame('white.png')}[[overlay]]\nimage = '../output/z.gif'\nmargin = 0\n`,
      'sources/white.png': picture('white'),
    },
  ],
  [
    'a link in an SVG',
    { 'sources/a.toml': "[svg]\nfile = 'a.svg'\n", 'sources/a.svg': linking('../output/z.gif') },
  ],
  [
    'a third spec',
    { 'sources/a.toml': frame('../output/m.gif'), 'sources/m.toml': frame('../output/z.gif') },
  ],
])("a spec that uses another's GIF through %s", (_, files) => {
  test('is built after it, cold and after a change', async () => {
    const root = makeProject({ ...BASE, ...files });
    expect((await build(root)).statuses).toMatchObject({ a: 'built', z: 'built' });
    expect(colourOf(root, 'a')).toEqual(RED);
    expect((await build(root)).statuses).toMatchObject({ a: 'fresh', z: 'fresh' });
    writeFiles(root, { 'sources/z.png': picture('blue') });
    expect((await build(root, ['--dry-run'])).statuses).toMatchObject({ a: 'stale', z: 'stale' });
    expect((await build(root, ['a', '--jobs', '1'])).statuses).toMatchObject({ a: 'built', z: 'built' });
    expect(colourOf(root, 'a')).toEqual(BLUE);
  });
});

test.skipIf(process.platform === 'win32')("a video may be a link to another spec's GIF", async () => {
  const root = makeProject({ ...BASE, 'sources/a.toml': "[video]\nfile = 'z.gif'\n", 'videos/.keep': '' });
  symlinkSync('../output/z.gif', join(root, 'videos/z.gif'));
  expect((await build(root, ['a'])).statuses).toEqual({ a: 'built', z: 'built' });
  expect(colourOf(root, 'a')).toEqual(RED);
});

test('each shard builds what its specs use, and --force leaves those alone', async () => {
  const files = { ...BASE, 'sources/a.toml': frame('../output/z.gif') };
  const roots = [makeProject(files), makeProject(files)];
  for (const [index, root] of roots.entries())
    expect((await build(root, ['--shard', `${index + 1}/2`])).status).toBe(0);
  const root = roots.find((folder) => existsSync(join(folder, 'output/a.gif')));
  expect(colourOf(root, 'a')).toEqual(RED);
  expect((await build(root, ['a', '--force'])).statuses).toEqual({ a: 'built' });
});

test('a cycle is an error that names it, with its line', async () => {
  const root = makeProject({
    'sources/a.toml': frame('../output/b.gif'),
    'sources/b.toml': frame('../output/a.gif'),
    'sources/self.toml': frame('../output/s*.gif'),
  });
  const { status, stderr } = await gifbuild(root);
  expect(status).toBe(1);
  expect(stderr).toContain('sources/b.toml:2:9: error: this GIF is made from itself: b → a → b');
  expect(stderr).toContain('sources/a.toml:2:9: error: it uses the output of b, which could not be built');
  expect(stderr).toContain('this GIF is made from itself: self → self');
});

test('a GIF is not called fresh when one that it uses has failed, and clean spares what is used', async () => {
  const root = makeProject({ ...BASE, 'sources/a.toml': frame('../output/z.gif') });
  await build(root);
  const before = readFileSync(join(root, 'output/a.gif'));
  writeFiles(root, { 'sources/z.toml': frame('absent.png') });
  expect((await build(root)).statuses).toEqual({ a: 'failed', z: 'failed' });
  expect(readFileSync(join(root, 'output/a.gif'))).toEqual(before);
  rmSync(join(root, 'sources/z.toml'));
  expect((await gifbuild(root, ['clean'])).stdout).toContain('a is made from it');
  expect((await build(root)).statuses).toEqual({ a: 'fresh' });
});

test("an SVG's linked image that changes during encoding makes the next run build again", async () => {
  const root = makeProject({
    'sources/a.toml': "[svg]\nfile = 'a.svg'\n",
    'sources/a.svg': linking('linked.png'),
    'sources/linked.png': picture('red'),
  });
  const onEvent = ({ stage }) =>
    stage === 'encoding' && writeFiles(root, { 'sources/linked.png': picture('blue') });
  await buildProject(findProject(root), { onEvent });
  expect(colourOf(root, 'a')).toEqual(RED);
  expect((await build(root)).results.a.reasons).toEqual(['sources/linked.png changed']);
  expect(colourOf(root, 'a')).toEqual(BLUE);
});
