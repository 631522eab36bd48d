import { appendFileSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, SPEC, videoProject } from '../support/builds.ts';
import { gifbuild } from '../support/cli.ts';
import { ffmpeg } from '../support/ffmpeg.ts';
import { makeProject, snapshot, writeFiles } from '../support/project.ts';

const handMade = (colour) => ffmpeg('-f', 'lavfi', '-i', `color=${colour}:s=8x8:d=0.1`, '-f', 'gif', '-');
const remove = (root, ...names) => {
  for (const name of names) rmSync(join(root, name), { recursive: true });
};

test('a slip in the name of the video of a built GIF is pointed out', async () => {
  const root = videoProject({ 'sources/a.toml': SPEC });
  await build(root);
  writeFiles(root, { 'sources/a.toml': SPEC.replace('film', 'flim') });
  expect((await build(root)).results.a.diagnostics).toMatchObject([
    { excerpt: expect.stringContaining('flim'), remedy: "Did you mean 'film.mp4'?" },
  ]);
});

test('without its video, a built GIF is kept, even by --force and with its font gone', async () => {
  const root = videoProject({ 'sources/a.toml': SPEC, 'sources/a.gif': handMade('red') });
  await build(root);
  const before = snapshot(join(root, 'output'));
  renameSync(join(root, 'videos'), join(root, 'away'));
  remove(root, '.gifbuild');
  const kept = await build(root, ['--force']);
  expect([kept.status, kept.statuses.a, kept.stderr]).toEqual([0, 'kept', '']);
  appendFileSync(join(root, 'sources/a.toml'), "[[caption]]\ntext = 'Hi'\nfont = 'absent.otf'\n");
  const changed = await build(root);
  expect(changed.status).toBe(0);
  expect(changed.stderr).toContain('the spec has changed since output/a.gif was built: captions changed');
  expect(snapshot(join(root, 'output'))).toEqual(before);

  writeFiles(root, { 'sources/a.toml': SPEC });
  await build(root);
  renameSync(join(root, 'away'), join(root, 'videos'));
  expect((await build(root)).statuses.a).toBe('fresh');
});

test('a GIF beside the spec is copied, and follows its changes', async () => {
  const root = makeProject({ 'sources/a.toml': "title = 'Old'\n", 'sources/a.gif': handMade('red') });
  expect((await gifbuild(root)).stdout).toContain(
    'kept    a  the spec names no source, so sources/a.gif stands in',
  );
  expect(readFileSync(join(root, 'output/a.gif'))).toEqual(handMade('red'));
  writeFiles(root, { 'sources/a.gif': handMade('blue') });
  await build(root);
  expect(readFileSync(join(root, 'output/a.gif'))).toEqual(handMade('blue'));
});

test('a GIF that someone put in output/ is never replaced by the one beside the spec', async () => {
  const root = makeProject({
    'sources/a.toml': SPEC,
    'sources/a.gif': handMade('red'),
    'output/a.gif': handMade('blue'),
  });
  expect((await build(root)).stderr).toContain('output/a.gif differs from the GIF beside the spec');
  expect(readFileSync(join(root, 'output/a.gif'))).toEqual(handMade('blue'));
});

test('with nothing to stand in, the error names the missing file at its line', async () => {
  const root = makeProject({
    'sources/a.toml': SPEC,
    'sources/b.toml': SPEC,
    'output/b.gif': 'version https://git-lfs',
  });
  const { status, stderr } = await build(root);
  expect(status).toBe(1);
  expect(stderr).toContain('sources/a.toml:2:8: error: the video videos/film.mp4 is missing');
  expect(stderr).toContain('output/b.gif should stand in for the missing source, but it is not a GIF');
});

describe('clean', () => {
  test('removes the cache and what a deleted spec built, and nothing else', async () => {
    const root = videoProject({
      'sources/stays.toml': SPEC,
      'sources/old/gone.toml': `${SPEC}[palette]\nshow = true\n`,
      'output/mine.gif': handMade('red'),
      'output/notes.txt': 'mine',
    });
    await build(root);
    remove(root, 'sources/old');
    const before = snapshot(root);
    expect((await gifbuild(root, ['clean', '--dry-run'])).stdout).toContain(
      'would remove output/old/gone.gif',
    );
    expect(snapshot(root)).toEqual(before);
    expect((await gifbuild(root, ['clean'])).status).toBe(0);
    expect(Object.keys(snapshot(join(root, 'output'))).sort()).toEqual([
      '.built/stays.json',
      'mine.gif',
      'notes.txt',
      'stays.gif',
    ]);
    expect([existsSync(join(root, '.gifbuild')), existsSync(join(root, 'output/old'))]).toEqual([
      false,
      false,
    ]);
    expect((await build(root)).statuses).toEqual({ stays: 'fresh' });
  });

  test('spares an orphan that was altered, or that could not be made again', async () => {
    const root = videoProject({
      'sources/altered.toml': SPEC,
      'sources/lost.toml': SPEC,
      'sources/copy.toml': '',
      'sources/copy.gif': handMade('red'),
    });
    await build(root);
    appendFileSync(join(root, 'output/altered.gif'), 'x');
    remove(root, 'sources/altered.toml', 'sources/copy.toml', 'sources/copy.gif');
    const before = snapshot(join(root, 'output'));
    expect((await gifbuild(root, ['clean'])).stdout).toContain(
      'left output/altered.gif, which has no spec: it is not as gifbuild wrote it',
    );
    remove(root, 'sources/lost.toml', 'videos/film.mp4');
    expect((await gifbuild(root, ['clean'])).stdout).toContain(
      'it could not be rebuilt, since videos/film.mp4 is missing',
    );
    expect(snapshot(join(root, 'output'))).toEqual(before);
  });
});
