import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { addFile, planAdding } from '../../src/authoring/videos.ts';
import { projectAt } from '../../src/spec/project.ts';
import { makeFolder, makeProject } from '../support/project.ts';

// As on a FAT disk.
vi.mock('node:fs', async (original) => {
  const refuse = () => {
    throw Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
  };
  return { ...(await original()), symlinkSync: refuse, linkSync: refuse };
});

test('where no link can be made, a video is copied, and still replaces nothing', () => {
  const project = projectAt(makeProject({ 'videos/taken.mp4': 'mine' }));
  const from = join(makeFolder({ 'a.mp4': 'video' }), 'a.mp4');
  expect(addFile(project, from, 'a.mp4')).toBe('copied');
  expect(lstatSync(join(project.videosDir, 'a.mp4')).isFile()).toBe(true);
  expect(() => addFile(project, from, 'taken.mp4')).toThrow('EEXIST');
  const contents = readdirSync(project.videosDir).map((name) =>
    readFileSync(join(project.videosDir, name), 'utf8'),
  );
  expect(contents).toEqual(['video', 'mine']);
});

test.each([
  ['.hidden.mp4', 'hidden.mp4'],
  ['a: b?.mov', 'a- b-.mov'],
  ['nul.mp4', 'video-nul.mp4'],
  ['TAKEN.mkv', 'TAKEN-2.mkv'],
  ['taken.srt', 'taken.srt'],
])('%s is added as %s', (wanted, name) => {
  const root = makeProject({ 'videos/taken.mp4': 'mine', other: 'other' });
  expect(planAdding(projectAt(root), join(root, 'other'), wanted).name).toBe(name);
});
